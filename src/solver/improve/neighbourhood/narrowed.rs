//! A neighbourhood of a plant's schedule: the whole instance, with less left to choose.
//!
//! Nothing is cut away or numbered anew, so every rule and term stays as it is, and each of its schedules is one of the
//! whole at the same cost. The price is that a step takes longer the larger the plant is.

use super::chains;
use super::part::Role;
use crate::problem::instance::{Instance, Placement, Window};
use crate::solver::Solution;
use crate::solver::model::Model;
use crate::solver::support::{Random, TypedIndex};

/// The placements, with each order that is left out at the start of some task, where a neighbourhood may take it up.
pub(super) fn with_absent_orders(instance: &Instance, solution: &Solution, random: &mut Random) -> Vec<Placement> {
    let mut placements = solution.placements.clone();
    if !solution.extras.left_out.is_empty() {
        let ticks: Vec<_> = instance.orders.iter().map(|_| random.pick(&solution.placements).start).collect();
        for (run, task) in placements.iter_mut().zip(0..).filter(|it| !instance.is_present(it.1, &solution.extras)) {
            run.start = instance.owner(task).map_or(0, |order| ticks[order.index()]);
            run.end = run.start;
        }
    }
    placements
}

/// An order with a free task may come or go. The others stay as they are.
pub(super) fn narrow(model: &Model, solution: &Solution, roles: &[Role]) -> Instance {
    let (whole, Solution { placements, extras, .. }) = (model.instance, solution);
    let (mut instance, mut is_open) = (whole.clone(), vec![false; whole.orders.len()]);
    let free = roles.iter().zip(0..).filter(|it| *it.0 == Role::Free);
    free.filter_map(|(_, task)| whole.owner(task)).for_each(|order| is_open[order.index()] = true);
    for (&is_open, order) in is_open.iter().zip(0..) {
        if !is_open && !extras.left_out.get(order) {
            instance.plant.reject_costs.set(order, None);
        }
    }
    for (((task, run), &role), index) in instance.tasks.iter_mut().zip(placements).zip(roles).zip(0..) {
        if !whole.is_present(index, extras) {
            if whole.owner(index).is_some_and(|order| !is_open[order.index()]) {
                (task.modes, task.start.latest) = (run.mode..run.mode + 1, -1);
            }
        } else if role != Role::Free {
            task.modes = run.mode..run.mode + 1;
            if role != Role::Chained {
                task.start = Window { earliest: run.start, latest: run.start };
            }
        }
    }
    for (resource, visits) in whole.resources.iter().zip(whole.visits(placements, extras, |_| true)) {
        let chained = visits.iter().filter(|visit| roles[visit.task.index()] == Role::Chained);
        let chained = chained.map(|visit| (visit.run, visit.task, visit.amount));
        if resource.batch {
            chains::pass_oven(&chained.collect::<Vec<_>>(), &mut instance.links);
        } else {
            chains::pass_units(resource.peak(), chained, &mut instance.links);
        }
    }
    instance
}
