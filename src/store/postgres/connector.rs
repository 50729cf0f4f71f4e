//! Finds the server that takes writes, among those that a URL names.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use tokio::time::timeout;
use tokio_postgres::error::SqlState;
use tokio_postgres_rustls::MakeRustlsConnect;

use super::connection::Connection;
use super::server::Server;
use super::tls::{self, Mode};
use super::url::Parameters;
use super::{STATEMENT_TIMEOUT, describe};
use crate::store::{Error, Result};

/// With several servers, so that one that has vanished does not hide the others.
const CONNECT_TIMEOUT_OF_SEVERAL: Duration = Duration::from_secs(10);

pub(super) struct Connector {
    parameters: Parameters,
    servers: Vec<Server>,
    mode: Mode,
    /// For each server.
    patience: Duration,
    /// Whether a pooler, if there is one, leaves each connection its session.
    keeps_sessions: bool,
    /// The server that last took a connection, or else the one after the last that was tried.
    first: AtomicUsize,
}

pub(super) struct Failure {
    pub cause: String,
    /// As while a server restarts.
    pub may_pass: bool,
}

impl From<tokio_postgres::Error> for Failure {
    fn from(error: tokio_postgres::Error) -> Self {
        let cause = describe(&error);
        let is_io = std::error::Error::source(&error).is_some_and(|source| source.is::<std::io::Error>());
        let is_busy = matches!(error.code(), Some(&SqlState::CANNOT_CONNECT_NOW | &SqlState::TOO_MANY_CONNECTIONS));
        Self { may_pass: is_io || is_busy || error.is_closed(), cause: format!("{cause}{}", tls::advice(&cause)) }
    }
}

impl Connector {
    pub fn new(url: &str) -> Result<Self> {
        let read = || {
            let parameters = Parameters::read(url, |name| std::env::var(name).ok())?;
            let servers = Server::all_in(&parameters)?;
            let patience = match parameters.number::<i64>("connect_timeout")? {
                Some(seconds @ 1..) => Duration::from_secs(seconds.unsigned_abs().max(2)),
                None if servers.len() > 1 => CONNECT_TIMEOUT_OF_SEVERAL,
                _ => STATEMENT_TIMEOUT,
            };
            let keeps_sessions =
                parameters.choice("pooler", &[("session", true), ("transaction", false)])? == Some(true);
            Ok(Self { mode: Mode::of(&parameters)?, parameters, servers, patience, keeps_sessions, first: 0.into() })
        };
        read().map_err(Error::Setup)
    }

    pub async fn connect(&self) -> std::result::Result<Connection, Failure> {
        let (first, count) = (self.first.load(Ordering::Relaxed), self.servers.len());
        let (mut causes, mut may_pass) = (Vec::new(), false);
        for index in (first..first + count).map(|index| index % count) {
            // Should the caller give up on this one, the next caller begins elsewhere.
            self.first.store(index + 1, Ordering::Relaxed);
            let server = &self.servers[index];
            let failure = match timeout(self.patience, self.connect_to(server)).await {
                Ok(Ok(connection)) => {
                    self.first.store(index, Ordering::Relaxed);
                    return Ok(connection);
                }
                Ok(Err(failure)) => failure,
                Err(_) => Failure { cause: format!("no answer in {} s", self.patience.as_secs()), may_pass: true },
            };
            causes.push(format!("{}: {}", server.name(), failure.cause));
            may_pass |= failure.may_pass;
        }
        Err(Failure { cause: causes.join("; "), may_pass })
    }

    async fn connect_to(&self, server: &Server) -> std::result::Result<Connection, Failure> {
        let lasting = |cause| Failure { cause, may_pass: false };
        let tls = MakeRustlsConnect::new(tls::configure(&self.parameters, self.mode).map_err(lasting)?);
        let (mut config, (first, second)) = (server.config(&self.parameters), server.encryptions(self.mode));
        let (client, transport) = match (config.ssl_mode(first).connect(tls.clone()).await, second) {
            (Err(error), Some(second)) if error.code() == Some(&SqlState::INVALID_AUTHORIZATION_SPECIFICATION) => {
                config.ssl_mode(second).connect(tls).await.map_err(|_| error)?
            }
            (connected, _) => connected?,
        };
        let connection = Connection::begin(client, transport, self.keeps_sessions).await?;
        connection.ok_or_else(|| lasting("the server is read-only, as a standby is".into()))
    }
}
