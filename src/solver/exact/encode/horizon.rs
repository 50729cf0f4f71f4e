//! How far the engine's variables must reach.

use crate::problem::instance::{NEVER, Time};
use crate::solver::bounds::PathBound;
use crate::solver::model::{Feature, Model};
use crate::solver::support::TypedIndex;

/// No schedule whose objective is at most `cutoff` needs to end later.
pub(super) fn needed(model: &Model, cutoff: i64) -> Time {
    let (instance, paths) = (model.instance, PathBound::of(model));
    let spare = cutoff.saturating_sub(paths.cost).checked_div(instance.objective.makespan);
    let last_end = spare.map_or(NEVER, |ticks| ticks.min(NEVER) + paths.makespan.unwrap_or(-instance.origin));
    // Helpers do not count for the objective, and facts are not held to the horizon.
    let helpers = instance.tasks.iter().zip(&model.earliest_ends).filter(|(task, _)| task.order.is_none());
    let last_end = helpers.fold(last_end, |latest, (_, &end)| latest.max(end));
    instance.horizon.min(last_end.saturating_add(overhang(model))).max(model.makespan_floor())
}

/// How long after all work a milestone may lie, where what waits for it is left out.
fn overhang(model: &Model) -> Time {
    let (instance, is_helper) = (model.instance, |task: u32| model.instance.tasks[task.index()].order.is_none());
    if !model.traits.uses(Feature::OptionalOrders) {
        return 0;
    }
    let handovers = instance.plant.handovers.iter().filter(|handover| is_helper(handover.to)).map(|_| NEVER);
    let lags = instance.links.iter().filter(|link| is_helper(link.to)).map(|link| link.lag.max(0));
    lags.chain(handovers).fold(0, Time::saturating_add)
}
