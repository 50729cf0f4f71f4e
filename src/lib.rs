//! Production scheduling: orders, operations and resources in, a schedule and a proved bound out.

mod formats;
mod planning;
mod problem;
mod schedule;
mod solver;

pub use planning::{Observer, Progress};
pub use problem::*;
pub use schedule::*;
