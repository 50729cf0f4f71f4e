//! Taillard's original job shops: a matrix of `Times`, then one of `Machines`, numbered from 1.

use super::{Scanner, job, machine, machines};
use crate::problem::{Error, Id, Limits, Operation, Order, Problem};

/// The lines in which `Times` is looked for: the header, and room for a title above it.
const MARKED_WITHIN: usize = 20;

fn is_heading(line: &str, heading: &str) -> bool {
    line.trim_end_matches([':', ' ']).eq_ignore_ascii_case(heading)
}

pub(super) fn is_marked(text: &str) -> bool {
    let mut scanner = Scanner::new(text, &Limits::NONE);
    std::iter::from_fn(|| scanner.next_line().then(|| scanner.line()))
        .take(MARKED_WITHIN)
        .any(|line| is_heading(line, "Times"))
}

pub(super) fn read(mut scanner: Scanner<'_>) -> Result<Problem, Error> {
    if !scanner.find_numbers() {
        return Err(scanner.ended("a line with the numbers of jobs and machines"));
    }
    let jobs = scanner.within(1, i64::MAX, "the number of jobs")? as usize;
    let width = scanner.resource_count(1, "the number of machines")?;
    scanner.limits.admit_operations(jobs.saturating_mul(width))?;
    // Seeds and known bounds follow, which say nothing about the problem.
    while scanner.word().is_some() {}

    let times = matrix(&mut scanner, "Times", (jobs, width), (0, i64::MAX))?;
    let order = matrix(&mut scanner, "Machines", (jobs, width), (1, width as i64))?;
    scanner.finish(2..=6, format_args!("the machines of job {jobs}"))?;
    let orders = times.chunks(width).zip(order.chunks(width)).enumerate().map(|(number, (times, order))| {
        let steps = times.iter().zip(order).enumerate();
        Order::new(
            job(number),
            steps.map(|(step, (&duration, &on))| Operation::new(Id::of(step), duration, [(machine(on), 1)])),
        )
    });
    Ok(Problem::new(machines(1, width), orders))
}

fn matrix(
    scanner: &mut Scanner<'_>,
    heading: &str,
    (jobs, width): (usize, usize),
    (least, most): (i64, i64),
) -> Result<Vec<i64>, Error> {
    scanner.end_line("the last number of the matrix")?;
    if !scanner.next_line() {
        return Err(scanner.ended(format_args!("the heading `{heading}`")));
    }
    if is_heading(scanner.line(), heading) {
        while scanner.word().is_some() {}
    }
    let cells = (0..jobs * width).map(|cell| {
        scanner.wrapped().within(
            least,
            most,
            format_args!("`{heading}` of job {}, operation {}", cell / width + 1, cell % width + 1),
        )
    });
    cells.collect()
}
