//! The schedule as CSV.

use std::borrow::Cow;
use std::io::{self, Write};

use super::lists::{self, Value};
use crate::schedule::Schedule;

pub(crate) fn csv(schedule: &Schedule, out: &mut dyn Write) -> io::Result<()> {
    let list = lists::plain(schedule);
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    writer.write_record(list.headers.into_iter().map(|header| field(Value::Text(header.into())).into_owned()))?;
    for row in list.rows {
        row.into_iter().try_for_each(|value| writer.write_field(field(value).as_bytes()))?;
        writer.write_record(None::<&[u8]>)?;
    }
    let bytes = writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
    // Excel needs the mark to see UTF-8. Plain ASCII goes without, for the programs that trip over it.
    if !bytes.is_ascii() {
        out.write_all("\u{feff}".as_bytes())?;
    }
    out.write_all(&bytes)
}

fn field(value: Value<'_>) -> Cow<'_, str> {
    match value {
        Value::Empty => "".into(),
        Value::Text(text) if would_run(&text) => format!("'{text}").into(),
        Value::Text(text) => text,
        Value::Whole(number) | Value::Instant(number) | Value::Limit(number) => number.to_string().into(),
        Value::Decimal(number) | Value::Share(number) => number.to_string().into(),
    }
}

/// Whether a spreadsheet could take it for a formula.
pub(crate) fn would_run(text: &str) -> bool {
    text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}
