//! A whole solution, in the request's ticks and the model's indices.

use super::Run;
use crate::problem::instance::{Column, Time};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Timetable {
    /// One an operation. In an order that is left out only those of facts mean anything, but each has a mode of its own.
    pub runs: Vec<Run>,
    /// In any order.
    pub changeovers: Vec<Changeover>,
    /// By order: whether it is rejected or skipped.
    pub left_out: Column<bool>,
}

/// A setter's work: the setup of `resource` before `operation`, or before the load that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Changeover {
    pub operation: u32,
    pub resource: u32,
    pub start: Time,
    pub end: Time,
}
