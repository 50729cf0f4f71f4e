//! A workbook's cell as the text that a spreadsheet shows.

use calamine::{DataRef, ExcelDateTime, Style};
use compact_str::{CompactString, format_compact};

use crate::formats::tables::grid::Kind;
use crate::problem::DAY;

/// A time cell below this many days is a duration or a time of day; nobody plans for 1902.
const LONGEST_DURATION_DAYS: f64 = 1000.0;

/// The spreadsheet day number of 9999-12-31.
const LAST_DAY: f64 = 2_958_465.0;

/// A format of more zeros would multiply the size of every cell that has it.
const MOST_DIGITS: usize = 32;

/// What a number format changes about a cell's meaning.
#[derive(Clone, Copy, Default)]
pub(super) struct Format {
    /// `0000` shows the number 10 as the id 0010.
    digits: usize,
    /// Midnight is a time where the cell shows one, and a whole day where it does not.
    shows_time: bool,
    /// With a year, a small number is one of the first days of 1900: a placeholder, and no duration.
    shows_year: bool,
}

impl Format {
    pub fn of(style: &Style) -> Self {
        let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
        let only_zeros = code.len() <= MOST_DIGITS && code.bytes().all(|byte| byte == b'0');
        Self {
            digits: if only_zeros { code.len() } else { 0 },
            shows_time: shows(code, 'h'),
            shows_year: shows(code, 'y'),
        }
    }
}

/// Quoted and escaped letters are literal, and brackets hold a colour or a locale such as `[$-th-TH]`.
fn shows(code: &str, part: char) -> bool {
    let mut letters = code.chars();
    while let Some(letter) = letters.next() {
        _ = match letter {
            _ if letter.eq_ignore_ascii_case(&part) => return true,
            '\\' | '_' | '*' => letters.next(),
            '"' => letters.find(|&end| end == '"'),
            '[' => letters.find(|&end| end == ']'),
            _ => None,
        };
    }
    false
}

pub(super) fn spell(value: &DataRef<'_>, format: Format) -> (Kind, CompactString) {
    match value {
        DataRef::Empty => (Kind::Text, CompactString::default()),
        DataRef::SharedString(text) => (Kind::Text, (*text).into()),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => (Kind::Text, text.into()),
        DataRef::Bool(value) => (Kind::Text, format_compact!("{value}")),
        DataRef::Int(value) => (Kind::Number, format_compact!("{value:00$}", format.digits)),
        DataRef::Float(value) => (Kind::Number, format_compact!("{:01$}", as_shown(*value), format.digits)),
        DataRef::DateTime(time) => spell_time(time, format),
        DataRef::Error(error) => (Kind::Error, format_compact!("{error}")),
    }
}

/// Spreadsheets show 15 digits, which hides the noise in a sum such as 0.1 + 0.2.
fn as_shown(value: f64) -> f64 {
    if value.fract() == 0.0 { value } else { format!("{value:.14e}").parse().unwrap_or(value) }
}

fn spell_time(time: &ExcelDateTime, format: Format) -> (Kind, CompactString) {
    let days = time.as_f64();
    if !(-LAST_DAY..=LAST_DAY).contains(&days) {
        return (Kind::Error, "#NUM!".into());
    }
    let seconds = (days.abs() * DAY as f64).round() as i64;
    if format.shows_year && [0.0, 1.0, 2.0].contains(&days) {
        return (Kind::Text, "1900-01-01".into());
    }
    if time.is_duration() || days < LONGEST_DURATION_DAYS {
        let sign = if days < 0.0 { "-" } else { "" };
        return (Kind::Text, format_compact!("{sign}{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60));
    }
    let (year, month, day, hour, ..) = time.to_ymd_hms_milli();
    let Ok(mut date) = jiff::civil::Date::new(year as i16, month as i8, day as i8) else {
        return (Kind::Error, "#NUM!".into());
    };
    let clock = seconds % DAY;
    if clock == 0 && hour == 23 {
        date = date.tomorrow().unwrap_or(date);
    }
    if clock == 0 && !format.shows_time {
        return (Kind::Text, format_compact!("{date}"));
    }
    (Kind::Text, format_compact!("{date} {:02}:{:02}:{:02}", clock / 3600, clock / 60 % 60, clock % 60))
}
