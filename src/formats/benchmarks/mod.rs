//! The text formats of the scheduling literature's benchmarks.

mod flexible;
mod jobshop;
mod patterson;
mod progen;
mod project;
mod psplib;
mod scanner;
mod taillard;

use std::collections::HashSet;

use scanner::Scanner;

use super::InputFormat;
use crate::problem::{Error, Id, Limits, Problem, Request, Resource};

/// `format` is one of the benchmark formats.
pub(super) fn read(format: InputFormat, text: &str, limits: &Limits) -> Result<Request, Error> {
    let scanner = Scanner::new(text, limits);
    let problem: Problem = match format {
        InputFormat::Taillard => taillard::read(scanner),
        InputFormat::Fjs => flexible::read(scanner),
        InputFormat::Sm => psplib::read(scanner),
        InputFormat::Rcp => patterson::read(scanner),
        InputFormat::Sch => progen::read(scanner),
        _ if taillard::is_marked(text) => taillard::read(scanner),
        _ => jobshop::read(scanner),
    }?;
    Ok(Request::new(problem))
}

/// `None` where the text is no benchmark file. `by_name` is what the file's extension suggests.
pub(super) fn recognise(text: &str, by_name: Option<InputFormat>, limits: &Limits) -> Option<Result<Request, Error>> {
    if psplib::is_marked(text) {
        return Some(read(InputFormat::Sm, text, limits));
    }
    if taillard::is_marked(text) {
        return Some(read(InputFormat::Taillard, text, limits));
    }
    if progen::is_marked(text) {
        return Some(read(InputFormat::Sch, text, limits));
    }
    let by_name = by_name.filter(|format| {
        !matches!(format, InputFormat::Csv | InputFormat::Tsv | InputFormat::Xlsx | InputFormat::Mspdi)
    });
    let is_two_matrices = taillard::bare_from(Scanner::new(text, limits)).is_some();
    if by_name.is_none() && !is_two_matrices && !Scanner::new(text, limits).has_numeric_body() {
        return None;
    }

    // Bare numbers: the format is the one whose counts add up.
    let (mut requests, mut errors) = (Vec::new(), Vec::new());
    let others = (is_two_matrices.then_some(InputFormat::Taillard).into_iter())
        .chain([InputFormat::Jobshop, InputFormat::Fjs, InputFormat::Rcp])
        .filter(|&format| Some(format) != by_name);
    for format in by_name.into_iter().chain(others) {
        match read(format, text, limits) {
            Ok(request) if Some(format) == by_name => return Some(Ok(request)),
            // Any two matrices of small numbers pass for wrapped pairs, but hardly for jobs that see each machine once.
            Ok(request) if is_two_matrices && format == InputFormat::Jobshop && revisits(&request.problem) => {}
            Ok(request) => requests.push((format, request)),
            Err(error @ Error::TooLarge(_)) => return Some(Err(error)),
            Err(error) => errors.push(error),
        }
    }
    if let [(first, _), (second, _), ..] = requests[..] {
        let (first, second) = (format!("{first:?}").to_lowercase(), format!("{second:?}").to_lowercase());
        let message = format!(
            "these numbers fit both the {first} and the {second} format; name one (--input-format, or ?format=)"
        );
        return Some(Err(Error::unreadable(1, 1, message)));
    }
    // The reader that got furthest knows best what is wrong.
    let progress = |error: &Error| if let Error::Unreadable { line, .. } = error { *line } else { 0 };
    errors.truncate(if by_name.is_some() { 1 } else { errors.len() });
    requests.pop().map(|(_, request)| Ok(request)).or_else(|| errors.into_iter().rev().max_by_key(progress).map(Err))
}

fn revisits(problem: &Problem) -> bool {
    problem.orders.iter().any(|order| {
        let mut seen = HashSet::new();
        !order.operations.iter().flat_map(|operation| operation.demands.iter()).all(|(machine, _)| seen.insert(machine))
    })
}

fn machine(number: i64) -> Id {
    Id::of(format_args!("M{number}"))
}

fn machines(first: i64, count: usize) -> Vec<Resource> {
    (first..).take(count).map(|number| Resource::new(machine(number), 1)).collect()
}

fn job(number: usize) -> Id {
    Id::of(format_args!("J{number}"))
}
