//! Patterson's projects (`.rcp`): counts, capacities, then each activity's duration, demands and successors.

use super::Scanner;
use super::project::Project;
use crate::problem::{Error, Problem};

pub(super) fn read(mut scanner: Scanner<'_>) -> Result<Problem, Error> {
    if !scanner.find_numbers() {
        return Err(scanner.ended("a line with the numbers of activities and resources"));
    }
    let activities = scanner.within(1, i64::MAX, "the number of activities")?;
    let resources = scanner.resource_count(0, "the number of resources")?;
    let mut project = Project::default();
    project.read_capacities(&mut scanner, resources)?;
    scanner.end_line(format_args!("the capacities of {resources} resources"))?;
    for activity in 1..=activities {
        project.read_activity(&mut scanner, activity, resources)?;
        for successor in project.read_successors(&mut scanner, activity, (1, activities))? {
            project.link(activity, successor, None);
        }
    }
    scanner.finish(2..=2, format_args!("activity {activities}"))?;
    Ok(project.into_problem())
}
