//! A request and its schedule, as the commands that ask about a plan take them.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::failure::{self, Failure};
use super::input::{self, Input};
use super::output;
use crate::formats::ReadOptions;
use crate::problem::{Entry, Error, Request};

#[derive(clap::Args)]
pub(super) struct Files {
    /// A JSON request, a benchmark file, or one or more tables; `-` is standard input
    #[arg(required = true)]
    request: Vec<PathBuf>,
    /// A schedule in JSON, or takt's own CSV or workbook; `-` is standard input
    schedule: PathBuf,
}

/// The same before a further file. Only the last argument or the one before it can take several values.
#[derive(clap::Args)]
pub(super) struct LeadingFiles {
    /// A JSON request, a benchmark file, or one or more tables; then a schedule in JSON, or takt's own CSV or workbook
    #[arg(required = true, value_name = "REQUEST... SCHEDULE")]
    paths: Vec<PathBuf>,
}

impl LeadingFiles {
    pub fn split(&self) -> Result<Files, Failure> {
        match &self.paths[..] {
            [request @ .., schedule] if !request.is_empty() => {
                Ok(Files { request: request.into(), schedule: schedule.clone() })
            }
            paths => Err(Failure::new(&input::label(paths), "a schedule must follow the request")),
        }
    }
}

pub(super) struct Plan {
    pub request: Request,
    pub rows: Vec<Entry>,
    /// With which the request was read.
    pub options: ReadOptions,
}

impl Files {
    /// `other` is a further file that the command reads.
    pub fn read(&self, input: &Input, other: Option<&PathBuf>) -> Result<Plan, Failure> {
        input::at_most_one_pipe(self.request.iter().chain([&self.schedule]).chain(other))?;
        let bytes = input.bytes(&self.schedule)?;
        let options = input.options().timed_by(&bytes);
        let request = input.read(&self.request, &options)?.request;
        let (rows, warnings) = input.schedule(&self.schedule, &bytes, &request.problem)?;
        failure::warn(&warnings);
        Ok(Plan { request, rows, options })
    }

    /// Names the file that the first fault points into.
    pub fn refused(&self, error: Error, other: Option<&Path>) -> Failure {
        let pointer = match &error {
            Error::Invalid(faults) => faults.first().map_or("", |fault| &fault.pointer),
            _ => "/problem",
        };
        let path = match other {
            _ if pointer.starts_with("/schedule") => self.schedule.clone(),
            Some(other) if !pointer.starts_with("/problem") => other.into(),
            _ => input::label(&self.request),
        };
        Failure::refused(&path, error)
    }
}

/// An answer as JSON, or as text for reading.
pub(super) fn answer(
    format: &str,
    answer: &impl serde::Serialize,
    as_text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    output::write(None, |out| {
        if format != "json" {
            return as_text(out);
        }
        out.write_all(&serde_json::to_vec(answer)?)?;
        writeln!(out)
    })
}
