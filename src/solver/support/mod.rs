//! Small tools that every search uses.

#[allow(unused, reason = "the searches are moving to typed indices")]
mod index;
mod lists;
mod random;
pub(super) mod vector;

#[allow(unused, reason = "the searches are moving to typed indices")]
pub(super) use index::{IndexVec, TypedIndex, define_index};
pub(super) use lists::Lists;
pub(super) use random::{Random, exp, ln};
