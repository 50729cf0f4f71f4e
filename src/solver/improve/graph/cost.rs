//! What a timing of the graph costs.

use super::nodes::{Run, Sequences};
use super::shop::NodeId;
use crate::problem::instance::Time;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Cost {
    /// The terms that are sums over orders.
    pub sum: i64,
    pub makespan: Time,
    /// The greatest weighted tardiness.
    pub worst: i64,
    /// Ticks by which deadlines are missed.
    pub violation: i64,
}

impl<const H: usize> Sequences<'_, H> {
    /// What one node adds to each part of the cost.
    #[inline(always)]
    pub fn share(&self, id: NodeId, run: Run) -> Cost {
        let (spec, instance) = (&self.shop.specs[id], self.shop.model.instance);
        let late = (Time::from(run.start) - Time::from(spec.latest_start))
            .max(Time::from(run.end) - Time::from(spec.latest_end));
        let Some(order) = spec.ends_order else { return Cost { violation: late.max(0), ..Cost::default() } };
        // Past the horizon a cost could overflow; such a timing is refused.
        let (order, end) = (&instance.orders[order as usize], Time::from(run.end).min(instance.horizon));
        Cost {
            sum: order.cost(&instance.objective, end),
            makespan: end,
            worst: order.weighted_tardiness(end),
            violation: late.max(0),
        }
    }

    /// The whole cost, from the runs of these nodes, which must include every priced one.
    pub fn total(&self, priced: &[NodeId]) -> Cost {
        let instance = self.shop.model.instance;
        let done =
            instance.orders.iter().zip(&self.shop.last_nodes).filter(|(_, node)| node.is_none()).map(|(order, _)| {
                Cost {
                    sum: order.cost(&instance.objective, order.floor),
                    makespan: order.floor,
                    worst: order.weighted_tardiness(order.floor),
                    violation: 0,
                }
            });
        priced.iter().map(|&id| self.share(id, self.nodes[id].run)).chain(done).fold(Cost::default(), |total, own| {
            Cost {
                sum: total.sum + own.sum,
                makespan: total.makespan.max(own.makespan),
                worst: total.worst.max(own.worst),
                violation: total.violation + own.violation,
            }
        })
    }

    /// Without what the origin adds to the makespan.
    #[inline(always)]
    pub fn objective(&self, cost: Cost) -> i64 {
        let weights = &self.shop.model.instance.objective;
        cost.sum + weights.makespan * cost.makespan + weights.max_tardiness * cost.worst
    }
}
