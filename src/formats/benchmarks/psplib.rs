//! PSPLIB's single-mode projects (`.sm`): labelled counts, then sections under headings.

use super::Scanner;
use super::project::Project;
use crate::problem::{Error, Limits, Problem};

const JOBS: &str = "jobs(incl";
/// The lines in which a label is looked for: the header, and room for a title above it.
const MARKED_WITHIN: usize = 40;

/// Files differ in the case and spacing of their labels.
fn begins_with(line: &str, label: &str) -> bool {
    let mut letters = line.chars().filter(|letter| !letter.is_whitespace());
    label
        .chars()
        .filter(|&wanted| wanted != ' ')
        .all(|wanted| letters.next().is_some_and(|letter| letter.eq_ignore_ascii_case(&wanted)))
}

pub(super) fn is_marked(text: &str) -> bool {
    let mut scanner = Scanner::new(text, &Limits::NONE);
    let mut lines = std::iter::from_fn(|| scanner.next_line().then(|| scanner.line())).take(MARKED_WITHIN);
    lines.any(|line| begins_with(line, JOBS) || begins_with(line, "file with basedata"))
}

pub(super) fn read(mut scanner: Scanner<'_>) -> Result<Problem, Error> {
    let jobs = labelled(&mut scanner, JOBS, "the number of jobs")?.within(1, i64::MAX, "the number of jobs")?;
    let what = "the number of renewable resources";
    let resources = labelled(&mut scanner, "- renewable", what)?.resource_count(0, what)?;
    for label in ["- nonrenewable", "- doubly constrained"] {
        if let Ok(line) = labelled(&mut scanner.clone(), label, label) {
            line.within(0, 0, "the number of resources that are not renewable, which takt does not model,")?;
        }
    }

    let mut project = Project::default();
    section(&mut scanner, "PRECEDENCE RELATIONS")?;
    for job in 1..=jobs {
        scanner.wrapped().within(job, job, format_args!("the number of job {job} of {jobs}"))?;
        scanner.within(1, 1, format_args!("the number of modes of job {job}"))?;
        for successor in project.read_successors(&mut scanner, job, (1, jobs))? {
            project.link(job, successor, None);
        }
        scanner.end_line(format_args!("the successors of job {job}"))?;
    }
    section(&mut scanner, "REQUESTS/DURATIONS")?;
    for job in 1..=jobs {
        scanner.wrapped().within(job, job, format_args!("the number of job {job} of {jobs}"))?;
        scanner.within(1, 1, format_args!("the mode of job {job}"))?;
        project.read_activity(&mut scanner, job, resources)?;
        scanner.end_line(format_args!("the demands of job {job}"))?;
    }
    section(&mut scanner, "RESOURCE AVAILABILITIES")?;
    project.read_capacities(&mut scanner, resources)?;
    scanner.end_line("the capacities")?;
    while scanner.next_line() {
        if begins_with(scanner.line(), JOBS) {
            return Err(scanner.several_instances());
        }
    }
    Ok(project.into_problem())
}

/// Moves to the value after `label … :`.
fn labelled<'s, 'a>(scanner: &'s mut Scanner<'a>, label: &str, what: &str) -> Result<&'s mut Scanner<'a>, Error> {
    while scanner.next_line() {
        if begins_with(scanner.line(), label) {
            scanner.skip_past(':');
            return Ok(scanner);
        }
    }
    Err(scanner.ended(format_args!("a line with {what}")))
}

/// Moves past a heading and its column titles, to the first numbers.
fn section(scanner: &mut Scanner<'_>, heading: &str) -> Result<(), Error> {
    let mut is_inside = false;
    while scanner.next_line() {
        if is_inside && scanner.line().starts_with(|first: char| first.is_ascii_digit()) {
            return Ok(());
        } else if !is_inside && scanner.line_is_numeric() && !heading.starts_with("PRECEDENCE") {
            return Err(
                scanner.error(format_args!("expected the section {heading}, but more rows than jobs come first"))
            );
        }
        is_inside |= begins_with(scanner.line(), heading);
    }
    Err(scanner.ended(format_args!("the section {heading}")))
}
