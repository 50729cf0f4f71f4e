//! Why a request was refused.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A remark on one place in a document: an error, a warning, a violation or a part of a conflict.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Fault {
    /// The place, as a JSON Pointer (RFC 6901).
    pub pointer: String,
    /// What is the matter, in the request's own ids.
    pub message: String,
}

impl Fault {
    /// A list of faults stops at this length.
    pub(crate) const MOST: usize = 100;

    pub(crate) fn new(pointer: impl Into<String>, message: impl Into<String>) -> Self {
        Self { pointer: pointer.into(), message: message.into() }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.pointer.is_empty() {
            f.write_str(&self.message)
        } else {
            write!(f, "{} ({})", self.message, self.pointer)
        }
    }
}

/// Why there is no answer. An infeasible problem is not an error: it gets a [`Schedule`](crate::Schedule) that says so.
///
/// ```
/// let error = takt::read("{\n  'problem': {}\n}").unwrap_err();
///
/// assert!(matches!(error, takt::Error::Unreadable { line: 2, column: 3, .. }));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is not in a format that takt reads.
    #[error("line {line}, column {column}: {message}")]
    #[non_exhaustive]
    Unreadable {
        /// Counted from 1.
        line: usize,
        /// Counted from 1.
        column: usize,
        /// What was expected there.
        message: String,
    },
    /// The input was read, but has these faults. At most 100 are listed.
    #[error("{}", .0.iter().map(Fault::to_string).collect::<Vec<_>>().join("\n"))]
    Invalid(Vec<Fault>),
    /// The input, or what it expands to, is past a limit.
    #[error("{0}")]
    TooLarge(String),
    /// A defect in takt, such as a schedule that failed the checker and was withheld.
    #[error("internal error: {0}")]
    Internal(String),
}

impl Error {
    pub(crate) fn unreadable(line: usize, column: usize, message: impl Into<String>) -> Self {
        Self::Unreadable { line, column, message: message.into() }
    }

    pub(crate) fn invalid(pointer: impl Into<String>, message: impl Into<String>) -> Self {
        Self::Invalid(vec![Fault::new(pointer, message)])
    }
}
