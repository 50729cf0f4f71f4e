//! The weighted sum to minimise. Its values are the request's own: the origin is added back.

use super::{Instance, Placement, Time};

/// Weights, none negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Objective {
    pub makespan: i64,
    pub total_tardiness: i64,
    pub tardy_orders: i64,
    pub max_tardiness: i64,
    pub total_flow_time: i64,
}

impl Objective {
    pub fn counts_lateness(&self) -> bool {
        self.total_tardiness + self.tardy_orders + self.max_tardiness > 0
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

    /// Its share of the terms that are sums over orders. Never falls as `end` grows.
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

    /// The objective where the orders end at these ticks.
    pub fn cost(&self, order_ends: &[Time]) -> i64 {
        self.cost_of(order_ends.iter().copied())
    }

    /// The objective if every order ended at its floor: a bound that needs no proof.
    pub fn least_cost(&self) -> i64 {
        self.cost_of(self.orders.iter().map(|order| order.floor))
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
