//! `takt promise`

use std::path::PathBuf;
use std::process::ExitCode;

use super::failure::Failure;
use super::input::Input;
use super::plan::{self, LeadingFiles, Plan};
use crate::formats::{answers, json};
use crate::planning;
use crate::problem::{Clock, Moment};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: LeadingFiles,
    /// The new orders, as JSON with `orders` and perhaps `now`; `-` is standard input
    orders: PathBuf,
    /// Nothing of them starts before this date or tick [default: the file's `now`, or the request's `not_before`]
    #[arg(long, value_name = "WHEN")]
    now: Option<String>,
    /// How to write the answer
    #[arg(long, default_value = "table", value_parser = ["table", "json"])]
    format: String,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    let files = args.files.split()?;
    let Plan { request, rows, options } = files.read(&args.input, Some(&args.orders))?;
    let mut inquiry = json::read_inquiry(&args.input.bytes(&args.orders)?, &options.limits)
        .map_err(|error| Failure::refused(&args.orders, error))?;
    inquiry.now = args.now.as_deref().map(Moment::of_argument).or(inquiry.now);
    let promise = planning::promise(&request, &rows, &inquiry, &options.limits, &())
        .map_err(|error| files.refused(error, Some(&args.orders)))?;
    let clock = Clock::of(request.problem.time_base().as_ref());
    plan::answer(&args.format, &promise, |out| answers::write_promise(&promise, &clock, out))?;
    Ok(ExitCode::SUCCESS)
}
