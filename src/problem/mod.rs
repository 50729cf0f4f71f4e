//! The request, its validation, and the dense form that the solver reads.

mod error;
pub(crate) mod instance;
mod limits;
mod request;

pub use error::{Error, Fault};
pub(crate) use limits::Limits;
pub use request::*;
