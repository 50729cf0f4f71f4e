//! What an instance leaves out that a better schedule might need, and so how far its bounds can be trusted.

use super::Compiled;
use crate::problem::instance::{Instance, NEVER, Point, Time};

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
}

impl Compiled {
    pub(super) fn omit_unrolled_breaks(&mut self) {
        let until = self.exact[0].1;
        if until < NEVER {
            self.omit(Omitted::Breaks, orders_that_may_stretch(&self.instance, until), until + 1);
        }
    }

    /// Records an omission that is of use only where one of these orders ends at `end` or later.
    pub(super) fn omit(&mut self, what: Omitted, orders: Vec<u32>, end: Time) {
        let ceiling = least_cost_with_late(&self.instance, orders, end);
        self.omissions.extend(ceiling.map(|ceiling| Omission { what, ceiling }));
    }
}

/// Saturates, since `end` may lie far past the horizon and overflow has not been ruled out yet.
fn least_cost_with_late(instance: &Instance, late: Vec<u32>, end: Time) -> Option<i64> {
    let weights = &instance.objective;
    let times = |weight: i64, value: i128| value.saturating_mul(weight.into());
    let terms = |order: usize, end: Time| {
        let order = &instance.orders[order];
        let tardiness = times(order.weight, (end - order.due).max(0).into());
        let sum = times(weights.total_tardiness, tardiness)
            .saturating_add(times(weights.tardy_orders, times(order.weight, (end > order.due).into())))
            .saturating_add(times(weights.total_flow_time, times(order.weight, (end - order.release).into())));
        (sum, tardiness, end)
    };
    let at_floor = |order: usize| terms(order, instance.orders[order].floor);
    let join = |a: (i128, i128, Time), b: (i128, i128, Time)| (a.0.saturating_add(b.0), a.1.max(b.1), a.2.max(b.2));
    let least = late.first().and_then(|_| (0..instance.orders.len()).map(at_floor).reduce(join))?;
    let cost = |order: u32| {
        let order = order as usize;
        let (sum, worst, last) = join(least, terms(order, end.max(instance.orders[order].floor)));
        sum.saturating_sub(at_floor(order).0)
            .saturating_add(times(weights.max_tardiness, worst))
            .saturating_add(times(weights.makespan, (instance.origin + last).into()))
    };
    late.into_iter().map(cost).min().map(|cost| cost.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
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
    let pulled = (0..tasks.len()).filter(|&task| starts_early[task] && ends_late[task]).map(|task| &tasks[task]);
    pulled.filter(|task| task.pausable && task.end.latest > after).filter_map(|task| task.order).collect()
}
