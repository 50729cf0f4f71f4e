//! `takt convert`

use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::failure::{self, Failure};
use super::input::{self, Input};
use super::output;
use crate::formats::{Reading, WRITE_BUFFER, terminal};
use crate::planning;

#[derive(clap::Args)]
pub(super) struct Args {
    /// One or more tables, a benchmark file or a JSON request; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print how each column of a table was read, in place of the request
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "table", value_parser = ["table", "json"])]
    explain: Option<String>,
    #[command(flatten)]
    input: Input,
}

/// An invalid request is printed too, since the faults point into it.
pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    input::at_most_one_pipe(&args.files)?;
    let Reading { request, warnings, columns, cells } = args.input.read(&args.files, &args.input.options())?;
    failure::warn(&warnings);
    output::write(None, |out| {
        let mut out = BufWriter::with_capacity(WRITE_BUFFER, out);
        match args.explain.as_deref() {
            None => serde_json::to_writer_pretty(&mut out, &request)?,
            Some("json") => serde_json::to_writer_pretty(&mut out, &serde_json::json!({"columns": columns}))?,
            Some(_) => return terminal::write_columns(&columns, &mut out).and_then(|()| out.flush()),
        }
        writeln!(out)?;
        out.flush()
    })?;
    let validated = planning::validate(&request, &args.input.limits());
    let mut warnings = validated.map_err(|error| Failure::refused(&input::label(&args.files), error))?;
    cells.name_in(&mut warnings);
    failure::warn(&warnings);
    Ok(ExitCode::SUCCESS)
}
