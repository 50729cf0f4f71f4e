//! Requests and schedules in JSON.

use crate::problem::{Entry, Error, Limits, Problem, Request};

pub(crate) fn read_request(_bytes: &[u8], _limits: &Limits) -> Result<Request, Error> {
    Err(Error::Internal("not built yet".into()))
}

pub(crate) fn read_check(_bytes: &[u8], _limits: &Limits) -> Result<(Problem, Vec<Entry>), Error> {
    Err(Error::Internal("not built yet".into()))
}
