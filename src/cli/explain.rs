//! `takt explain`

use std::process::ExitCode;

use super::failure::Failure;
use super::input::Input;
use super::plan::{self, Files, Plan};
use crate::formats::answers;
use crate::planning;
use crate::problem::Clock;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// The order's id
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    order: String,
    /// How to write the explanation
    #[arg(long, default_value = "table", value_parser = ["table", "json"])]
    format: String,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    let Plan { request, rows, options } = args.files.read(&args.input, None)?;
    let explanation = planning::explain(&request, &rows, &args.order, &options.limits, &())
        .map_err(|error| args.files.refused(error, None))?;
    let clock = Clock::of(request.problem.time_base().as_ref());
    plan::answer(&args.format, &explanation, |out| answers::write_explanation(&explanation, &clock, out))?;
    Ok(ExitCode::SUCCESS)
}
