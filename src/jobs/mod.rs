//! The life of a job: submitted, queued, claimed, solved, stored, announced and at last expired.

mod attempt;
mod callbacks;
mod dispatch;
mod error;
mod history;
mod outage;
mod pool;
mod results;
mod run;
mod shutdown;
mod submit;
mod telemetry;
mod upkeep;
mod view;

#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Duration;

use tokio::task::JoinHandle;

pub(crate) use callbacks::{CallbackHost, signing_secret};
pub(crate) use error::{Error, Result, blocking};
pub(crate) use history::History;
pub(crate) use shutdown::Shutdown;
pub(crate) use submit::{Overrides, Submission};
pub(crate) use telemetry::Telemetry;
pub(crate) use view::JobView;

use crate::planning;
use crate::problem::Limits;
use crate::store::Store;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub workers: usize,
    /// For a request that names no number of threads.
    pub threads_per_job: usize,
    pub max_threads: u64,
    pub max_time_limit: Duration,
    /// For each tenant.
    pub max_queued: u32,
    pub limits: Limits,
    pub retention: Duration,
    pub callback_hosts: Vec<CallbackHost>,
}

#[derive(Clone)]
pub(crate) struct Jobs {
    pub store: Store,
    pub settings: Arc<Settings>,
    pub shutdown: Shutdown,
}

impl Jobs {
    /// Starts the background work. The task ends after a shutdown, once the running jobs are handed back.
    pub fn start(&self) -> std::io::Result<JoinHandle<()>> {
        if !self.settings.callback_hosts.is_empty() {
            tokio::spawn(callbacks::deliver_all(self.clone(), callbacks::client().map_err(std::io::Error::other)?));
        }
        tokio::spawn(upkeep::reap(self.clone()));
        tokio::spawn(upkeep::expire(self.clone()));
        let pool = pool::Pool::start(self.settings.workers)?;
        Ok(tokio::spawn(dispatch::run(self.clone(), pool, planning::solve)))
    }
}
