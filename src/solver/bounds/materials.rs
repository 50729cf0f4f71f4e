//! What follows from how much of each material there is, and when it comes.

use std::cmp::Reverse;

use crate::problem::instance::{Flow, Instance, Time};
use crate::solver::model::Model;
use crate::solver::support::TypedIndex;

/// For each material that a task touches, the least that `amount` gives for any of its modes.
fn least_flows(instance: &Instance, task: u32, amount: fn(&Flow) -> i64) -> Vec<(u32, i64)> {
    let modes = instance.tasks[task.index()].modes.clone();
    let flows = modes.clone().flat_map(|mode| instance.plant.flows.get(mode));
    let mut amounts: Vec<(u32, i64)> = flows.map(|flow| (flow.material, amount(flow))).collect();
    amounts.sort_unstable();
    let least = |all: &[(u32, i64)]| (all[0].0, if all.len() < modes.len() { all[0].1.min(0) } else { all[0].1 });
    amounts.chunk_by(|a, b| a.0 == b.0).map(least).collect()
}

/// Whether a material runs out in the end, whatever is chosen.
pub(super) fn is_any_short(instance: &Instance) -> bool {
    let mut left: Vec<i64> = instance.plant.materials.iter().map(|material| material.total()).collect();
    for task in (0..instance.tasks.len() as u32).take_while(|_| !instance.plant.flows.is_empty()) {
        for (material, used) in least_flows(instance, task, |flow| flow.taken - flow.given) {
            left[material.index()] -= if instance.is_optional(task) { used.min(0) } else { used };
        }
    }
    left.iter().any(|&left| left < 0)
}

/// Of the tasks that have at least some time to go from their start, the last starts when there is enough for all.
pub(super) fn makespan_bound(model: &Model) -> Time {
    let mut takers = Vec::new();
    for task in (0..model.len() as u32).filter(|&task| model.bounds_makespan(task)) {
        let to_go = model.shortest[task.index()] + model.tails[task.index()];
        let flows = least_flows(model.instance, task, |flow| flow.taken).into_iter().filter(|flow| flow.1 > 0);
        takers.extend(flows.map(|(material, taken)| (material, Reverse(to_go), taken)));
    }
    takers.sort_unstable();
    let mut bound = 0;
    for takers in takers.chunk_by(|a, b| a.0 == b.0) {
        let mut total = 0;
        for &(material, Reverse(to_go), taken) in takers {
            total += taken;
            bound = bound.max(model.deliveries.first_with(material, total).unwrap_or(0) + to_go);
        }
    }
    bound
}
