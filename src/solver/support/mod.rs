//! Small tools that every search uses.

mod lists;
mod random;
pub(super) mod vector;

pub(super) use lists::Lists;
pub(super) use random::{Random, exp, ln};
