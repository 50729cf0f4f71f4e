//! What the command line says when it cannot do its job, and with which exit status.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::formats::terminal::printable;
use crate::problem::{Error, Fault};

const INVALID_INPUT: u8 = 2;
const DEFECT: u8 = 3;

pub(super) struct Failure {
    status: u8,
    lines: Vec<String>,
}

impl Failure {
    pub fn new(path: &Path, cause: impl Display) -> Self {
        Self { status: INVALID_INPUT, lines: vec![format!("{}: {cause}", name(path))] }
    }

    pub fn refused(path: &Path, error: Error) -> Self {
        match error {
            Error::Invalid(faults) if faults.len() > 1 => {
                let count = match faults.last().and_then(|last| last.total) {
                    Some(total) => total.to_string(),
                    None if faults.len() == Fault::MOST => format!("at least {}", faults.len()),
                    None => faults.len().to_string(),
                };
                let mut failure = Self::new(path, format_args!("{count} faults"));
                failure.lines.extend(faults.iter().map(|fault| format!("  {fault}")));
                failure
            }
            Error::Internal(_) => Self { status: DEFECT, ..Self::new(path, error) },
            _ => Self::new(path, error),
        }
    }
}

fn name(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic where that is closed.
pub(super) fn tell(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub(super) fn warn(warnings: &[Fault]) {
    for warning in warnings {
        tell(format_args!("warning: {}", printable(&warning.to_string())));
    }
}

pub(super) fn report(failure: Failure) -> ExitCode {
    let lines: Vec<_> = failure.lines.iter().map(|line| printable(line)).collect();
    tell(format_args!("error: {}", lines.join("\n")));
    failure.status.into()
}
