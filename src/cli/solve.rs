//! `takt solve`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::failure::{self, Failure};
use super::format::Format;
use super::input::{self, Input};
use super::output;
use super::progress::Watcher;
use crate::formats::{OutputFormat, Reading, mspdi, terminal};
use crate::planning::{self, Context};
use crate::problem::{Algorithm, Hint, Options};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A JSON request, a benchmark file, or one or more tables; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Start from this schedule: JSON, or takt's own CSV or workbook
    #[arg(long, value_name = "FILE")]
    hint: Option<PathBuf>,
    /// Stop after this many seconds [default: the file's, or 10]
    #[arg(long, value_name = "S")]
    time_limit: Option<f64>,
    /// Search on this many threads [default: the file's, or one a core]
    #[arg(long, value_name = "N")]
    threads: Option<u64>,
    /// Vary the search [default: the file's, or 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop at this relative gap: 0.01 is one percent
    #[arg(long, value_name = "GAP")]
    gap_limit: Option<f64>,
    /// Stop after this much counted work; with --threads 1 the result is the same on any machine
    #[arg(long, value_name = "N")]
    work_limit: Option<u64>,
    /// Which search runs [default: the file's, or auto]
    #[arg(long, value_name = "A", value_parser = algorithm())]
    algorithm: Option<Algorithm>,
    /// How to write the schedule [default: by the extension of --output, or table]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print each search's time, steps and improvements on standard error
    #[arg(long)]
    statistics: bool,
    #[command(flatten)]
    input: Input,
}

fn algorithm() -> impl TypedValueParser<Value = Algorithm> {
    PossibleValuesParser::new(["auto", "berketov"])
        .map(|name| if name == "auto" { Algorithm::Auto } else { Algorithm::Berketov })
}

pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    let target = args.output.as_deref().filter(|&path| path != "-");
    let by_extension = || Format::from_str(target?.extension()?.to_str()?, true).ok();
    let format = args.format.or_else(by_extension).unwrap_or(Format::Schedule(OutputFormat::Table));
    match target {
        Some(path) => output::probe(path)?,
        None if format == Format::Schedule(OutputFormat::Xlsx) && io::stdout().is_terminal() => {
            return Err(Failure::new(Path::new("standard output"), "a workbook needs a file: add --output plan.xlsx"));
        }
        None => {}
    }

    input::at_most_one_pipe(args.files.iter().chain(&args.hint))?;
    let Reading { mut request, mut warnings, cells, .. } = args.input.read(&args.files, &args.input.options())?;
    if let Some(path) = &args.hint {
        let (operations, doubts) = args.input.schedule(path, &args.input.bytes(path)?, &request.problem)?;
        request.hint = Some(Hint { operations, job: None });
        warnings.extend(doubts);
    }
    request.options.override_with(&Options {
        time_limit_s: args.time_limit,
        threads: args.threads,
        seed: args.seed,
        gap_limit: args.gap_limit,
        work_limit: args.work_limit,
        algorithm: args.algorithm,
        on_invalid: None,
    });
    let request = Arc::new(request);
    let context = Context { limits: args.input.limits(), warnings, ..Context::default() };
    let statistics = Arc::clone(&context.statistics);
    let watcher = Watcher::start(request.options.time_limit_s.unwrap_or(Options::DEFAULT_TIME_LIMIT_S));
    let mut schedule = planning::solve(Arc::clone(&request), context, &watcher)
        .map_err(|error| Failure::refused(&input::label(&args.files), error))?;
    drop(watcher);
    cells.name_in_schedule(&mut schedule);

    if args.statistics {
        // Like any other message, it is lost where standard error is closed.
        let _ = terminal::write_statistics(&statistics, &mut io::stderr());
    }
    failure::warn(&schedule.warnings);
    match format {
        Format::Schedule(format) => output::write(target, |out| format.write(&schedule, out))?,
        Format::Project => {
            let project = mspdi::Export::new(&request.problem, &schedule)
                .map_err(|error| Failure::refused(&input::label(&args.files), error))?;
            failure::warn(&project.warnings());
            output::write(target, |out| project.write(out))?;
        }
    }
    let is_found = schedule.operations.is_some();
    if target.is_some() || (format != Format::Schedule(OutputFormat::Table) && !is_found) {
        failure::tell(terminal::summary(&schedule));
    }
    // The process is about to end, and freeing millions of rows one by one would only delay that.
    std::mem::forget((request, schedule));
    Ok(if is_found { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
