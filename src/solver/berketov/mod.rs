//! Berketov's depth-first implicit enumeration (2015), in memory linear in the problem.
//!
//! Each step takes the task of the front that can end first, and places it there; on the way back it refuses that place.
//! Of two tasks of 2 and 3 ticks on one machine, the short one is placed at 0. Once refused there, it waits until the long
//! one has taken that place, which gives the other order.
//!
//! Invariant: the path's records describe a set of active schedules, and all those before it in the search are seen or
//! bounded. Valid for core problems only, since only those are sure to have an active optimum. `docs/berketov.md` explains
//! the method and where this departs from the paper.

mod bound;
mod conflict;
mod partial;

use std::ops::ControlFlow;

use partial::Partial;

use super::control::{Meter, NO_SCHEDULE};
use super::model::Model;
use crate::problem::instance::Time;

/// One step of the current path.
enum Record {
    /// x = 1. A dependent record has no alternative worth trying.
    Placed { task: u32, is_dependent: bool },
    /// x = 0, marked. Holds the refusal that it replaced.
    Refused { task: u32, before: Option<Time> },
}

pub(super) fn search(model: &Model, meter: &mut Meter) {
    let coordinator = meter.coordinator;
    let mut partial = Partial::new(model);
    if partial.refresh_front(meter).is_break() {
        return;
    }
    let mut relaxation = bound::Relaxation::new(model);
    let mut path: Vec<Record> = Vec::new();
    while !meter.is_halted() {
        meter.spend(partial.take_work() + relaxation.take_work());
        if partial.front.is_empty() {
            meter.offer(partial.placements.to_vec());
        } else if (coordinator.objective() == NO_SCHEDULE
            || model.makespan_cost(relaxation.bound(&partial)) < coordinator.objective())
            && let Some((task, is_dependent)) = conflict::choose(&mut partial)
        {
            partial.place(task);
            path.push(Record::Placed { task, is_dependent });
            continue;
        }
        if go_back(&mut partial, &mut path, meter).is_break() {
            return;
        }
    }
}

/// Turns the last open record to x = 0, or ends the search: with a proof where there is none.
fn go_back(partial: &mut Partial, path: &mut Vec<Record>, meter: &mut Meter) -> ControlFlow<()> {
    while let Some(record) = path.pop() {
        partial.look_at_clock(meter)?;
        match record {
            Record::Refused { task, before } => partial.refused_at[task] = before,
            Record::Placed { task, is_dependent } => {
                let start = partial.placements[task].start;
                partial.unplace(task);
                if !is_dependent {
                    path.push(Record::Refused { task, before: partial.refused_at[task].replace(start) });
                    return partial.refresh_front(meter);
                }
            }
        }
    }
    meter.coordinator.nothing_beats_incumbent();
    ControlFlow::Break(())
}
