//! The result, its objective, and the checker, which shares no logic with the solver.

mod document;

pub use document::*;
