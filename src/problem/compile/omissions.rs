//! What an instance leaves out that a better schedule might need, and so how far its bounds can be trusted.

use super::Compiled;
use crate::problem::instance::{Instance, NEVER, Point, Time};
use crate::problem::model::Model;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Omission {
    pub what: Omitted,
    /// No schedule that needs it has a smaller objective.
    pub ceiling: i64,
}

/// Ticks are the request's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Omitted {
    /// Shifts that were not unrolled. Leaving breaks out only makes a problem easier, with one exception: pausable work
    /// that must both start early and end late may need a break to stretch it.
    Breaks,
    /// A change at this far tick, such as the end of a break of decades.
    FarChange(Time),
    /// The end, at this tick, of what was meant to be endless. Work waits for it only where there is no other schedule.
    EndlessEnd(Time),
    /// What no longer reach brings in, such as most of a huge number of combinations of members.
    Choices,
}

impl Compiled {
    pub(super) fn omit_unrolled_breaks(&mut self) {
        let until = self.exact[0].1;
        if until < NEVER {
            self.omit(Omitted::Breaks, orders_that_may_stretch(&self.instance, until), until + 1);
        }
    }

    /// Its ceiling holds for every schedule: no order ends before its own work lets it.
    pub(super) fn omit_choices(&mut self, model: &Model) {
        let instance = &self.instance;
        let end_of = |order: usize| {
            let (order, mut free, mut last) = (&model.orders[order], 0, instance.orders[order].floor);
            for index in order.operations.clone() {
                let Some(task) = self.task_of[index as usize].map(|task| &instance.tasks[task as usize]) else {
                    continue;
                };
                let listed = || task.modes.clone().map(|mode| instance.modes[mode as usize].duration).min();
                let work = model.ways.least_work(index).or_else(listed).unwrap_or(0);
                // A window after a fact holds only for the modes that are listed.
                let allowed = self.local(model.first_allowed(&model.operations[index as usize]));
                let end = (allowed.max(free) + work).min(NEVER);
                let is_followed = order.chained && model.operations[index as usize].lots() == 1;
                (free, last) = (if is_followed { end } else { 0 }, last.max(end));
            }
            last
        };
        let least =
            (0..instance.orders.len()).map(|order| share_of_any(instance, order, end_of(order))).fold(NO_SHARE, join);
        self.omissions.push(Omission { what: Omitted::Choices, ceiling: weigh(instance, least) });
    }

    /// Records an omission that is of use only where one of these orders ends at `end` or later.
    pub(super) fn omit(&mut self, what: Omitted, orders: Vec<u32>, end: Time) {
        let ceiling = least_cost_with_late(&self.instance, orders, end);
        self.omissions.extend(ceiling.map(|ceiling| Omission { what, ceiling }));
    }
}

/// What orders add to the regular terms: to the sums, the greatest tardiness and the makespan. It saturates, since an
/// end may lie far past the horizon and overflow has not been ruled out yet.
type Share = (i128, i128, Option<Time>);

const NO_SHARE: Share = (0, 0, None);

fn times(weight: i64, value: i128) -> i128 {
    value.saturating_mul(weight.into())
}

fn join(a: Share, b: Share) -> Share {
    (a.0.saturating_add(b.0), a.1.max(b.1), a.2.max(b.2))
}

fn share(instance: &Instance, order: usize, end: Time) -> Share {
    let (order, weights) = (&instance.orders[order], &instance.objective);
    let tardiness = times(order.weight, (end - order.due).max(0).into());
    let sum = times(weights.total_tardiness, tardiness)
        .saturating_add(times(weights.tardy_orders, times(order.weight, (end > order.due).into())))
        .saturating_add(times(weights.total_flow_time, times(order.weight, (end - order.release).into())));
    (sum, tardiness, Some(end))
}

/// The least, where the order ends no earlier or is left out.
fn share_of_any(instance: &Instance, order: usize, end: Time) -> Share {
    let present = share(instance, order, end);
    instance.plant.reject_costs.get(order as u32).map_or(present, |cost| (present.0.min(cost.into()), 0, None))
}

fn weigh(instance: &Instance, (sum, worst, last): Share) -> i64 {
    let (weights, makespan) = (&instance.objective, last.map_or(0, |last| instance.origin + last));
    let cost = sum
        .saturating_add(times(weights.max_tardiness, worst))
        .saturating_add(times(weights.makespan, makespan.into()));
    cost.saturating_add(instance.plant.sunk_cost.into()).clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

fn least_cost_with_late(instance: &Instance, late: Vec<u32>, end: Time) -> Option<i64> {
    let at_floor = |order: usize| share_of_any(instance, order, instance.orders[order].floor);
    let least = late.first().map(|_| (0..instance.orders.len()).map(at_floor).fold(NO_SHARE, join))?;
    let cost = |order: u32| {
        let order = order as usize;
        let (sum, worst, last) = join(least, share(instance, order, end.max(instance.orders[order].floor)));
        weigh(instance, (sum.saturating_sub(at_floor(order).0), worst, last))
    };
    late.into_iter().map(cost).min()
}

/// Those with work that a break from `after` on could help. Where a break is left out, any other task can keep its
/// start and end earlier, or keep its end and start later.
pub(super) fn orders_that_may_stretch(instance: &Instance, after: Time) -> Vec<u32> {
    let tasks = &instance.tasks;
    let mut starts_early: Vec<bool> = tasks.iter().map(|task| task.start.latest < NEVER).collect();
    let mut ends_late: Vec<bool> = tasks.iter().map(|task| task.end.earliest > 0).collect();
    for link in &instance.links {
        starts_early[link.from as usize] |= link.from_point == Point::Start;
        ends_late[link.to as usize] |= link.to_point == Point::End;
    }
    let limited = || instance.plant.handovers.iter().filter(|handover| handover.has_limit());
    for handover in limited() {
        (starts_early[handover.to as usize], ends_late[handover.from as usize]) = (true, true);
    }
    // A break also stretches a greatest lag in working time.
    let waiting =
        limited().filter(|own| own.lots == 1 || own.calendar != 0).flat_map(|own| orders_at(instance, own.to));
    let pulled = (0..tasks.len()).filter(|&task| starts_early[task] && ends_late[task]).map(|task| &tasks[task]);
    pulled
        .filter(|task| task.pausable && task.end.latest > after)
        .filter_map(|task| task.order)
        .chain(waiting)
        .collect()
}

/// A task's order, or the orders of the tasks that a milestone follows.
fn orders_at(instance: &Instance, task: u32) -> Vec<u32> {
    let sources =
        || instance.links.iter().filter(|link| link.to == task).map(|link| &instance.tasks[link.from as usize]);
    instance.tasks[task as usize]
        .order
        .map_or_else(|| sources().filter_map(|task| task.order).collect(), |order| vec![order])
}
