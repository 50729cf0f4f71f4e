//! Why a client's call on a job failed.

use super::memory::Size;
use crate::store::Status;
use crate::{problem, store};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Request(#[from] problem::Error),
    #[error(transparent)]
    Store(#[from] store::Error),
    #[error("there is no such job; it may have been deleted, or have expired")]
    NotFound,
    #[error("the job named in /hint/job does not exist; it may have been deleted, or have expired")]
    HintNotFound,
    #[error("the job is {} and has no schedule", .0.name())]
    NoSchedule(Status),
    #[error("the schedule cannot be written in this format: {0}")]
    Unwritable(std::io::Error),
    #[error("the queue is full: {0} of your jobs are waiting")]
    QueueFull(u32),
    #[error("this Idempotency-Key was already used for a different request")]
    KeyReused,
    #[error("this needs about {needs} of memory, and the service's --memory-limit leaves {most} for one piece of work")]
    NeverFits { needs: Size, most: Size },
    #[error("the service's memory is in use; try again")]
    NoRoom,
    #[error("the job has changed since it had this ETag")]
    Changed,
    #[error("{0}")]
    NoCallback(&'static str),
    #[error("{0}")]
    Internal(String),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Only takt's own documents are read or written with serde_json directly, so a failure is never the client's.
impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Internal(format!("a stored document is unreadable: {error}"))
    }
}

/// Runs work whose cost grows with the request, away from the async threads.
pub(crate) async fn blocking<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    let span = tracing::Span::current();
    let done = tokio::task::spawn_blocking(move || span.in_scope(work)).await;
    done.map_err(|error| Error::Internal(error.to_string()))?
}
