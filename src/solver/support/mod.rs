//! Small tools that every search uses.

mod index;
mod lanes;
mod lists;
mod random;
pub(super) mod vector;

pub(super) use index::{IndexVec, TypedIndex, define_index};
pub(super) use lists::Lists;
pub(super) use random::{Random, exp, ln};
