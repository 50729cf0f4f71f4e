//! The weighted sum to minimise. Its values are the request's own: the origin is added back.

use super::{Instance, Placement, Term, Terms, Time};

/// Weights, none negative.
pub(crate) type Objective = Terms;

impl Objective {
    pub fn counts_lateness(&self) -> bool {
        self.total_tardiness + self.tardy_orders + self.max_tardiness > 0
    }

    /// Whether only the orders' ends count, and none gains by ending later.
    pub fn is_regular(&self) -> bool {
        Term::ALL.iter().all(|&term| term.is_regular() || self[term] == 0)
    }

    /// Whether nothing but the makespan counts.
    pub fn is_makespan(&self) -> bool {
        self.makespan > 0 && *self == Self { makespan: self.makespan, ..Self::default() }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Order {
    /// Where its flow time starts; may be negative.
    pub release: Time,
    /// [`NEVER`](super::NEVER) where it has none.
    pub due: Time,
    /// Not negative.
    pub weight: i64,
    /// It ends no earlier: the last end of its facts, or 0 where it has a task.
    pub floor: Time,
}

impl Order {
    pub fn weighted_tardiness(&self, end: Time) -> i64 {
        self.weight * (end - self.due).max(0)
    }

    /// How late it could end in place of `end` without raising a regular term, where none may end after `last_end`.
    #[inline]
    pub fn free_end(&self, objective: &Objective, end: Time, last_end: Time) -> Time {
        match self.weight {
            1.. if objective.total_flow_time > 0 => end,
            1.. if objective.counts_lateness() => self.due.min(last_end).max(end),
            _ => last_end,
        }
    }

    /// Its share of the regular terms that are sums over orders. Never falls as `end` grows.
    pub fn cost(&self, objective: &Objective, end: Time) -> i64 {
        objective.total_tardiness * self.weighted_tardiness(end)
            + objective.tardy_orders * self.weight * i64::from(end > self.due)
            + objective.total_flow_time * self.weight * (end - self.release)
    }
}

impl Instance {
    pub fn order_ends(&self, placements: &[Placement]) -> Vec<Time> {
        let mut ends: Vec<Time> = self.orders.iter().map(|order| order.floor).collect();
        for (task, placement) in self.tasks.iter().zip(placements) {
            if let Some(order) = task.order {
                ends[order as usize] = ends[order as usize].max(placement.end);
            }
        }
        ends
    }

    /// Whether [`Self::cost`] is the whole objective.
    pub fn is_costed_by_ends(&self) -> bool {
        self.objective.is_regular() && self.plant.reject_costs.is_empty() && self.plant.sunk_cost == 0
    }

    /// The regular terms of the objective where all orders are present and end at these ticks. The other terms are
    /// never negative.
    pub fn cost(&self, order_ends: &[Time]) -> i64 {
        self.cost_of(order_ends.iter().copied())
    }

    /// A bound that needs no proof: every order ends at its floor, or is left out where that is cheaper.
    pub fn least_cost(&self) -> i64 {
        let (mut sum, mut worst, mut last) = (self.plant.sunk_cost, 0, None);
        for (order, index) in self.orders.iter().zip(0..) {
            let (cost, rejection) = (order.cost(&self.objective, order.floor), self.plant.reject_costs.get(index));
            sum += rejection.map_or(cost, |rejection| cost.min(rejection));
            if rejection.is_none() {
                (worst, last) = (worst.max(order.weighted_tardiness(order.floor)), last.max(Some(order.floor)));
            }
        }
        sum + self.objective.max_tardiness * worst + self.objective.makespan * last.map_or(0, |end| self.origin + end)
    }

    #[inline]
    pub fn cost_of(&self, order_ends: impl Iterator<Item = Time>) -> i64 {
        let (mut sum, mut worst, mut last) = (0, 0, None);
        for (order, end) in self.orders.iter().zip(order_ends) {
            last = last.max(Some(end));
            sum += order.cost(&self.objective, end);
            worst = worst.max(order.weighted_tardiness(end));
        }
        let makespan = last.map_or(0, |end| self.origin + end);
        sum + self.objective.max_tardiness * worst + self.objective.makespan * makespan
    }
}
