//! The command line: one file a command.

mod check;
mod convert;
mod explain;
mod failure;
mod format;
mod input;
mod output;
mod plan;
mod progress;
mod promise;
mod replan;
#[cfg(feature = "server")]
mod serve;
mod solve;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Production scheduling: orders, operations and resources in, a schedule and a proved bound out.
#[derive(Parser)]
#[command(name = "takt", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the HTTP service
    #[cfg(feature = "server")]
    Serve(Box<serve::Args>),
    /// Bring the service's database up to date, and exit
    #[cfg(feature = "server")]
    Migrate(serve::Basics),
    /// Solve a request, a table or a benchmark file
    Solve(solve::Args),
    /// Check a schedule against the rules of its request
    Check(check::Args),
    /// Print the next request, from a plan and what has changed since
    Replan(replan::Args),
    /// Say why an order ends when it does
    Explain(explain::Args),
    /// Say how early new orders can end without moving the plan
    Promise(promise::Args),
    /// Print any readable file as a JSON request
    Convert(convert::Args),
}

/// Runs the `takt` command with this process's arguments.
pub fn run() -> ExitCode {
    match Cli::parse().command {
        #[cfg(feature = "server")]
        Command::Serve(args) => serve::run(&args),
        #[cfg(feature = "server")]
        Command::Migrate(args) => serve::migrate(&args),
        Command::Solve(args) => solve::run(&args).unwrap_or_else(failure::report),
        Command::Check(args) => check::run(&args).unwrap_or_else(failure::report),
        Command::Replan(args) => replan::run(&args).unwrap_or_else(failure::report),
        Command::Explain(args) => explain::run(&args).unwrap_or_else(failure::report),
        Command::Promise(args) => promise::run(&args).unwrap_or_else(failure::report),
        Command::Convert(args) => convert::run(&args).unwrap_or_else(failure::report),
    }
}
