//! Requests from CSV, TSV and workbooks.

use super::Reading;
use crate::problem::{Error, Limits};

/// Answers to what a table leaves open.
#[derive(Clone, Debug, Default, clap::Args, serde::Deserialize)]
pub(crate) struct TableOptions {}

/// Reads delimited text in any encoding, or a workbook.
pub(crate) fn read(_bytes: &[u8], _options: &TableOptions, _limits: &Limits) -> Result<Reading, Error> {
    Err(Error::unreadable(1, 1, "this is not a format that takt reads"))
}
