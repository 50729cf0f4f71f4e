//! Accepts connections, within limits on their number and on clients that stall. `axum::serve` has neither.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt, copy, sink};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};
use tokio_io_timeout::TimeoutStream;
use tokio_rustls::TlsAcceptor;

use super::{App, api_router, probe_router, tls};

/// Closing a socket with unread input resets it, and the client may never see the refusal. So read on for a while.
const LINGER: Duration = Duration::from_secs(2);
/// Past the limit, this many connections get one answer each. A further one displaces the oldest.
const MOST_SURPLUS: usize = 64;
/// After an error such as too many open files.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

/// Who is at the other end. Every request carries one.
#[derive(Clone)]
pub(super) struct Peer {
    pub address: SocketAddr,
    /// The subject of its certificate.
    pub certified_as: Option<Arc<str>>,
    /// The connection is past the limit, and good only for a probe.
    pub is_surplus: bool,
}

#[derive(Clone)]
struct Door {
    app: App,
    router: Router,
    is_encrypted: bool,
}

/// Returns after a shutdown, once the requests under way are answered.
pub(crate) async fn serve(listener: TcpListener, app: App) {
    let (most, is_encrypted) = (app.settings.max_connections, app.settings.tls.is_some());
    accept(listener, most, Door { router: api_router(app.clone()), app, is_encrypted }).await;
}

pub(crate) async fn serve_probes(listener: TcpListener, app: App) {
    accept(listener, MOST_SURPLUS, Door { router: probe_router(app.clone()), app, is_encrypted: false }).await;
}

async fn accept(listener: TcpListener, most: usize, door: Door) {
    let open = Arc::new(Semaphore::new(most));
    let mut surplus = VecDeque::<JoinHandle<_>>::new();
    while let Some(accepted) = door.app.jobs.shutdown.or(listener.accept()).await {
        let (stream, address) = match accepted {
            Ok(accepted) => accepted,
            Err(error) => {
                tracing::warn!(%error, "accepting a connection failed");
                sleep(ACCEPT_PAUSE).await;
                continue;
            }
        };
        let permit = open.clone().try_acquire_owned().ok();
        let is_surplus = permit.is_none();
        let served = door.clone().greet(stream, Peer { address, certified_as: None, is_surplus });
        let task = tokio::spawn(async move { drop((served.await, permit)) });
        if is_surplus {
            surplus.retain(|task| !task.is_finished());
            surplus.push_back(task);
            surplus.drain(..surplus.len().saturating_sub(MOST_SURPLUS)).for_each(|oldest| oldest.abort());
        }
    }
    drop(listener);
    let _ = open.acquire_many(u32::try_from(most).unwrap_or(u32::MAX)).await;
}

impl Door {
    async fn greet(self, stream: TcpStream, mut peer: Peer) {
        let _ = stream.set_nodelay(true);
        let patience = self.app.settings.client_timeout;
        let mut stream = Box::pin(TimeoutStream::new(stream));
        stream.as_mut().set_write_timeout_pinned(Some(patience));
        let Some(tls) = self.app.settings.tls.as_ref().filter(|_| self.is_encrypted) else {
            return self.converse(stream, peer).await;
        };
        let handshake = timeout(patience, TlsAcceptor::from(tls.current()).accept(stream).into_fallible());
        match self.app.jobs.shutdown.or(handshake).await {
            Some(Ok(Ok(stream))) => {
                peer.certified_as = tls::client_name(stream.get_ref().1);
                self.converse(Box::new(stream), peer).await;
            }
            Some(Ok(Err((error, stream)))) => {
                // Load balancers connect and hang up.
                if error.kind() == std::io::ErrorKind::InvalidData {
                    tracing::info!(%error, address = %peer.address, "a TLS handshake was refused");
                }
                linger(stream).await;
            }
            _ => {}
        }
    }

    async fn converse(&self, mut stream: impl AsyncRead + AsyncWrite + Unpin + Send, peer: Peer) {
        let shutdown = &self.app.jobs.shutdown;
        let mut builder = http1::Builder::new();
        builder.timer(TokioTimer::new()).header_read_timeout(self.app.settings.client_timeout);
        builder.keep_alive(!peer.is_surplus);
        let router = TowerToHyperService::new(self.router.clone());
        let service = service_fn(move |mut request: hyper::Request<_>| {
            request.extensions_mut().insert(peer.clone());
            router.call(request)
        });
        let ended = {
            let mut connection = pin!(builder.serve_connection(TokioIo::new(&mut stream), service));
            let Some(ended) = shutdown.or(connection.as_mut()).await else {
                connection.as_mut().graceful_shutdown();
                let _ = connection.await;
                return;
            };
            ended
        };
        match ended {
            Ok(()) => drop(shutdown.or(linger(stream)).await),
            Err(error) => tracing::debug!(%error, "a connection ended badly"),
        }
    }
}

async fn linger(mut stream: impl AsyncRead + AsyncWrite + Unpin) {
    let _ = stream.shutdown().await;
    let _ = timeout(LINGER, copy(&mut stream, &mut sink())).await;
}
