//! Which features an instance uses. Each search states the ones under which it is valid.

use crate::problem::instance::{Instance, NEVER, Point, Time};

#[derive(Clone, Copy, Debug)]
pub(in crate::solver) struct Traits {
    pub has_modes: bool,
    pub has_breaks: bool,
    pub has_setups: bool,
    pub has_capacity_steps: bool,
    /// A latest start or a latest end.
    pub has_deadlines: bool,
    /// A link other than finish-to-start with a lag of 0 or more.
    pub has_general_links: bool,
    pub has_cycles: bool,
    /// A mode that needs more than a resource ever has.
    pub has_oversized_modes: bool,
    pub is_makespan: bool,
    pub(super) makespan_floor: Time,
}

impl Traits {
    pub fn of(instance: &Instance) -> Self {
        let peaks: Vec<i64> = instance.resources.iter().map(|resource| resource.peak()).collect();
        let mut modes = instance.tasks.iter().flat_map(|task| task.modes.clone());
        Self {
            has_modes: instance.tasks.iter().any(|task| task.modes.len() > 1),
            has_breaks: modes.clone().any(|mode| !instance.calendar_of(mode).is_always_open()),
            has_setups: instance.resources.iter().any(|resource| resource.setups.is_some()),
            has_capacity_steps: instance.resources.iter().any(|resource| !resource.steps.is_empty()),
            has_deadlines: instance.tasks.iter().any(|task| task.start.latest < NEVER || task.end.latest < NEVER),
            has_general_links: instance
                .links
                .iter()
                .any(|link| link.from_point != Point::End || link.to_point != Point::Start || link.lag < 0),
            has_cycles: false,
            has_oversized_modes: modes.any(|mode| {
                instance.demands_of(mode).iter().any(|demand| demand.amount > peaks[demand.resource as usize])
            }),
            is_makespan: instance.objective.is_makespan(),
            makespan_floor: instance.orders.iter().map(|order| order.floor).max().unwrap_or(0),
        }
    }

    /// Whether the problem reads the same backwards in time, and every list of its tasks gives a schedule.
    /// Justification, critical-path moves and left-shift dominance rest on this.
    pub fn is_plain(&self) -> bool {
        self.is_makespan
            && !(self.has_breaks
                || self.has_setups
                || self.has_capacity_steps
                || self.has_deadlines
                || self.has_general_links
                || self.has_cycles
                || self.has_oversized_modes)
    }
}
