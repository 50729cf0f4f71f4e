//! The cells of a sheet, in one form whether they came from text or from a workbook.

use compact_str::CompactString;
use unicode_normalization::UnicodeNormalization;

/// As many as a worksheet has.
pub(super) const MAX_COLUMNS: usize = 16_384;

/// The cells that are not empty, so that memory follows the content and not the sheet's extent.
#[derive(Debug, Default)]
pub(super) struct Sheet {
    /// `None` for a text file.
    pub name: Option<String>,
    pub hidden: bool,
    /// The row and column of the first formula that has no saved value.
    pub uncomputed: Option<(u32, u32)>,
    pub rows: Vec<Row>,
}

#[derive(Debug)]
pub(super) struct Row {
    /// From 1, as a spreadsheet shows it.
    pub number: u32,
    /// How many fields a line of text has, empty ones included. A workbook's rows have no end.
    pub fields: Option<u32>,
    /// In column order.
    pub cells: Vec<Cell>,
}

#[derive(Debug, Clone)]
pub(super) struct Cell {
    /// From 0.
    pub column: u32,
    pub kind: Kind,
    /// Trimmed, and never empty.
    pub text: CompactString,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// As someone typed it. A workbook's dates and times are spelled in ISO form, and then are text too.
    Text,
    /// A workbook's number: a point in its text is certainly the decimal mark.
    Number,
    /// A workbook's `#N/A`, `#REF!` and the like.
    Error,
}

impl Cell {
    /// `None` where there is nothing to see.
    pub fn new(column: u32, kind: Kind, text: &str) -> Option<Self> {
        let text =
            text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0'));
        // Some systems write é as e and an accent. Both spellings must be one id.
        let text: CompactString = if text.is_ascii() { text.into() } else { text.nfc().collect() };
        (!text.is_empty()).then_some(Self { column, kind, text })
    }
}

impl Row {
    pub fn get(&self, column: u32) -> Option<&Cell> {
        self.cells.binary_search_by_key(&column, |cell| cell.column).ok().map(|index| &self.cells[index])
    }
}

/// A column's name in a spreadsheet: A to Z, then AA.
pub(super) fn column_letters(column: u32) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => letter.to_string(),
        rest => format!("{}{letter}", column_letters(rest - 1)),
    }
}

/// Lower case, with full-width forms, typographic dashes and special spaces as their ASCII twins.
pub(super) fn fold(text: &str) -> CompactString {
    let plain = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        c if c.is_whitespace() => ' ',
        c => c,
    };
    text.chars().map(plain).flat_map(char::to_lowercase).collect()
}

/// What is left of a name or keyword when case, spaces and punctuation do not count.
pub(super) fn keyword(text: &str) -> CompactString {
    fold(text).chars().filter(|c| c.is_alphanumeric()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_lettered_as_in_a_spreadsheet() {
        assert_eq!([0, 25, 26, 701, 702, 16383].map(column_letters), ["A", "Z", "AA", "ZZ", "AAA", "XFD"]);
    }
}
