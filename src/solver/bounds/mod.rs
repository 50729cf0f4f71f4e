//! Lower bounds from relaxations.

mod assignment;
mod one_machine;
mod packing;
mod refutation;

pub(super) use one_machine::{Job, preemptive_bound};
pub(super) use packing::PackingBound;
pub(crate) use refutation::{Lack, Refutation, Shortage, refute};

use super::control::Meter;
use super::model::{Model, User};
use crate::problem::instance::{Calendar, NEVER, Time};

/// The objective if every task could run as early as its links allow.
pub(super) fn path_bound(model: &Model) -> i64 {
    model.instance.cost(&earliest_order_ends(model))
}

pub(super) fn earliest_order_ends(model: &Model) -> Vec<Time> {
    let instance = model.instance;
    let mut ends: Vec<Time> = instance.orders.iter().map(|order| order.floor).collect();
    for (task, &end) in instance.tasks.iter().zip(&model.earliest_ends) {
        if let Some(order) = task.order {
            ends[order as usize] = ends[order as usize].max(end.min(instance.horizon));
        }
    }
    ends
}

/// Whether some task misses a limit of its own even with every resource to itself.
pub(super) fn has_impossible_task(model: &Model) -> bool {
    let instance = model.instance;
    let peaks: Vec<i64> = instance.resources.iter().map(|resource| resource.peak()).collect();
    let is_oversized =
        |mode: u32| instance.demands_of(mode).iter().any(|demand| demand.amount > peaks[demand.resource as usize]);
    instance.tasks.iter().enumerate().any(|(index, task)| {
        (model.traits.has_oversized_modes && task.modes.clone().all(is_oversized))
            || model.heads[index] > task.start.latest
            || model.earliest_ends[index] > task.end.latest.min(instance.horizon)
    })
}

/// The path bound, with the makespan raised to what each resource's work takes.
pub(super) fn resource_bound(model: &Model, meter: &mut Meter) -> i64 {
    let instance = model.instance;
    let mut makespan = 0;
    for (resource, users) in instance.resources.iter().zip(model.users.iter()) {
        let mut jobs: Vec<Job> = users
            .chunk_by(|a, b| a.task == b.task)
            .filter(|modes| modes.len() == instance.tasks[modes[0].task as usize].modes.len())
            .map(|modes| {
                let task = modes[0].task as usize;
                let energies = modes
                    .iter()
                    .map(|user| i128::from(user.amount) * i128::from(instance.modes[user.mode as usize].duration));
                Job { head: model.heads[task], energy: energies.min().unwrap_or(0), tail: model.tails[task] }
            })
            .collect();
        meter.spend(60 * users.len());
        makespan = makespan.max(preemptive_bound(&mut jobs, resource.peak()));
        if let Some(calendar) = common_breaks(model, users) {
            // The same on a clock that stands still during breaks. A tail has no fixed length there, so it counts as 0.
            jobs.retain(|job| job.tail >= 0);
            let zero = calendar.clock(0);
            jobs.iter_mut().for_each(|job| (job.head, job.tail) = (calendar.clock(job.head) - zero, 0));
            makespan = makespan.max(calendar.first_at(zero + preemptive_bound(&mut jobs, resource.peak())));
        }
        if meter.is_halted() {
            break;
        }
    }
    with_makespan(model, makespan)
}

/// The calendar that all of a resource's users have, if it has breaks.
fn common_breaks<'a>(model: &'a Model, users: &[User]) -> Option<&'a Calendar> {
    let calendar_of = |user: &User| model.instance.modes[user.mode as usize].calendar;
    let first = calendar_of(users.first()?);
    let calendar = &model.instance.calendars[first as usize];
    (!calendar.is_always_open() && users.iter().all(|user| calendar_of(user) == first)).then_some(calendar)
}

/// A stronger bound where tasks have alternatives or resources have breaks, at the cost of some milliseconds.
pub(super) fn assignment_bound(model: &Model, meter: &mut Meter) -> Option<i64> {
    let applies = model.instance.objective.makespan > 0 && (model.traits.has_modes || model.traits.has_breaks);
    applies.then(|| with_makespan(model, assignment::makespan_bound(model, meter)))
}

fn with_makespan(model: &Model, makespan: Time) -> i64 {
    let (instance, ends) = (model.instance, earliest_order_ends(model));
    let by_paths = ends.iter().copied().max().unwrap_or(NEVER);
    instance.cost(&ends) + instance.objective.makespan * (makespan.min(instance.horizon) - by_paths).max(0)
}
