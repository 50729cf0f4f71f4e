//! What a plant has beyond tasks, links and capacities. Each table is empty where the problem does not need it.
//!
//! A mode here is one *way* to do an operation: a mode of the request with a member for each of its groups.

use super::{Column, Handover, Instance, ListColumn, Moves, NEVER, Terms, Time, Window};

#[derive(Clone, Debug, Default)]
pub(crate) struct Plant {
    pub materials: Vec<Material>,
    /// By mode, each material once.
    pub flows: ListColumn<Flow>,
    /// By mode, each topic once.
    pub agreements: ListColumn<Agreement>,
    /// By mode, on resources that it holds and that have [`Setups`](super::Setups).
    pub own_setups: ListColumn<OwnSetup>,
    /// By mode: where it may start, within its task's window. A move or a lot from a fact leaves this.
    pub starts: Column<Option<Window>>,
    /// By mode: its share of `total_cost`. Not negative.
    pub costs: Column<i64>,
    /// By task: whose start lets go of the blocking resources that it holds. A plain link keeps that after its end.
    pub followers: Column<Option<u32>>,
    /// Each has a plain link from its `from` to its `to` beside it, which it implies. So whatever reads only the
    /// links sees a relaxation, and the order in which to list tasks.
    pub handovers: Vec<Handover>,
    pub moves: Moves,
    /// By task: where the last plan started it. May be negative.
    pub planned_starts: Column<Option<Time>>,
    /// By mode: whether it differs from the mode or the members that were planned.
    pub departures: Column<bool>,
    /// By order: what it costs to leave it out, where it may be. Such an order has no fact and no pinned task.
    pub reject_costs: Column<Option<i64>>,
    /// (order, another that must be in the schedule if it is). Only where the second may be left out.
    pub prerequisites: Vec<(u32, u32)>,
    /// By task: the order with which a milestone is left out.
    pub owners: Column<Option<u32>>,
    /// By order, where it is not its weight.
    pub earliness_weights: Column<Option<i64>>,
    /// By order: the first start of its facts.
    pub first_facts: Column<Option<Time>>,
    /// What facts add to `total_cost`, `total_shift` and `moved_operations`.
    pub fact_terms: Terms,
    /// The costs of the orders that no schedule can have, and that are not among the instance's.
    pub sunk_cost: i64,
}

/// Amounts are whole, and all of one material together stay below 2⁶².
#[derive(Clone, Debug, Default)]
pub(crate) struct Material {
    /// There before tick 0.
    pub stock: i64,
    /// (tick, amount), by rising tick from 0 on. What facts will give is among them.
    pub supplies: Vec<(Time, i64)>,
}

impl Material {
    /// The stock with all supplies.
    pub fn total(&self) -> i64 {
        self.stock + self.supplies.iter().map(|supply| supply.1).sum::<i64>()
    }
}

/// What a mode takes of a material at its start, and gives at its end. Neither is negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flow {
    pub material: u32,
    pub taken: i64,
    pub given: i64,
}

/// All modes in a schedule that speak of one topic have the same value: an order's member of a sticky group, or its
/// routing under `same_mode`. Topics are numbered from 0, and each belongs to one order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Agreement {
    pub topic: u32,
    pub value: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OwnSetup {
    pub resource: u32,
    pub ticks: Time,
}

/// A setter's work: the setup of `resource` before `task`, or before the load that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Changeover {
    pub resource: u32,
    pub start: Time,
    pub end: Time,
    pub task: u32,
}

/// What a schedule says beside its placements.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extras {
    /// One for each setup of at least a tick on a resource whose setups have demands, in any order.
    pub changeovers: Vec<Changeover>,
    /// By order. The placements of its tasks then mean nothing, but their modes are the tasks' own.
    pub left_out: Column<bool>,
}

impl Plant {
    pub fn topics(&self) -> usize {
        self.agreements.items().iter().map(|agreement| agreement.topic as usize + 1).max().unwrap_or(0)
    }

    pub fn start_window(&self, mode: u32) -> Window {
        self.starts.get(mode).unwrap_or(Window { earliest: 0, latest: NEVER })
    }
}

impl Instance {
    /// The order with which a task is left out.
    pub fn owner(&self, task: u32) -> Option<u32> {
        self.tasks[task as usize].order.or(self.plant.owners.get(task))
    }

    pub fn is_optional(&self, task: u32) -> bool {
        self.owner(task).is_some_and(|order| self.plant.reject_costs.get(order).is_some())
    }

    /// A task that is not present holds nothing, and no link, window or handover of it counts.
    pub fn is_present(&self, task: u32, extras: &Extras) -> bool {
        extras.left_out.is_empty() || self.owner(task).is_none_or(|order| !extras.left_out.get(order))
    }

    /// The one batch resource that a mode may hold.
    pub fn oven_of(&self, mode: u32) -> Option<u32> {
        let mut resources = self.demands_of(mode).iter().map(|demand| demand.resource);
        resources.find(|&resource| self.resources[resource as usize].batch)
    }
}
