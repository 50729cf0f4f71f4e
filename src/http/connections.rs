//! Accepts connections, within limits on their number and on clients that stall. `axum::serve` has neither.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncWriteExt, copy, sink};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};
use tokio_io_timeout::TimeoutStream;

use super::code::Code;
use super::problem::{PROBLEM_JSON, RETRY_AFTER_S, Refusal};
use super::{App, router};

/// Closing a socket with unread input resets it, and the client may never see the refusal. So read on for a while.
const LINGER: Duration = Duration::from_secs(2);
/// Past the limit, this many connections at a time are told so. Further ones are just closed.
const MOST_REFUSALS: usize = 64;
/// After an error such as too many open files.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

/// Returns after a shutdown, once the requests under way are answered.
pub(crate) async fn serve(listener: TcpListener, app: App) {
    let router = router(app.clone());
    let most = app.settings.max_connections;
    let (open, refusals) = (Arc::new(Semaphore::new(most)), Arc::new(Semaphore::new(MOST_REFUSALS)));
    while let Some(accepted) = app.jobs.shutdown.or(listener.accept()).await {
        let stream = match accepted {
            Ok((stream, _)) => stream,
            Err(error) => {
                tracing::warn!(%error, "accepting a connection failed");
                sleep(ACCEPT_PAUSE).await;
                continue;
            }
        };
        if let Ok(permit) = open.clone().try_acquire_owned() {
            let served = converse(stream, router.clone(), app.clone());
            tokio::spawn(async move { (served.await, permit) });
        } else if let Ok(permit) = refusals.clone().try_acquire_owned() {
            tokio::spawn(async move { (refuse(stream).await, permit) });
        }
    }
    drop(listener);
    let _ = open.acquire_many(u32::try_from(most).unwrap_or(u32::MAX)).await;
}

async fn converse(mut stream: TcpStream, router: Router, app: App) {
    let _ = stream.set_nodelay(true);
    let patience = app.settings.client_timeout;
    let mut guarded = TimeoutStream::new(&mut stream);
    guarded.set_write_timeout(Some(patience));
    let ended = {
        let mut builder = http1::Builder::new();
        builder.timer(TokioTimer::new()).header_read_timeout(patience);
        let io = TokioIo::new(Box::pin(guarded));
        let mut connection = pin!(builder.serve_connection(io, TowerToHyperService::new(router)));
        let Some(ended) = app.jobs.shutdown.or(connection.as_mut()).await else {
            connection.as_mut().graceful_shutdown();
            let _ = connection.await;
            return;
        };
        ended
    };
    match ended {
        Ok(()) => drop(app.jobs.shutdown.or(linger(stream)).await),
        Err(error) => tracing::debug!(%error, "a connection ended badly"),
    }
}

async fn refuse(mut stream: TcpStream) {
    let body = Refusal::new(Code::Overloaded, "the service has too many open connections").to_json();
    let answer = format!(
        "HTTP/1.1 503 Service Unavailable\r\ncontent-type: {PROBLEM_JSON}\r\ncontent-length: {}\r\n\
         retry-after: {RETRY_AFTER_S}\r\nconnection: close\r\n\r\n{body}",
        body.len()
    );
    if let Ok(Ok(())) = timeout(LINGER, stream.write_all(answer.as_bytes())).await {
        linger(stream).await;
    }
}

async fn linger(mut stream: TcpStream) {
    let _ = stream.shutdown().await;
    let _ = timeout(LINGER, copy(&mut stream, &mut sink())).await;
}
