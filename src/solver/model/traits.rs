//! Which features an instance uses. Each search lists those that it knows, so a new one switches it off until it is
//! taught.

use crate::problem::instance::{Instance, NEVER, Objective, Point, Resource, Task, Time};

/// What a problem may have beyond tasks of one mode, releases, finish-to-start links, constant capacities and the
/// makespan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solver) enum Feature {
    Modes,
    Breaks,
    Setups,
    CapacitySteps,
    Deadlines,
    GeneralLinks,
    Cycles,
    OversizedModes,
    /// An objective other than the makespan, in which no order gains by ending later.
    OrderCosts,
}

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
        // These patterns name every field, so that a new one does not compile until it has been given its feature.
        let Instance {
            tasks,
            modes: _,
            demands: _,
            links,
            resources,
            calendars: _,
            orders,
            objective,
            origin: _,
            horizon: _,
        } = instance;
        let Objective { makespan: _, total_tardiness: _, tardy_orders: _, max_tardiness: _, total_flow_time: _ } =
            objective;
        let has_deadline = |Task { modes: _, order: _, start, end, pausable: _, family: _, setup_from: _ }: &Task| {
            start.latest < NEVER || end.latest < NEVER
        };
        let varies = |Resource { capacity: _, steps, setups: _ }: &Resource| !steps.is_empty();
        let peaks: Vec<i64> = resources.iter().map(Resource::peak).collect();
        let mut modes = tasks.iter().flat_map(|task| task.modes.clone());
        Self {
            has_modes: tasks.iter().any(|task| task.modes.len() > 1),
            has_breaks: modes.clone().any(|mode| !instance.calendar_of(mode).is_always_open()),
            has_setups: resources.iter().any(|resource| resource.setups.is_some()),
            has_capacity_steps: resources.iter().any(varies),
            has_deadlines: tasks.iter().any(has_deadline),
            has_general_links: links
                .iter()
                .any(|link| link.from_point != Point::End || link.to_point != Point::Start || link.lag < 0),
            has_cycles: false,
            has_oversized_modes: modes.any(|mode| {
                instance.demands_of(mode).iter().any(|demand| demand.amount > peaks[demand.resource as usize])
            }),
            is_makespan: objective.is_makespan(),
            makespan_floor: orders.iter().map(|order| order.floor).max().unwrap_or(0),
        }
    }

    /// Whether the problem has no feature beyond these.
    pub fn uses_only(&self, known: &[Feature]) -> bool {
        let Self {
            has_modes,
            has_breaks,
            has_setups,
            has_capacity_steps,
            has_deadlines,
            has_general_links,
            has_cycles,
            has_oversized_modes,
            is_makespan,
            makespan_floor: _,
        } = *self;
        let features = [
            (Feature::Modes, has_modes),
            (Feature::Breaks, has_breaks),
            (Feature::Setups, has_setups),
            (Feature::CapacitySteps, has_capacity_steps),
            (Feature::Deadlines, has_deadlines),
            (Feature::GeneralLinks, has_general_links),
            (Feature::Cycles, has_cycles),
            (Feature::OversizedModes, has_oversized_modes),
            (Feature::OrderCosts, !is_makespan),
        ];
        features.iter().all(|(feature, is_used)| !is_used || known.contains(feature))
    }

    /// Whether the problem reads the same backwards in time, and every list of its tasks gives a schedule.
    /// Justification, critical-path moves and left-shift dominance rest on this.
    pub fn is_plain(&self) -> bool {
        self.uses_only(&[Feature::Modes])
    }
}
