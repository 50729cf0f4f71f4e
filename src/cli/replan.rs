//! `takt replan`

use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::failure::{self, Failure};
use super::input::Input;
use super::output;
use super::plan::{LeadingFiles, Plan};
use crate::formats::{self, ChangesReading, WRITE_BUFFER};
use crate::planning;
use crate::problem::Moment;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: LeadingFiles,
    /// The changes in JSON, or a dispatch list with actual starts and ends; `-` is standard input
    changes: PathBuf,
    /// The new start of the plan, as a date or a tick [default: the changes' `now`]
    #[arg(long, value_name = "WHEN")]
    now: Option<String>,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    let files = args.files.split()?;
    let Plan { request, rows, options } = files.read(&args.input, Some(&args.changes))?;
    let ChangesReading { mut changes, warnings, rows: reported } =
        formats::read_changes(&args.input.bytes(&args.changes)?, &request.problem, &options)
            .map_err(|error| Failure::refused(&args.changes, error))?;
    failure::warn(&warnings);
    changes.now = args.now.as_deref().map(Moment::of_argument).or(changes.now);
    let replan = planning::replan(&request, &rows, &changes, &options.limits)
        .map_err(|error| files.refused(reported.name_in(error), Some(&args.changes)))?;
    failure::warn(&replan.warnings);
    output::write(args.output.as_deref().filter(|&path| path != "-"), |out| {
        let mut out = BufWriter::with_capacity(WRITE_BUFFER, out);
        serde_json::to_writer_pretty(&mut out, &replan.request)?;
        writeln!(out)?;
        out.flush()
    })?;
    Ok(ExitCode::SUCCESS)
}
