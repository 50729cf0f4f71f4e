//! Which orders a schedule must, may or cannot have, and the modes that their operations may use.

use rustc_hash::FxHashMap;

use crate::problem::model::{Model, Operation, Order, indices};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Presence {
    Required,
    Optional,
    /// It is skipped, or it may be left out and cannot be done.
    Excluded,
}

/// By order. What a required order waits for is required, and what waits for an excluded one is excluded.
pub(super) fn presences(model: &Model) -> Vec<Presence> {
    let own = |order: &Order| match order.reject_cost {
        _ if order.is_skipped => Presence::Excluded,
        Some(_) => Presence::Optional,
        None => Presence::Required,
    };
    let mut presences: Vec<Presence> = model.orders.iter().map(own).collect();
    if !presences.contains(&Presence::Optional) {
        return presences;
    }
    let links = || model.precedences.iter().map(|link| (model.order_of(link.from), model.order_of(link.to)));
    spread(&mut presences, Presence::Required, links().map(|(from, to)| (to, from)));
    for ((order, presence), index) in model.orders.iter().zip(&mut presences).zip(0..) {
        let common = Common::of(model, index);
        let is_impossible = |operation: &Operation| common.modes(model, operation).next().is_none();
        if *presence == Presence::Optional && model.operations[indices(&order.operations)].iter().any(is_impossible) {
            *presence = Presence::Excluded;
        }
    }
    spread(&mut presences, Presence::Excluded, links());
    presences
}

fn spread(presences: &mut [Presence], what: Presence, arcs: impl Iterator<Item = (u32, u32)>) {
    let mut targets: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
    arcs.for_each(|(from, to)| targets.entry(from).or_default().push(to));
    let mut stack: Vec<u32> = (0..presences.len() as u32).filter(|&order| presences[order as usize] == what).collect();
    while let Some(order) = stack.pop() {
        for target in targets.remove(&order).unwrap_or_default() {
            if presences[target as usize] == Presence::Optional {
                presences[target as usize] = what;
                stack.push(target);
            }
        }
    }
}

/// What all modes of an order in a schedule agree on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Topic {
    Routing,
    Member { group: u32 },
}

pub(super) fn topics_of(model: &Model, mode: u32) -> impl Iterator<Item = (Topic, u32)> {
    let sticky = model.assigned_of(mode).iter().filter(|own| model.groups[own.group as usize].sticky);
    let members = sticky.map(|own| (Topic::Member { group: own.group }, own.member));
    model.routing_of(mode).map(|routing| (Topic::Routing, routing)).into_iter().chain(members)
}

/// The values that an order's operations leave to each topic on which one of them speaks in all its modes.
#[derive(Default)]
pub(super) struct Common(FxHashMap<Topic, Vec<u32>>);

impl Common {
    pub fn of(model: &Model, order: u32) -> Self {
        let mut common = Self::default();
        if model.ways.routings.is_empty() && !model.groups.iter().any(|group| group.sticky) {
            return common;
        }
        let operations = model.orders[order as usize].operations.clone();
        for index in operations.filter(|&index| model.ways.least_work(index).is_none()) {
            let operation = &model.operations[index as usize];
            let modes = || model.usable_modes(operation).filter(|&mode| model.agrees_with_facts(order, mode));
            let mut said: Vec<_> =
                modes().filter(|_| !operation.is_fact()).flat_map(|mode| topics_of(model, mode)).collect();
            said.sort_unstable();
            for same in said.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() == modes().count()) {
                let values =
                    common.0.entry(same[0].0).or_insert_with(|| same.iter().map(|&(_, value)| value).collect());
                values.dedup();
                values.retain(|&value| same.binary_search(&(same[0].0, value)).is_ok());
            }
        }
        common
    }

    /// The modes of the operation that can be part of a schedule, as far as is seen without search.
    pub fn modes<'a>(&'a self, model: &'a Model, operation: &'a Operation) -> impl Iterator<Item = u32> {
        let is_left =
            |(topic, value): (Topic, u32)| self.0.get(&topic).is_none_or(|left| left.binary_search(&value).is_ok());
        model.usable_modes(operation).filter(move |&mode| {
            model.agrees_with_facts(operation.order, mode) && (self.0.is_empty() || topics_of(model, mode).all(is_left))
        })
    }
}
