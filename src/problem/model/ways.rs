//! What a way to do an operation has beyond its work and its demands.

use super::{Model, Operation};
use crate::problem::instance::{Column, Flow, ListColumn, OwnSetup, Time};

/// By index into [`Model::modes`]. Each table is empty where the problem does not need it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ways {
    /// Sorted by group. Work of duration 0 has none.
    pub assigned: ListColumn<Assignment>,
    /// Sorted by resource, each on one that it holds.
    pub own_setups: ListColumn<OwnSetup>,
    /// Sorted by material, in its whole units. A fact's are those of its mode, whether they are still to come or not.
    pub flows: ListColumn<Flow>,
    /// Its share of `total_cost`.
    pub costs: Column<i64>,
    /// Under `same_mode`: a number for its mode's id, which holds within its order.
    pub routings: Column<Option<u32>>,
    /// The operations with so many combinations of members that only some are listed, by rising index. Each has the
    /// least work that any combination could take.
    pub abridged: Vec<(u32, Time)>,
}

/// The resource that stands for a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Assignment {
    pub group: u32,
    pub member: u32,
}

impl Ways {
    /// Adds a way of another model, as the last.
    pub(super) fn copy(&mut self, from: &Self, mode: u32, own: u32) {
        let Self { assigned, own_setups, flows, costs, routings, abridged: _ } = from;
        assigned.get(mode).iter().for_each(|&item| self.assigned.push(own, item));
        own_setups.get(mode).iter().for_each(|&item| self.own_setups.push(own, item));
        flows.get(mode).iter().for_each(|&item| self.flows.push(own, item));
        self.costs.set(own, costs.get(mode));
        self.routings.set(own, routings.get(mode));
    }

    /// Where only some of the operation's ways are listed: the least work of any.
    pub fn least_work(&self, operation: u32) -> Option<Time> {
        self.abridged.binary_search_by_key(&operation, |&(known, _)| known).ok().map(|at| self.abridged[at].1)
    }
}

impl Model {
    pub fn assigned_of(&self, mode: u32) -> &[Assignment] {
        self.ways.assigned.get(mode)
    }

    pub fn own_setups_of(&self, mode: u32) -> &[OwnSetup] {
        self.ways.own_setups.get(mode)
    }

    pub fn flows_of(&self, mode: u32) -> &[Flow] {
        self.ways.flows.get(mode)
    }

    pub fn cost_of(&self, mode: u32) -> i64 {
        self.ways.costs.get(mode)
    }

    pub fn routing_of(&self, mode: u32) -> Option<u32> {
        self.ways.routings.get(mode)
    }

    /// The operation's ways that have this mode, if one is given, and at least these members.
    pub fn ways_with<'a>(
        &'a self,
        operation: &Operation,
        position: Option<u32>,
        assigned: &'a [Assignment],
    ) -> impl Iterator<Item = u32> + use<'a> {
        operation.modes.clone().filter(move |&mode| {
            position.is_none_or(|position| self.modes[mode as usize].position == position)
                && assigned.iter().all(|wanted| self.assigned_of(mode).contains(wanted))
        })
    }

    /// The one batch resource that a mode may hold.
    pub fn oven_of(&self, mode: u32) -> Option<u32> {
        let mut held = self.demands_of(mode).iter().map(|demand| demand.resource);
        held.find(|&resource| self.resources[resource as usize].batch)
    }
}
