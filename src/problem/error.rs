//! Why a request was refused.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Quoted;

/// A remark on one place in a document: an error, a warning, a violation or a part of a conflict.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Fault {
    /// The place, as a JSON Pointer (RFC 6901).
    pub pointer: String,
    /// What is the matter, in the request's own ids.
    pub message: String,
    /// The file, where several tables were read as one request.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The sheet, where the place is in a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The row, from 1, where the place is in a table. The message then begins with the place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row: Option<u32>,
    /// The column's letters, where the place is one cell.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
    /// The options of which any one settles it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub choices: Vec<Choice>,
    /// On the last entry of a list that was cut short: how many were found in all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total: Option<u64>,
}

/// One answer to a question about a table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Choice {
    /// The query parameter, such as `date_order`.
    pub option: String,
    /// Its value, such as `dmy`.
    pub value: String,
    /// How the message names it: `(--date-order dmy)`.
    pub mention: String,
}

impl Choice {
    pub(crate) fn new(option: &str, value: impl Into<String>) -> Self {
        let (flag, value) = (option.replace('_', "-"), value.into());
        let mention = if value.chars().all(|c| c.is_alphanumeric() || "=_-.".contains(c)) {
            format!("(--{flag} {value})")
        } else {
            format!("(--{flag} {})", Quoted(&value))
        };
        Self { option: option.to_owned(), value, mention }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.mention)
    }
}

impl Fault {
    /// A list of faults stops at this length.
    pub(crate) const MOST: usize = 100;

    pub(crate) fn new(pointer: impl Into<String>, message: impl Into<String>) -> Self {
        Self { pointer: pointer.into(), message: message.into(), ..Self::default() }
    }

    /// Where more were found than a list holds, its last entry says how many.
    pub(crate) fn sum_up(list: &mut Vec<Self>, found: usize, what: &str) {
        if found > Self::MOST {
            list.truncate(Self::MOST - 1);
            let message = format!("There are {found} {what} in all, of which the first {} are listed.", list.len());
            list.push(Self { total: Some(found as u64), ..Self::new("", message) });
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.pointer.is_empty() || self.row.is_some() {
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
