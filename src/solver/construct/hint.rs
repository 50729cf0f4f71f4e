//! Schedules from a hint, which may be partial or stale.

use super::serial;
use crate::problem::instance::{Placement, Time};
use crate::solver::Hint;
use crate::solver::control::Meter;
use crate::solver::model::{Model, Ready, is_feasible};

/// Offers the hint as it is; or else repaired, with tasks as late as hinted, and then as early as they can go.
/// Says whether any of those was feasible.
pub(in crate::solver) fn from_hint(model: &Model, hints: &[Option<Hint>], meter: &mut Meter) -> bool {
    if hints.is_empty() {
        return false;
    }
    let literal = as_placements(model, hints);
    if is_feasible(model, &literal) {
        meter.offer(literal);
        return true;
    }
    let list = model.list_by(|task| hints[task].map_or((literal[task].start, true), |hint| (hint.start, false)));
    let mut is_repaired = false;
    for keeps_starts in [true, false] {
        let wish =
            |task: usize| hints[task].map(|hint| Hint { start: if keeps_starts { hint.start } else { 0 }, ..hint });
        is_repaired |= serial(model, &list, wish, meter).is_some_and(|placements| meter.offer_if_feasible(placements));
    }
    is_repaired
}

/// A task without a hint goes as early as its links allow. Resources are not looked at.
fn as_placements(model: &Model, hints: &[Option<Hint>]) -> Vec<Placement> {
    let mut placements = vec![Placement::default(); model.len()];
    for &task in &model.topological {
        let task = task as usize;
        let mut ready = model.released(task);
        for link in model.incoming[task].iter().filter(|link| model.leads(link)) {
            ready.raise(link.to_point, placements[link.from as usize].at(link.from_point) + link.lag);
        }
        let within_horizon = |start: Time| start.clamp(0, model.instance.horizon.max(0));
        let ready = hints[task].map_or(ready, |hint| Ready { start: within_horizon(hint.start), end: 0 });
        let mode = hints[task].and_then(|hint| hint.mode).unwrap_or(model.instance.tasks[task].modes.start);
        placements[task] = model.earliest_run(task, mode, ready);
    }
    placements
}
