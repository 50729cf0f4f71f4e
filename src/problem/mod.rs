//! The request, its validation, and the dense form that the solver reads.

pub(crate) mod instance;
