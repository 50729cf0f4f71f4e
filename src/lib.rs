//! Production scheduling: orders, operations and resources in, a schedule and a proved bound out.

mod problem;
mod solver;
