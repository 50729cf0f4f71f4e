//! Connections on which no wait is endless.
//!
//! A server can vanish without closing its connections, or turn read-only, as in a failover. Either is a reason to give
//! up all connections, and to look for the server again.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use futures_util::future::join_all;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, watch};
use tokio::time::{Instant, sleep, timeout, timeout_at};
use tokio_postgres::Row;
use tokio_postgres::error::SqlState;

use super::STATEMENT_TIMEOUT;
use super::connection::{Connection, Parameter};
use super::connector::Connector;
use crate::store::{Error, Result};

/// A refused connection is tried again for this long, so it is also how long a 503 takes while the server is down.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(3);
const CONNECT_PAUSE: Duration = Duration::from_millis(250);
/// Less than [`ACQUIRE_TIMEOUT`], so that a connection given up makes room for whoever waits.
const PING_TIMEOUT: Duration = Duration::from_secs(2);
/// A connection idle for longer is tested before use.
const TRUSTED_IDLE: Duration = Duration::from_secs(1);
/// The driver's buffers never shrink, so a connection that has carried more bytes at once is closed.
const LARGEST_KEPT_BUFFER: usize = 4 << 20;

pub(super) struct Pool {
    pub connector: Connector,
    /// Rises when all connections are given up.
    pub generation: watch::Sender<u64>,
    places: Arc<Semaphore>,
    idle: Mutex<Vec<(Connection, Instant)>>,
}

impl Pool {
    pub fn new(connector: Connector, size: u32) -> Arc<Self> {
        let places = Arc::new(Semaphore::new(size as usize));
        Arc::new(Self { connector, generation: Default::default(), places, idle: Mutex::default() })
    }

    pub async fn fetch(
        self: &Arc<Self>,
        sql: &str,
        parameters: &[Parameter<'_>],
        sent_bytes: usize,
    ) -> Result<Vec<Row>> {
        let mut is_first_try = true;
        loop {
            let mut lent = self.lend().await?;
            let loan = lent.0.as_mut().expect("it is taken only when dropped");
            let answer = timeout(STATEMENT_TIMEOUT, loan.connection.fetch(sql, parameters)).await;
            if let Ok(Ok(rows)) = &answer {
                loan.is_at_rest = true;
                loan.is_bloated =
                    sent_bytes + rows.iter().map(Row::raw_size_bytes).sum::<usize>() > LARGEST_KEPT_BUFFER;
            }
            match answer.map_err(|_| Error::Timeout)? {
                // Nothing was written, so it is safe to try again.
                Err(error) if error.code() == Some(&SqlState::READ_ONLY_SQL_TRANSACTION) && is_first_try => {
                    self.start_afresh();
                    is_first_try = false;
                }
                answer => return Ok(answer?),
            }
        }
    }

    pub async fn close(&self) {
        self.places.close();
        let idle = std::mem::take(&mut *self.idle());
        self.start_afresh();
        join_all(idle.into_iter().map(|(connection, _)| connection.close())).await;
    }

    pub fn is_closed(&self) -> bool {
        self.places.is_closed()
    }

    async fn lend(self: &Arc<Self>) -> Result<Lent> {
        let deadline = Instant::now() + ACQUIRE_TIMEOUT;
        let lent = timeout_at(deadline, async {
            let place = self.places.clone().acquire_owned().await.map_err(|_| Error::Timeout)?;
            let generation = *self.generation.borrow();
            let connection = match self.take_idle().await {
                Some(connection) => connection,
                None => self.connect_before(deadline).await?,
            };
            Ok(Lent(Some(Loan {
                pool: self.clone(),
                connection,
                generation,
                is_at_rest: false,
                is_bloated: false,
                _place: place,
            })))
        });
        lent.await.map_err(|_| Error::Timeout)?
    }

    async fn take_idle(&self) -> Option<Connection> {
        loop {
            let (connection, since) = self.idle().pop()?;
            if since.elapsed() < TRUSTED_IDLE && !connection.client.is_closed() {
                return Some(connection);
            }
            match timeout(PING_TIMEOUT, connection.client.batch_execute("")).await {
                Ok(Ok(())) => return Some(connection),
                Ok(Err(_)) => {}
                Err(_) => self.start_afresh(),
            }
        }
    }

    async fn connect_before(&self, deadline: Instant) -> Result<Connection> {
        loop {
            match self.connector.connect().await {
                Err(failure) if failure.may_pass && Instant::now() + 2 * CONNECT_PAUSE < deadline => {
                    sleep(CONNECT_PAUSE).await
                }
                connected => return connected.map_err(|failure| Error::Postgres(failure.cause)),
            }
        }
    }

    fn start_afresh(&self) {
        let mut idle = self.idle();
        self.generation.send_modify(|generation| *generation += 1);
        idle.clear();
    }

    fn idle(&self) -> MutexGuard<'_, Vec<(Connection, Instant)>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Loan {
    pool: Arc<Pool>,
    connection: Connection,
    generation: u64,
    /// Whether its last statement is known to have ended well.
    is_at_rest: bool,
    is_bloated: bool,
    _place: OwnedSemaphorePermit,
}

impl Loan {
    fn end(self) {
        if self.is_bloated {
            return drop(tokio::spawn(timeout(PING_TIMEOUT, self.connection.close())));
        }
        let mut idle = self.pool.idle();
        if *self.pool.generation.borrow() == self.generation {
            idle.push((self.connection, Instant::now()));
        }
    }
}

struct Lent(Option<Loan>);

impl Drop for Lent {
    fn drop(&mut self) {
        let Some(loan) = self.0.take() else { return };
        if loan.is_at_rest {
            return loan.end();
        }
        tokio::spawn(async {
            if let Ok(Ok(())) = timeout(PING_TIMEOUT, loan.connection.client.batch_execute("")).await {
                loan.end();
            }
        });
    }
}
