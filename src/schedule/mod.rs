//! The result, its objective, and the checker, which shares no logic with the solver.

mod check;
mod document;
mod objective;
mod rows;
mod utilization;

pub(crate) use check::{Inspection, SetupRun, paused};
pub use document::*;
pub(crate) use objective::{Merit, gap};
pub(crate) use rows::fill;
