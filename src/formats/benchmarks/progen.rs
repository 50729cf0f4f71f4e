//! ProGen/max projects (`.sch`): start-to-start lags in brackets, which may be negative.

use super::Scanner;
use super::project::Project;
use crate::problem::{Error, Limits, Problem};

pub(super) fn is_marked(text: &str) -> bool {
    let mut scanner = Scanner::new(text, &Limits::NONE);
    scanner.find_numbers()
        && (0..3).any(|_| scanner.next_line() && scanner.line_is_numeric() && scanner.line().contains('['))
}

pub(super) fn read(mut scanner: Scanner<'_>) -> Result<Problem, Error> {
    if !scanner.find_numbers() {
        return Err(scanner.ended("a line with the numbers of activities and resources"));
    }
    // A source and a sink come on top of the count.
    let last = scanner.within(0, i64::from(u32::MAX), "the number of activities")? + 1;
    let resources = scanner.resource_count(0, "the number of resources")?;
    while !scanner.at_line_end() {
        scanner.within(0, 0, "the number of resources that are not renewable, which takt does not model,")?;
    }
    let mut project = Project::default();
    for activity in 0..=last {
        scanner.wrapped().within(activity, activity, "the number of the next activity")?;
        scanner.within(1, 1, format_args!("the number of modes of activity {activity}"))?;
        for successor in project.read_successors(&mut scanner, activity, (0, last))? {
            let lag = scanner.wrapped().signed(format_args!("the lag from activity {activity} to {successor}"))?;
            project.link(activity, successor, Some(lag));
        }
        scanner.end_line(format_args!("the lags of activity {activity}"))?;
    }
    for activity in 0..=last {
        scanner.wrapped().within(activity, activity, "the number of the next activity")?;
        scanner.within(1, 1, format_args!("the mode of activity {activity}"))?;
        project.read_activity(&mut scanner, activity, resources)?;
        scanner.end_line(format_args!("the demands of activity {activity}"))?;
    }
    project.read_capacities(&mut scanner, resources)?;
    scanner.finish(2..=4, "the capacities")?;
    Ok(project.into_problem())
}
