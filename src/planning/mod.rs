//! From a request to a checked schedule: validate, compile, solve, check.

use std::sync::Arc;
use std::time::Duration;

use crate::problem::{Entry, Error, Fault, Limits, Problem, Request};
use crate::schedule::{Schedule, Verdict};

#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    pub limits: Limits,
    /// Where the request names no number of threads; default: every core.
    pub threads: Option<usize>,
    /// Replaces the request's time limit.
    pub time_left: Option<Duration>,
    /// The best schedule of an earlier run of this request. It replaces the hint, and the result is no worse.
    pub incumbent: Option<Vec<Entry>>,
    /// A bound that an earlier run of this request proved.
    pub proved_bound: Option<i64>,
    /// From reading the file. They are repeated in the schedule.
    pub warnings: Vec<Fault>,
}

#[derive(Clone, Debug)]
pub struct Progress {
    pub objective: Option<i64>,
    pub makespan: Option<i64>,
    pub lower_bound: i64,
    pub gap: Option<f64>,
}

impl Progress {
    pub fn schedule(&self) -> Result<Schedule, Error> {
        Err(Error::Internal("not built yet".into()))
    }
}

pub trait Observer: Sync {
    fn improved(&self, _progress: &Progress) {}

    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}

pub(crate) fn validate(_request: &Request, _limits: &Limits) -> Result<Vec<Fault>, Error> {
    Ok(Vec::new())
}

pub(crate) fn check(_problem: &Problem, _entries: &[Entry], _limits: &Limits) -> Result<Verdict, Error> {
    Err(Error::Internal("not built yet".into()))
}

pub(crate) fn solve(_request: Arc<Request>, _context: Context, _observer: &dyn Observer) -> Result<Schedule, Error> {
    Err(Error::Internal("not built yet".into()))
}
