//! `takt check`

use std::path::PathBuf;
use std::process::ExitCode;

use super::failure::Failure;
use super::input::Input;
use super::output;
use crate::formats::json;
use crate::formats::terminal::printable;
use crate::planning;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A JSON request, a table or a benchmark file; `-` is standard input
    request: PathBuf,
    /// A schedule in JSON; `-` is standard input
    schedule: PathBuf,
    /// How to write the verdict
    #[arg(long, default_value = "table", value_parser = ["table", "json"])]
    format: String,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    if args.request == *"-" && args.schedule == *"-" {
        return Err(Failure::new(&args.request, "it can hold the request or the schedule, but not both"));
    }
    let limits = args.input.limits();
    let request = args.input.read(&args.request)?.request;
    let rows = json::read_rows(&args.input.bytes(&args.schedule)?, &limits)
        .map_err(|error| Failure::refused(&args.schedule, error))?;
    let verdict =
        planning::check(&request.problem, &rows, &limits).map_err(|error| Failure::refused(&args.request, error))?;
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
