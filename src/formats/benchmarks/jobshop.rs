//! OR-Library job shops: `jobs machines`, then for each job its pairs of machine and duration.

use super::{Scanner, job, machine, machines};
use crate::problem::{Error, Id, Operation, Order, Problem};

/// Where a job's pairs end.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// With its line, or at `-1 -1` on it.
    Lines,
    /// At `-1 -1`, on whichever line.
    Terminated,
    /// After one pair for each machine, on whichever line.
    Rectangular,
}

type Job = Vec<(i64, i64)>;

pub(super) fn read(mut scanner: Scanner<'_>) -> Result<Problem, Error> {
    if !scanner.find_numbers() {
        return Err(scanner.ended("a line with the numbers of jobs and machines"));
    }
    let count = scanner.within(1, i64::MAX, "the number of jobs")? as usize;
    let machine_count = scanner.resource_count(1, "the number of machines")?;
    scanner.end_line("the numbers of jobs and machines")?;

    let attempt = |layout| jobs(scanner.clone(), count, machine_count, layout);
    let mut ahead = scanner.clone();
    let is_terminated = std::iter::from_fn(|| ahead.next_line().then(|| ahead.line())).any(|line| line.ends_with("-1"));
    let jobs = if is_terminated {
        attempt(Layout::Lines).or_else(|error| attempt(Layout::Terminated).map_err(|_| error))
    } else {
        attempt(Layout::Lines).or_else(|error| attempt(Layout::Rectangular).map_err(|_| error))
    }?;

    let first = i64::from(jobs.iter().flatten().any(|&(number, _)| number == machine_count as i64));
    let orders = jobs.into_iter().enumerate().map(|(number, pairs)| {
        let steps = pairs.into_iter().enumerate();
        Order::new(
            job(number),
            steps.map(|(step, (on, duration))| Operation::new(Id::of(step), duration, [(machine(on), 1)])),
        )
    });
    Ok(Problem::new(machines(first, machine_count), orders))
}

fn jobs(mut scanner: Scanner<'_>, count: usize, machines: usize, layout: Layout) -> Result<Vec<Job>, Error> {
    let mut jobs: Vec<Job> = Vec::new();
    // Machines count from 0 or from 1, but not both.
    let (mut lowest, mut highest) = (0, machines as i64);
    let (mut total, mut terminated) = (0, 0);
    for number in 1..=count {
        if layout == Layout::Lines && !scanner.next_line() {
            return Err(scanner.ended(format_args!("job {number} of {count}")));
        }
        let mut pairs = Vec::new();
        while match layout {
            Layout::Lines => !scanner.at_line_end(),
            Layout::Terminated => true,
            Layout::Rectangular => pairs.len() < machines,
        } {
            let step = pairs.len() + 1;
            if !pairs.is_empty() && scanner.wrapped().words_left().next() == Some("-1") {
                scanner.word();
                if scanner.words_left().next() == Some("-1") {
                    scanner.word();
                }
                terminated += 1;
                break;
            }
            let on = scanner.wrapped().within(
                lowest,
                highest,
                format_args!("the machine of job {number}, operation {step}"),
            )?;
            if on == 0 {
                highest = machines as i64 - 1;
            } else if on == machines as i64 {
                lowest = 1;
            }
            if layout != Layout::Lines {
                scanner.wrapped();
            }
            pairs.push((on, scanner.natural(format_args!("the duration of job {number}, operation {step}"))?));
            total += 1;
            scanner.limits.admit_operations(total)?;
        }
        if layout == Layout::Lines {
            scanner.end_line(format_args!("job {number}"))?;
        }
        // Rows may differ in length, but a last row that alone breaks the pattern was cut off.
        if number == count && count > 2 {
            if terminated == count - 1 && layout == Layout::Lines && !scanner.line().ends_with("-1") {
                return Err(scanner.ended(format_args!("the `-1 -1` that ends job {number}")));
            }
            if terminated == 0 && pairs.len() < machines && jobs.iter().all(|job| job.len() == machines) {
                let step = pairs.len() + 1;
                return Err(
                    scanner.ended(format_args!("operation {step} of job {number} (or `-1 -1`, if it has no more)"))
                );
            }
        }
        jobs.push(pairs);
    }
    scanner.finish(2..=2, format_args!("job {count}"))?;
    Ok(jobs)
}
