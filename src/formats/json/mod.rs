//! Requests and schedules in JSON.
//!
//! One pass reads straight into the request's types. It does not stop at a wrong type or an unknown field, as a
//! derived `Deserialize` would, so that one answer lists every fault.

mod changes;
mod fields;
mod maps;
mod output_fields;
mod reader;
mod record;
mod records;
mod scalars;

use std::io::{self, Write};

use reader::{Read, Reader};
use records::Rows;

use super::text;
use crate::problem::validate::{self, name_places};
use crate::problem::{Changes, Entry, Error, Fault, Inquiry, Limits, OnInvalid, Problem, Request, TimeBase};
use crate::schedule::Schedule;

pub(crate) fn read_request(bytes: &[u8], limits: &Limits) -> Result<Request, Error> {
    let (mut request, mut faults) = read::<Request>(bytes, limits)?;
    if !faults.is_empty() && request.options.on_invalid == Some(OnInvalid::SkipOrder) {
        let mut reader = Reader::new(limits);
        reader.tolerates_orders = true;
        drop(request);
        (request, faults) = read_with(reader, bytes)?;
    }
    if faults.is_empty() {
        return Ok(request);
    }
    let has = |pointer: &str| faults.iter().any(|fault| fault.pointer == pointer);
    if request.problem.orders.is_empty() && has("/outcome") {
        return Err(Error::invalid("", super::IS_A_SCHEDULE));
    }
    Err(with_other_faults(faults, &request.problem, validate::request(&request, limits).err()))
}

/// Reads `{problem, schedule}`, with the `options` that say whether orders may be skipped.
#[cfg(feature = "server")]
pub(crate) fn read_check(bytes: &[u8], limits: &Limits) -> Result<(Request, Vec<Entry>), Error> {
    let (records::CheckRequest { problem, schedule, options }, faults) = read(bytes, limits)?;
    if faults.is_empty() {
        let options = crate::problem::Options { on_invalid: options.on_invalid, ..Default::default() };
        return Ok((Request { options, ..Request::new(problem) }, schedule.operations));
    }
    Err(with_other_faults(faults, &problem, validate::for_rows(&problem, options.on_invalid, &[], limits).err()))
}

/// Reads the rows of a schedule.
pub(crate) fn read_rows(bytes: &[u8], limits: &Limits) -> Result<Vec<Entry>, Error> {
    read_whole::<Rows>(bytes, limits).map(|rows| rows.operations)
}

pub(crate) fn read_changes(bytes: &[u8], limits: &Limits) -> Result<Changes, Error> {
    read_whole(bytes, limits)
}

pub(crate) fn read_inquiry(bytes: &[u8], limits: &Limits) -> Result<Inquiry, Error> {
    read_whole(bytes, limits)
}

/// For a document that is no request, and so has nothing more to validate here.
fn read_whole<T: Read>(bytes: &[u8], limits: &Limits) -> Result<T, Error> {
    let (document, faults) = read::<T>(bytes, limits)?;
    if faults.is_empty() { Ok(document) } else { Err(with_other_faults(faults, &Problem::default(), None)) }
}

/// A schedule's `time`, where it is JSON and has one.
pub(crate) fn read_time(bytes: &[u8]) -> Option<TimeBase> {
    #[derive(serde::Deserialize)]
    struct Timed {
        time: Option<TimeBase>,
    }
    serde_json::from_str::<Timed>(&text::decode(bytes).ok()?).ok()?.time
}

pub(super) fn write_schedule(schedule: &Schedule, out: &mut impl Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, schedule)?;
    out.write_all(b"\n")
}

fn read<T: Read>(bytes: &[u8], limits: &Limits) -> Result<(T, Vec<Fault>), Error> {
    read_with(Reader::new(limits), bytes)
}

fn read_with<T: Read>(mut reader: Reader, bytes: &[u8]) -> Result<(T, Vec<Fault>), Error> {
    let text = text::decode(bytes)?;
    let mut deserializer = serde_json::Deserializer::from_str(&text);
    let read = T::read(&mut reader, &mut deserializer).and_then(|value| deserializer.end().map(|()| value));
    match (read, reader.too_large.take()) {
        (_, Some(error)) => Err(error),
        (Err(error), None) => Err(unreadable(&text, &error)),
        (Ok(Some(value)), None) => Ok((value, reader.faults)),
        (Ok(None), None) => Err(Error::invalid("", "The document must be a JSON object")),
    }
}

fn unreadable(text: &str, error: &serde_json::Error) -> Error {
    let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
    let offset = line.floor_char_boundary(error.column().saturating_sub(1));
    let full = error.to_string();
    let cause = full.rsplit_once(" at line ").map_or(&*full, |(cause, _)| cause);
    let advice = match line[offset..].chars().next() {
        _ if error.is_eof() => "; the text ends too early",
        Some('/' | '#') => "; JSON has no comments",
        Some('\'' | '“' | '”' | '„') => "; JSON needs straight double quotes",
        _ => "",
    };
    Error::unreadable(
        error.line().max(1),
        line[..offset].chars().count() + 1,
        format!("not valid JSON: {cause}{advice}"),
    )
}

/// Adds what validation finds, less what merely follows from a value that could not be read.
fn with_other_faults(mut faults: Vec<Fault>, problem: &Problem, validation: Option<Error>) -> Error {
    name_places(problem, &mut faults);
    if let Some(Error::Invalid(mut others)) = validation {
        let within = |inner: &str, outer: &str| {
            inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        others.retain(|other| {
            !faults.iter().any(|fault| within(&other.pointer, &fault.pointer) || within(&fault.pointer, &other.pointer))
        });
        faults.extend(others);
    }
    faults.truncate(Fault::MOST);
    Error::Invalid(faults)
}
