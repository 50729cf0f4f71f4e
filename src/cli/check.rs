//! `takt check`

use std::path::PathBuf;
use std::process::ExitCode;

use super::failure::{self, Failure};
use super::input::{self, Input};
use super::output;
use crate::formats::json;
use crate::formats::terminal::printable;
use crate::planning;
use crate::problem::TimeBase;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A JSON request, a benchmark file, or one or more tables; `-` is standard input
    #[arg(required = true)]
    request: Vec<PathBuf>,
    /// A schedule in JSON, or takt's own CSV or workbook; `-` is standard input
    schedule: PathBuf,
    /// How to write the verdict
    #[arg(long, default_value = "table", value_parser = ["table", "json"])]
    format: String,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    input::at_most_one_pipe(args.request.iter().chain([&args.schedule]))?;
    let (bytes, mut options) = (args.input.bytes(&args.schedule)?, args.input.options());
    // A table without a start begins today, which need not be the day on which the schedule was made.
    if let Some(TimeBase { start: Some(start), zone, .. }) = json::read_time(&bytes) {
        options.tables.start.get_or_insert(start);
        options.tables.zone = options.tables.zone.or(zone);
    }
    let request = args.input.read(&args.request, &options)?.request;
    let (rows, warnings) = args.input.schedule(&args.schedule, &bytes, &request.problem)?;
    failure::warn(&warnings);
    let verdict = planning::check(&request.problem, request.options.on_invalid, &rows, &options.limits)
        .map_err(|error| Failure::refused(&input::label(&args.request), error))?;
    output::write(None, |out| {
        if args.format == "json" {
            serde_json::to_writer(&mut *out, &verdict)?;
            return writeln!(out);
        }
        let objective = verdict.objective.map(|objective| format!(": objective {objective}")).unwrap_or_default();
        writeln!(out, "{}{objective}", if verdict.valid { "valid" } else { "invalid" })?;
        verdict.violations.iter().try_for_each(|violation| writeln!(out, "  {}", printable(&violation.to_string())))
    })?;
    Ok(if verdict.valid { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
