//! Which features an instance uses. Each search lists those that it knows, so a new one switches it off until it is
//! taught.

use crate::problem::instance::{Instance, NEVER, Plant, Point, Resource, Task, Term, Time};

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
    /// An objective other than the makespan.
    OrderCosts,
    Materials,
    Agreements,
    Blocking,
    Ovens,
    Setters,
    OwnSetups,
    Tools,
    Handovers,
    ModeWindows,
    /// Also where an order is left out of every schedule, and only its cost remains.
    OptionalOrders,
    Earliness,
    LeadTime,
    SetupTime,
    ModeCosts,
    Shift,
    MovedOperations,
}

impl Feature {
    fn bit(self) -> u32 {
        1 << self as u32
    }

    /// What it takes to know a term, beyond [`Self::OrderCosts`].
    fn of_term(term: Term) -> Option<Self> {
        match term {
            Term::Makespan | Term::TotalTardiness | Term::TardyOrders | Term::MaxTardiness | Term::TotalFlowTime => {
                None
            }
            Term::TotalEarliness => Some(Self::Earliness),
            Term::TotalLeadTime => Some(Self::LeadTime),
            Term::TotalSetupTime => Some(Self::SetupTime),
            Term::TotalCost => Some(Self::ModeCosts),
            Term::TotalShift => Some(Self::Shift),
            Term::MovedOperations => Some(Self::MovedOperations),
        }
    }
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
    /// The features from [`Feature::Materials`] on, a bit each.
    plant: u32,
    pub(super) makespan_floor: Time,
}

/// The features of the plant model that an instance uses, a bit each.
fn plant_features(instance: &Instance) -> u32 {
    // These patterns name every field, so that a new one does not compile until it has been given its feature.
    let Plant {
        materials: _,
        flows,
        agreements,
        own_setups,
        starts,
        costs: _,
        followers: _,
        handovers,
        moves: _,
        planned_starts: _,
        departures: _,
        reject_costs,
        prerequisites: _,
        owners: _,
        earliness_weights: _,
        first_facts: _,
        fact_terms: _,
        sunk_cost,
    } = &instance.plant;
    let of_resources = instance.resources.iter().flat_map(|resource| {
        let Resource { capacity: _, steps: _, setups, blocking, batch, held_in_setup } = resource;
        [
            (Feature::Setters, setups.as_ref().is_some_and(|setups| setups.are_staffed())),
            (Feature::Blocking, *blocking),
            (Feature::Ovens, *batch),
            (Feature::Tools, *held_in_setup),
        ]
    });
    let of_terms = Term::ALL.iter().filter_map(|&term| Some((Feature::of_term(term)?, instance.objective[term] > 0)));
    let of_tables = [
        (Feature::Materials, !flows.is_empty()),
        (Feature::Agreements, !agreements.is_empty()),
        (Feature::OwnSetups, !own_setups.is_empty()),
        (Feature::ModeWindows, !starts.is_empty()),
        (Feature::Handovers, !handovers.is_empty()),
        (Feature::OptionalOrders, !reject_costs.is_empty() || *sunk_cost != 0),
    ];
    let used = of_resources.chain(of_terms).chain(of_tables).filter(|&(_, is_used)| is_used);
    used.fold(0, |bits, (feature, _)| bits | feature.bit())
}

/// Whether an instance uses a feature from [`Feature::Materials`] on. It takes no pass over the tasks.
pub(in crate::solver) fn is_plant(instance: &Instance) -> bool {
    plant_features(instance) != 0
}

/// Whether it uses none of those features but these.
pub(in crate::solver) fn plant_uses_only(instance: &Instance, known: &[Feature]) -> bool {
    known.iter().fold(plant_features(instance), |bits, feature| bits & !feature.bit()) == 0
}

impl Traits {
    pub fn of(instance: &Instance) -> Self {
        let Instance {
            tasks,
            modes: _,
            demands: _,
            links,
            resources,
            calendars: _,
            orders,
            objective,
            plant: _,
            origin: _,
            horizon: _,
        } = instance;
        let has_deadline = |Task { modes: _, order: _, start, end, pausable: _, family: _, setup_from: _ }: &Task| {
            start.latest < NEVER || end.latest < NEVER
        };
        let peaks: Vec<i64> = resources.iter().map(Resource::peak).collect();
        let mut modes = tasks.iter().flat_map(|task| task.modes.clone());
        Self {
            has_modes: tasks.iter().any(|task| task.modes.len() > 1),
            has_breaks: modes.clone().any(|mode| !instance.calendar_of(mode).is_always_open()),
            has_setups: resources.iter().any(|resource| resource.setups.is_some()),
            has_capacity_steps: resources.iter().any(|resource| !resource.steps.is_empty()),
            has_deadlines: tasks.iter().any(has_deadline),
            has_general_links: links
                .iter()
                .any(|link| link.from_point != Point::End || link.to_point != Point::Start || link.lag < 0),
            has_cycles: false,
            has_oversized_modes: modes.any(|mode| {
                instance.demands_of(mode).iter().any(|demand| demand.amount > peaks[demand.resource as usize])
            }),
            is_makespan: objective.is_makespan() && instance.is_costed_by_ends(),
            plant: plant_features(instance),
            makespan_floor: orders.iter().map(|order| order.floor).max().unwrap_or(0),
        }
    }

    fn bits(&self) -> u32 {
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
            plant,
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
        features.iter().fold(plant, |bits, &(feature, is_used)| if is_used { bits | feature.bit() } else { bits })
    }

    #[inline]
    pub fn uses(&self, feature: Feature) -> bool {
        self.bits() & feature.bit() != 0
    }

    /// Whether the problem has no feature beyond these.
    pub fn uses_only(&self, known: &[Feature]) -> bool {
        known.iter().fold(self.bits(), |bits, feature| bits & !feature.bit()) == 0
    }

    /// Whether it has a feature from [`Feature::Materials`] on.
    pub fn is_plant(&self) -> bool {
        self.plant != 0
    }

    /// Whether a setup may be more than open time between the end of one task and the start of the next, by their
    /// families.
    pub fn has_more_than_family_setups(&self) -> bool {
        use Feature::*;
        [Blocking, Ovens, Setters, OwnSetups, Tools].into_iter().any(|feature| self.uses(feature))
    }

    /// Whether the problem reads the same backwards in time, and every list of its tasks gives a schedule.
    /// Justification, critical-path moves and left-shift dominance rest on this.
    pub fn is_plain(&self) -> bool {
        self.uses_only(&[Feature::Modes])
    }
}
