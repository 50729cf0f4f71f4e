//! Groups, materials and moves.

use rustc_hash::FxHashMap;

use super::{Assignment, Model, OpenTicks, Opening, Operation};
use crate::problem::instance::{Flow, NEVER, Time};
use crate::problem::{Decimal, Error};

#[derive(Clone, Debug, Default)]
pub(crate) struct ResourceGroup {
    /// In the request's order, each once.
    pub members: Vec<u32>,
    pub sticky: bool,
}

/// Amounts are whole numbers of its smallest unit, and all of them together stay below 2⁶¹.
#[derive(Clone, Debug, Default)]
pub(crate) struct Material {
    /// The smallest unit is 1 at this decimal place.
    pub decimals: u32,
    pub stock: i64,
    /// (tick, amount), in the request's order.
    pub supplies: Vec<(Time, i64)>,
}

impl Material {
    /// An amount as the request counts it.
    pub fn decimal(&self, amount: i64) -> Decimal {
        Decimal::scaled(amount.into(), self.decimals)
    }
}

/// What an order's latest facts decide for the rest of its work.
#[derive(Clone, Debug, Default)]
pub(crate) struct Kept {
    /// Under `same_mode`.
    pub routing: Option<u32>,
    /// Of sticky groups.
    pub members: Vec<Assignment>,
}

/// One end of a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Site {
    Anywhere,
    Resource(u32),
    Group(u32),
}

/// The longest duration that is given for each pair of ends.
pub(crate) type Moves = FxHashMap<(Site, Site), Time>;

impl Model {
    /// The resources that an end names.
    pub fn resources_at<'s>(&'s self, site: &'s Site) -> &'s [u32] {
        match site {
            Site::Anywhere => &[],
            Site::Resource(resource) => std::slice::from_ref(resource),
            Site::Group(group) => &self.groups[*group as usize].members,
        }
    }

    /// For each material that the operation may take or give: the least and the most among its allowed modes.
    pub fn flow_limits(&self, operation: &Operation) -> Vec<(Flow, Flow)> {
        let modes = operation.allowed_modes();
        let mut flows: Vec<Flow> = modes.clone().flat_map(|mode| self.flows_of(mode)).copied().collect();
        flows.sort_unstable_by_key(|flow| flow.material);
        let limits = |same: &[Flow]| {
            let fold = |first: Flow, pick: fn(i64, i64) -> i64| {
                same.iter().fold(first, |a, b| Flow {
                    taken: pick(a.taken, b.taken),
                    given: pick(a.given, b.given),
                    ..a
                })
            };
            let first = if same.len() < modes.len() { Flow { taken: 0, given: 0, ..same[0] } } else { same[0] };
            (fold(first, i64::min), fold(first, i64::max))
        };
        flows.chunk_by(|a, b| a.material == b.material).map(limits).collect()
    }

    /// A fact takes nothing, and gives only if it ends after `not_before`.
    pub fn still_to_flow(&self, operation: &Operation, taken: i64, given: i64) -> (i64, i64) {
        operation.fact().map_or((taken, given), |fact| (0, if fact.end > self.not_before { given } else { 0 }))
    }

    /// The ticks of an operation's setup on a resource after work of a family. A listed pair wins over its own setup,
    /// and that over the default.
    pub fn setup_before(&self, resource: u32, before: Option<u32>, operation: &Operation, mode: u32) -> Time {
        let Some(setups) = &self.resources[resource as usize].setups else { return 0 };
        let listed = before.and_then(|before| setups.listed.get(&(before, operation.family)).copied());
        let own = self.own_setups_of(mode).iter().find(|own| own.resource == resource).map(|own| own.ticks);
        let unlisted = own.or(before.map(|_| setups.default)).filter(|_| before != Some(operation.family));
        listed.or(unlisted).unwrap_or(0)
    }

    /// When a fact's lot, counted from 1, is done. Lots count back from its end over open ticks, but not past its start.
    pub fn lot_done(&self, operation: &Operation, lot: u32, open: &mut OpenTicks) -> Result<Time, Error> {
        let Some((fact, fixed)) = operation.fact().zip(operation.fixed.as_ref()) else { return Ok(NEVER) };
        let (lots, opening) = (i128::from(operation.lots()), Opening::Resources(self.demands_of(fact.mode)));
        let left = (i128::from(fixed.work) * (lots - i128::from(lot)) / lots) as Time;
        if left == 0 {
            return Ok(fact.end);
        }
        // A lot is done when its last tick of work is, before the break that may follow.
        Ok((open.before(self, opening, fact.end, left + 1)? + 1).max(fact.start))
    }

    /// Whether a setup may hold a setter or a tool, so that it matters when it is done.
    pub fn setups_hold_resources(&self) -> bool {
        self.resources.iter().any(|resource| resource.setups.is_some())
            && self.resources.iter().any(|resource| resource.held_in_setup || !resource.setup_demands.is_empty())
    }

    pub fn kept_routing(&self, order: u32) -> Option<u32> {
        self.kept.get(&order)?.routing
    }

    pub fn kept_members(&self, order: u32) -> &[Assignment] {
        self.kept.get(&order).map_or(&[], |kept| &kept.members)
    }

    /// Whether a mode of an operation of the order agrees with what its facts decide.
    pub fn agrees_with_facts(&self, order: u32, mode: u32) -> bool {
        let Some(kept) = self.kept.get(&order) else { return true };
        let differs = |own: &Assignment| kept.members.iter().any(|kept| kept.group == own.group && kept != own);
        self.routing_of(mode).zip(kept.routing).is_none_or(|(own, kept)| own == kept)
            && !self.assigned_of(mode).iter().any(differs)
    }

    /// The move between consecutive operations of a chained order that run in these modes.
    pub fn move_between(&self, earlier: u32, later: u32) -> Time {
        if self.moves.is_empty() {
            return 0;
        }
        let (from, to) = (self.sites_only_of(earlier, later), self.sites_only_of(later, earlier));
        if from.len() * to.len() > self.moves.len() {
            let applies = |(source, target): &(Site, Site)| {
                from.binary_search(source).is_ok() && to.binary_search(target).is_ok()
            };
            return self
                .moves
                .iter()
                .filter(|(ends, _)| applies(ends))
                .map(|(_, &duration)| duration)
                .max()
                .unwrap_or(0);
        }
        let pairs = from.iter().flat_map(|&from| to.iter().filter_map(move |&to| self.moves.get(&(from, to))));
        pairs.copied().max().unwrap_or(0)
    }

    /// The ends that match what one mode holds and the other does not, sorted.
    fn sites_only_of(&self, mode: u32, other: u32) -> Vec<Site> {
        let is_shared =
            |resource: &u32| self.demands_of(other).binary_search_by_key(resource, |own| own.resource).is_ok();
        let mut sites = vec![Site::Anywhere];
        for resource in self.demands_of(mode).iter().map(|demand| demand.resource).filter(|own| !is_shared(own)) {
            let groups = self.resources[resource as usize].groups.iter().map(|&group| Site::Group(group));
            sites.extend(groups.chain([Site::Resource(resource)]));
        }
        sites.sort_unstable();
        sites
    }

    /// Whether an end is the resource, or one of its groups.
    pub fn is_at(&self, resource: u32, site: Site) -> bool {
        match site {
            Site::Anywhere => false,
            Site::Resource(own) => own == resource,
            Site::Group(group) => self.resources[resource as usize].groups.binary_search(&group).is_ok(),
        }
    }
}
