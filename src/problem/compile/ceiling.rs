//! How far a bound can be trusted that was proved with shifts unrolled for a while only.
//!
//! Leaving breaks out only makes a problem easier, with one exception. Pausable work that must both start early and
//! end late may need a break to stretch it, and the right break may be among those left out.

use super::{Compiled, Reach};
use crate::problem::instance::{Instance, NEVER, Point, Time};

impl Compiled {
    /// No schedule that needs a break beyond `reach` has a smaller objective. `None` where no schedule needs one.
    pub fn ceiling(&self, reach: Reach) -> Option<i64> {
        if reach.until == NEVER || reach.is_final {
            return None;
        }
        let instance = &self.instance;
        // Past the horizon a cost could overflow, and an earlier end only lowers the ceiling.
        let beyond = (self.local(reach.until) + 1).min(instance.horizon);
        let floors: Vec<Time> = instance.orders.iter().map(|order| order.floor).collect();
        let (least, weights) = (instance.cost(&floors), &instance.objective);
        let last = floors.iter().copied().max()?;
        let worst = instance.orders.iter().map(|order| order.weighted_tardiness(order.floor)).max()?;
        let cost_with_late = |order: u32| {
            let order = &instance.orders[order as usize];
            let end = beyond.max(order.floor);
            least
                + (order.cost(weights, end) - order.cost(weights, order.floor))
                + weights.max_tardiness * (order.weighted_tardiness(end) - worst).max(0)
                + weights.makespan * (end - last).max(0)
        };
        orders_that_may_stretch(instance).map(cost_with_late).min()
    }
}

/// Where a break is left out, any other task can keep its start and end earlier, or keep its end and start later.
fn orders_that_may_stretch(instance: &Instance) -> impl Iterator<Item = u32> {
    let tasks = &instance.tasks;
    let mut starts_early: Vec<bool> = tasks.iter().map(|task| task.start.latest < NEVER).collect();
    let mut ends_late: Vec<bool> = tasks.iter().map(|task| task.end.earliest > 0).collect();
    for link in &instance.links {
        starts_early[link.from as usize] |= link.from_point == Point::Start;
        ends_late[link.to as usize] |= link.to_point == Point::End;
    }
    let pulled = (0..tasks.len()).filter(move |&task| starts_early[task] && ends_late[task]).map(|task| &tasks[task]);
    pulled.filter(|task| task.pausable).filter_map(|task| task.order)
}
