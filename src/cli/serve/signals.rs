//! What an operator's signals ask for.

use std::io;

#[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has the other signals"))]
#[derive(PartialEq)]
pub(super) enum Request {
    Reload,
    /// Drain, then stop.
    Terminate,
    /// Stop at once.
    Interrupt,
}

#[cfg(unix)]
pub(super) fn listen() -> io::Result<impl AsyncFnMut() -> Request> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    let mut hang_up = signal(SignalKind::hangup())?;
    Ok(async move || {
        tokio::select! {
            _ = hang_up.recv() => Request::Reload,
            _ = terminate.recv() => Request::Terminate,
            _ = interrupt.recv() => Request::Interrupt,
        }
    })
}

#[cfg(not(unix))]
pub(super) fn listen() -> io::Result<impl AsyncFnMut() -> Request> {
    Ok(async || tokio::signal::ctrl_c().await.map_or(Request::Interrupt, |()| Request::Interrupt))
}
