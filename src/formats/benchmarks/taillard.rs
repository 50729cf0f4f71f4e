//! Taillard's original job shops: a matrix of `Times`, then one of `Machines`, with or without those headings.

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

/// The number of the first machine, where the file is two matrices without headings: a line for each job in both, and
/// each machine once in every line of the second.
pub(super) fn bare_from(mut scanner: Scanner<'_>) -> Option<i64> {
    scanner.find_numbers().then_some(())?;
    let [jobs, width] = [(); 2].map(|()| scanner.word()?.parse::<usize>().ok());
    let (jobs, width, mut first) = (jobs?, width?, None);
    for line in 0..jobs.checked_mul(2)? {
        scanner.next_line().then_some(())?;
        let mut numbers: Vec<i64> = scanner.words_left().map(|word| word.parse().ok()).collect::<Option<_>>()?;
        (numbers.len() == width).then_some(())?;
        if line >= jobs {
            numbers.sort_unstable();
            let first = *first.get_or_insert((*numbers.first()?).clamp(0, 1));
            numbers.into_iter().eq((first..).take(width)).then_some(())?;
        }
    }
    first
}

pub(super) fn read(mut scanner: Scanner<'_>) -> Result<Problem, Error> {
    let first = bare_from(scanner.clone()).unwrap_or(1);
    if !scanner.find_numbers() {
        return Err(scanner.ended("a line with the numbers of jobs and machines"));
    }
    let jobs = scanner.within(1, i64::MAX, "the number of jobs")? as usize;
    let width = scanner.resource_count(1, "the number of machines")?;
    scanner.limits.admit_operations(jobs.saturating_mul(width))?;
    // Seeds and known bounds follow, which say nothing about the problem.
    while scanner.word().is_some() {}

    let times = matrix(&mut scanner, "Times", (jobs, width), (0, i64::MAX))?;
    let order = matrix(&mut scanner, "Machines", (jobs, width), (first, first + width as i64 - 1))?;
    scanner.finish(2..=6, format_args!("the machines of job {jobs}"))?;
    let orders = times.chunks(width).zip(order.chunks(width)).enumerate().map(|(number, (times, order))| {
        let steps = times.iter().zip(order).enumerate();
        Order::new(
            job(number),
            steps.map(|(step, (&duration, &on))| Operation::new(Id::of(step), duration, [(machine(on), 1)])),
        )
    });
    Ok(Problem::new(machines(first, width), orders))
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
