//! `takt convert`

use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::failure::{self, Failure};
use super::input::Input;
use super::output;
use crate::formats::{Reading, WRITE_BUFFER};
use crate::planning;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A table, a benchmark file or a JSON request; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    input: Input,
}

/// An invalid request is printed too, since the faults point into it.
pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    let Reading { request, warnings } = args.input.read(&args.file)?;
    failure::warn(&warnings);
    output::write(None, |out| {
        let mut out = BufWriter::with_capacity(WRITE_BUFFER, out);
        serde_json::to_writer_pretty(&mut out, &request)?;
        writeln!(out)?;
        out.flush()
    })?;
    failure::warn(
        &planning::validate(&request, &args.input.limits()).map_err(|error| Failure::refused(&args.file, error))?,
    );
    Ok(ExitCode::SUCCESS)
}
