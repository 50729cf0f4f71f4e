//! Finds and proves schedules for an [`Instance`]: no I/O, no async, no ids, no dates.

mod api;

pub(crate) use api::{Hint, Method, Observer, Report, Settings, Solution, Stop};

use crate::problem::instance::Instance;

pub(crate) fn solve(_instance: &Instance, _settings: &Settings, _observer: &dyn Observer) -> Report {
    Report { best: None, bound: 0, stop: Stop::TimeLimit, work: 0 }
}
