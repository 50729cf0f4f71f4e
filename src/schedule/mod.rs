//! The result, its objective, and the checker, which shares no logic with the solver.

mod check;
mod document;
mod loads;
mod objective;
mod rows;

pub(crate) use check::{Inspection, paused};
pub use document::*;
pub(crate) use objective::{gap, objective};
pub(crate) use rows::fill;
