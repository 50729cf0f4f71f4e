//! Reads a request's body, within limits on its size, its pace and the memory of all bodies together.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{FromRequest, Request};
use axum::http::header::CONTENT_LENGTH;
use futures_util::StreamExt;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, timeout_at};

use super::App;
use super::code::Code;
use super::encoding::Encoding;
use super::problem::{Answer, Refusal};
use crate::jobs::Input;
use crate::jobs::memory::{Memory, Share};

/// Each such number of bytes buys a second more, so that dripping does not hold a connection for ever.
const SLOWEST_BYTES_PER_S: f64 = 16384.0;
/// This much of each body is outside the budget, so that large uploads never shut out ordinary requests.
const FREE_BYTES: usize = 256 << 10;
/// The budget, in bodies of the largest size allowed.
const LARGEST_BODIES_AT_ONCE: usize = 4;
/// Bodies must leave memory for reading them, which takes several times their size.
const MEMORY_DIVISOR: u64 = 6;

/// In kibibytes.
pub(super) struct BodyBudget(Arc<Semaphore>);

impl BodyBudget {
    pub fn new(largest_body: usize, memory: &Memory) -> Self {
        let by_memory = usize::try_from((memory.largest() / MEMORY_DIVISOR) >> 10).unwrap_or(usize::MAX);
        Self(Arc::new(Semaphore::new(((largest_body >> 10).max(1) * LARGEST_BODIES_AT_ONCE).min(by_memory))))
    }
}

/// A whole body, after decompression. It keeps its share of the budget until it is dropped.
pub(super) struct Upload {
    bytes: Vec<u8>,
    share: OwnedSemaphorePermit,
    memory: Share,
}

impl Input for Upload {
    fn files(&self) -> impl Iterator<Item = &[u8]> {
        std::iter::once(self.as_ref())
    }
}

impl AsRef<[u8]> for Upload {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl FromRequest<App> for Upload {
    type Rejection = Refusal;

    async fn from_request(request: Request, app: &App) -> Answer<Self> {
        let (limit, patience) = (app.jobs.settings.limits.bytes, app.settings.client_timeout);
        let too_large = || {
            let detail = format!("the body is larger than the limit of {limit} bytes, after decompression");
            Refusal::new(Code::TooLarge, detail)
        };
        let take = |kibibytes: usize| {
            let share = app.bodies.0.clone().try_acquire_many_owned(kibibytes.try_into().unwrap_or(u32::MAX));
            share.map_err(|_| Refusal::new(Code::Overloaded, "too many large requests are being read; try again"))
        };
        let encoding = Encoding::of(request.headers())?;
        let declared = request.headers().get(CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse().ok());
        match declared.filter(|_: &usize| encoding == Encoding::Identity) {
            Some(length) if length > limit => return Err(too_large()),
            Some(length) => app.jobs.memory.admit(length as u64 * MEMORY_DIVISOR)?,
            None => {}
        }

        let began = Instant::now();
        let mut upload = Self { bytes: Vec::new(), share: take(0)?, memory: app.jobs.memory.empty_share() };
        let mut chunks = encoding.decode(request);
        loop {
            let earned = Duration::from_secs_f64(upload.bytes.len() as f64 / SLOWEST_BYTES_PER_S);
            let chunk = match timeout_at(Instant::now().min(began + earned) + patience, chunks.next()).await {
                Err(_) => return Err(Refusal::new(Code::TooSlow, "the body arrived too slowly")),
                Ok(None) => return Ok(upload),
                Ok(Some(chunk)) => {
                    chunk.map_err(|error| Refusal::new(Code::Unreadable, format!("the body is damaged: {error}")))?
                }
            };
            let length = upload.bytes.len() + chunk.len();
            if length > limit {
                return Err(too_large());
            }
            app.jobs.memory.admit(length as u64 * MEMORY_DIVISOR)?;
            upload.memory.try_resize(2 * length as u64)?;
            upload.share.merge(take((length.saturating_sub(FREE_BYTES) >> 10) - upload.share.num_permits())?);
            upload.bytes.extend_from_slice(&chunk);
            // A little gzip can unpack to a lot without ever waiting for the network.
            tokio::task::consume_budget().await;
        }
    }
}
