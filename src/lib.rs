//! Production scheduling: orders, operations and resources in, a schedule and a proved bound out.

mod formats;
#[cfg(feature = "server")]
mod http;
#[cfg(feature = "server")]
mod jobs;
mod planning;
mod problem;
mod schedule;
mod solver;
#[cfg(feature = "server")]
mod store;

pub use planning::{Observer, Progress};
pub use problem::*;
pub use schedule::*;
