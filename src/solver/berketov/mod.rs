//! Berketov's depth-first implicit enumeration (2015), in memory linear in the problem.
//!
//! Valid for core problems only: it searches the active schedules, among which such a problem has an optimum.
//! `docs/berketov.md` explains the method and where this departs from the paper.

mod bound;
mod conflict;
mod partial;

use partial::Partial;

use super::control::{Meter, NO_SCHEDULE};
use super::model::Model;
use crate::problem::instance::Time;

/// One step of the current path.
enum Record {
    /// x = 1. A dependent record has no alternative worth trying.
    Placed { task: usize, is_dependent: bool },
    /// x = 0, marked. Holds the refusal that it replaced.
    Refused { task: usize, before: Option<Time> },
}

pub(super) fn search(model: &Model, meter: &mut Meter) {
    let coordinator = meter.coordinator;
    let mut partial = Partial::new(model);
    let mut relaxation = bound::Relaxation::new(model);
    let mut path: Vec<Record> = Vec::new();
    while !meter.is_halted() {
        meter.spend(partial.take_work() + relaxation.take_work());
        if partial.front.is_empty() {
            meter.offer(partial.placements.clone());
        } else if (coordinator.objective() == NO_SCHEDULE
            || model.makespan_cost(relaxation.bound(&partial)) < coordinator.objective())
            && let Some((task, is_dependent)) = conflict::choose(&mut partial)
        {
            partial.place(task);
            path.push(Record::Placed { task, is_dependent });
            continue;
        }
        if !go_back(&mut partial, &mut path) {
            return coordinator.nothing_beats_incumbent();
        }
    }
}

/// Turns the last open record to x = 0, and says whether there was one.
fn go_back(partial: &mut Partial, path: &mut Vec<Record>) -> bool {
    while let Some(record) = path.pop() {
        match record {
            Record::Refused { task, before } => partial.refused_at[task] = before,
            Record::Placed { task, is_dependent } => {
                let start = partial.placements[task].start;
                partial.unplace(task);
                if !is_dependent {
                    path.push(Record::Refused { task, before: partial.refused_at[task].replace(start) });
                    partial.refresh_front();
                    return true;
                }
            }
        }
    }
    false
}
