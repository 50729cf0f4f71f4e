//! Splits CSV and TSV text into cells, finding the separator by the header that it reveals.

use std::borrow::Cow;

use super::grid::{Cell, Kind, MAX_COLUMNS, Row, Sheet};
use crate::problem::{Error, Limits};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// How much of a file is split once for each separator, to find the header.
const SAMPLE_BYTES: usize = 64 * 1024;

/// A cell takes far more memory than the two bytes that can spell it, so cells are limited as well as rows.
const CELLS_PER_ROW: usize = 4;

pub(super) struct Delimited<'a> {
    text: &'a str,
    pub separator: u8,
}

impl<'a> Delimited<'a> {
    /// Obeys a `sep=` line; otherwise takes the separator under which `score` likes the top of the file best.
    pub fn new<S: Ord>(text: &'a str, score: impl Fn(&Sheet) -> S) -> Self {
        if let Some(declared) = Self::declared(text) {
            return declared;
        }
        let candidates = SEPARATORS.into_iter().rev().map(|separator| Self { text, separator });
        let best = candidates.max_by_key(|candidate| {
            let top = candidate.top();
            (score(&top), top.rows.iter().map(|row| row.cells.len()).sum::<usize>())
        });
        best.unwrap_or(Self { text, separator: b',' })
    }

    /// A spreadsheet hides the `sep=` line, so it does not count as a row here either.
    fn declared(text: &'a str) -> Option<Self> {
        let (line, rest) = text.split_once(['\r', '\n'])?;
        let line = line.trim_start_matches('"');
        let separator = *line.as_bytes().get(4).filter(|byte| byte.is_ascii() && **byte != b'"')?;
        let only_padding_follows = line.bytes().skip(5).all(|byte| b"\",;\t ".contains(&byte));
        (line.get(..4)?.eq_ignore_ascii_case("sep=") && only_padding_follows)
            .then(|| Self { text: rest.strip_prefix('\n').unwrap_or(rest), separator })
    }

    /// The first rows, of which the last may be cut short.
    pub fn top(&self) -> Sheet {
        let sample = &self.text[..self.text.floor_char_boundary(SAMPLE_BYTES)];
        split(&tidy_quotes(sample, self.separator).0, self.separator, &Limits::NONE).unwrap_or_default()
    }

    pub fn sheet(&self, limits: &Limits) -> Result<Sheet, Error> {
        let (text, unclosed) = tidy_quotes(self.text, self.separator);
        let sheet = split(&text, self.separator, limits)?;
        match sheet.rows.last().filter(|_| unclosed) {
            Some(row) => Err(Error::unreadable(
                row.number as usize,
                row.fields.unwrap_or(1) as usize,
                "a quotation mark opens a cell and is never closed. Is the file cut short?",
            )),
            None => Ok(sheet),
        }
    }
}

fn split(text: &[u8], separator: u8, limits: &Limits) -> Result<Sheet, Error> {
    let mut reader = csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text);
    let (mut sheet, mut record, mut number) = (Sheet::default(), csv::StringRecord::new(), 0u32);
    let mut cell_count = 0;
    loop {
        number = number.saturating_add(1 + empty_lines_at(text, reader.position().byte() as usize));
        let unreadable = |message: String| Error::unreadable(number as usize, 1, message);
        if !reader.read_record(&mut record).map_err(|error| unreadable(error.to_string()))? {
            return Ok(sheet);
        }
        if record.len() > MAX_COLUMNS {
            return Err(unreadable(format!("this row has more than {MAX_COLUMNS} cells")));
        }
        let mut cells = Vec::with_capacity(record.iter().filter(|field| !field.is_empty()).count());
        cells.extend((0..).zip(&record).filter_map(|(column, field)| Cell::new(column, Kind::Text, unguard(field))));
        cell_count += cells.len();
        if !cells.is_empty() {
            sheet.rows.push(Row { number, fields: Some(record.len() as u32), cells });
        }
        limits.admit_expansion(sheet.rows.len(), "rows")?;
        let most_cells = limits.expansion.saturating_mul(CELLS_PER_ROW);
        if cell_count > most_cells {
            return Err(Error::TooLarge(format!("the table has more than the limit of {most_cells} cells")));
        }
    }
}

/// The `csv` crate passes over empty lines, which a spreadsheet numbers like any other row.
fn empty_lines_at(text: &[u8], start: usize) -> u32 {
    let line_ends = (start..text.len()).take_while(|&at| matches!(text[at], b'\r' | b'\n'));
    line_ends.filter(|&at| !(text[at] == b'\n' && at > 0 && text[at - 1] == b'\r')).count() as u32
}

/// Exports write `="0010"` so that a spreadsheet keeps the zeros.
fn unguard(field: &str) -> &str {
    field.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).filter(|id| !id.contains('"')).unwrap_or(field)
}

/// Covers two silences of the `csv` crate: it takes a quote after spaces (`a, "b, c"`) for text, so those spaces
/// are dropped, and it lets an unclosed quote swallow the rest of the file, so that is reported.
fn tidy_quotes(text: &str, separator: u8) -> (Cow<'_, [u8]>, bool) {
    #[derive(PartialEq)]
    enum State {
        Start,
        Plain,
        Quoted,
        AfterQuote,
    }
    if !text.contains('"') {
        return (Cow::Borrowed(text.as_bytes()), false);
    }
    let (mut tidy, mut state, mut field_start) = (Vec::with_capacity(text.len()), State::Start, 0);
    for byte in text.bytes() {
        state = match (state, byte) {
            (State::Quoted, b'"') => State::AfterQuote,
            (State::Quoted, _) | (State::AfterQuote, b'"') => State::Quoted,
            (_, byte) if byte == separator || byte == b'\r' || byte == b'\n' => {
                field_start = tidy.len() + 1;
                State::Start
            }
            (State::Start, b' ') => State::Start,
            (State::Start, b'"') => {
                tidy.truncate(field_start);
                State::Quoted
            }
            _ => State::Plain,
        };
        tidy.push(byte);
    }
    (Cow::Owned(tidy), state == State::Quoted)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str) -> Vec<(u32, Vec<String>)> {
        let sheet = Delimited::new(text, |_| 0).sheet(&Limits::NONE).unwrap();
        sheet
            .rows
            .iter()
            .map(|row| (row.number, row.cells.iter().map(|cell| cell.text.to_string()).collect()))
            .collect()
    }

    #[test]
    fn rows_are_numbered_as_in_a_spreadsheet_under_any_line_end() {
        for end in ["\n", "\r\n", "\r"] {
            let text = ["", "a,b", "", "", "\"two\nlines\",c", ",", "d,e"].join(end);
            assert_eq!(rows(&text).iter().map(|row| row.0).collect::<Vec<_>>(), [2, 5, 7], "{end:?}");
        }
    }

    #[test]
    fn a_quote_after_a_space_still_quotes() {
        assert_eq!(rows("a, \"b, \"\"c\"\"\", 5\" pipe")[0].1, ["a", "b, \"c\"", "5\" pipe"]);
    }
}
