//! `takt check`

use std::process::ExitCode;

use super::failure::Failure;
use super::input::Input;
use super::plan::{self, Files, Plan};
use crate::formats::terminal::printable;
use crate::planning;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// How to write the verdict
    #[arg(long, default_value = "table", value_parser = ["table", "json"])]
    format: String,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    let Plan { request, rows, options } = args.files.read(&args.input, None)?;
    let verdict = planning::check(&request.problem, request.options.on_invalid, &rows, &options.limits)
        .map_err(|error| args.files.refused(error, None))?;
    plan::answer(&args.format, &verdict, |out| {
        let objective = verdict.objective.map(|objective| format!(": objective {objective}")).unwrap_or_default();
        writeln!(out, "{}{objective}", if verdict.valid { "valid" } else { "invalid" })?;
        verdict.violations.iter().try_for_each(|violation| writeln!(out, "  {}", printable(&violation.to_string())))
    })?;
    Ok(if verdict.valid { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
