//! A request's hard limits, one by one: how to drop each, and how to say it.

mod dropping;
mod wording;

pub(super) use dropping::without;
pub(super) use wording::sentence;

use crate::problem::instance::NEVER;
use crate::problem::model::{self, Model, Part, indices};

/// Each holds the index of its order, operation, precedence, material, group or resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Restriction {
    Deadline(usize),
    LatestEnd(usize),
    MaxWait(usize),
    Fixed(usize),
    NotBefore,
    Release(usize),
    EarliestStart(usize),
    MinWait(usize),
    Precedence(usize),
    /// Work of the order waits for what a fact should have followed.
    OutOfSequence(usize),
    SameMode(usize),
    Material(usize),
    Sticky(usize),
    Moves,
    Calendar(usize),
    Break(usize, usize),
    Window(usize, usize),
    Setups(usize),
    Setters(usize),
    Blocking(usize),
    HeldInSetup(usize),
    /// The operation holds resources. Listed only where no other limit points at its order.
    Demands(usize),
    Capacity(usize),
}

use Restriction::*;

/// With more resources than this, naming them is no help.
pub(super) const MOST_NAMED: usize = 5;

impl Restriction {
    /// The same limit, where it was one of a part.
    pub fn in_whole(self, part: &Part) -> Self {
        match self {
            Deadline(order) => Deadline(part.orders[order]),
            Release(order) => Release(part.orders[order]),
            OutOfSequence(order) => OutOfSequence(part.orders[order]),
            SameMode(order) => SameMode(part.orders[order]),
            LatestEnd(operation) => LatestEnd(part.operations[operation]),
            MaxWait(operation) => MaxWait(part.operations[operation]),
            Fixed(operation) => Fixed(part.operations[operation]),
            EarliestStart(operation) => EarliestStart(part.operations[operation]),
            MinWait(operation) => MinWait(part.operations[operation]),
            Demands(operation) => Demands(part.operations[operation]),
            Precedence(index) => Precedence(part.precedences[index]),
            NotBefore | Material(_) | Sticky(_) | Moves | Calendar(_) | Break(..) | Window(..) | Setups(_)
            | Setters(_) | Blocking(_) | HeldInSetup(_) | Capacity(_) => self,
        }
    }

    /// The orders that its message names.
    pub fn orders(self, model: &Model) -> Vec<usize> {
        let of = |operation: usize| model.position(operation).0;
        match self {
            Deadline(order) | Release(order) | OutOfSequence(order) | SameMode(order) => vec![order],
            LatestEnd(index) | MaxWait(index) | Fixed(index) | EarliestStart(index) | MinWait(index)
            | Demands(index) => {
                vec![of(index)]
            }
            Precedence(index) => {
                let link = &model.precedences[index];
                [link.from, link.to].map(|group| of(model.members(group).start as usize)).into()
            }
            NotBefore | Material(_) | Sticky(_) | Moves | Calendar(_) | Break(..) | Window(..) | Setups(_)
            | Setters(_) | Blocking(_) | HeldInSetup(_) | Capacity(_) => Vec::new(),
        }
    }
}

/// All but [`Demands`]. A new field of the model does not compile until it is named here, as a limit or as none.
pub(super) fn all(model: &Model) -> Vec<Restriction> {
    let Model {
        resources,
        orders,
        operations,
        demands,
        precedences,
        implied,
        groups,
        materials,
        moves,
        not_before,
        clock: _,
        calendars: _,
        modes: _,
        ways: _,
        kept: _,
        skipped: _,
        objective: _,
        stretch: _,
    } = model;
    let mut all = Vec::new();
    let mut add =
        |candidates: &[(bool, Restriction)]| all.extend(candidates.iter().filter(|pair| pair.0).map(|pair| pair.1));
    add(&[(*not_before > 0, NotBefore), (!moves.is_empty(), Moves)]);
    for (index, order) in orders.iter().enumerate() {
        let model::Order {
            operations: own,
            release,
            deadline,
            chained: _,
            due: _,
            weight: _,
            earliness_weight: _,
            reject_cost: _,
            is_skipped: _,
        } = order;
        let has_routing = operations[indices(own)].iter().any(|own| model.routing_of(own.modes.start).is_some());
        add(&[(*deadline < NEVER, Deadline(index)), (*release > 0, Release(index)), (has_routing, SameMode(index))]);
    }
    for (index, operation) in operations.iter().enumerate() {
        // Lots and a wait's calendar only say what the waits mean.
        let model::Operation {
            min_wait,
            max_wait,
            earliest_start,
            latest_end,
            fixed,
            order: _,
            modes: _,
            family: _,
            pausable: _,
            details: _,
        } = operation;
        add(&[
            (*latest_end < NEVER, LatestEnd(index)),
            (*max_wait < NEVER, MaxWait(index)),
            (fixed.is_some(), Fixed(index)),
            (*earliest_start > 0, EarliestStart(index)),
            (*min_wait > 0, MinWait(index)),
        ]);
    }
    (0..precedences.len()).for_each(|index| add(&[(true, Precedence(index))]));
    implied.iter().for_each(|link| add(&[(true, OutOfSequence(model.order_of(link.to) as usize))]));
    groups.iter().enumerate().for_each(|(index, group)| add(&[(group.sticky, Sticky(index))]));
    let mut is_taken = vec![false; materials.len()];
    model.ways.flows.items().iter().for_each(|flow| is_taken[flow.material as usize] |= flow.taken > 0);
    is_taken.into_iter().enumerate().for_each(|(index, is_taken)| add(&[(is_taken, Material(index))]));

    let mut is_held = vec![false; resources.len()];
    let setters = resources.iter().flat_map(|resource| &resource.setup_demands);
    demands.iter().chain(setters).for_each(|demand| is_held[demand.resource as usize] = true);
    for (index, resource) in resources.iter().enumerate().filter(|&(index, _)| is_held[index]) {
        // That it takes loads is a part of its capacity.
        let model::Resource {
            peak,
            windows,
            breaks,
            calendar,
            setups,
            setup_demands,
            blocking,
            held_in_setup,
            capacity: _,
            batch: _,
            groups: _,
        } = resource;
        add(&[
            (calendar.is_some(), Calendar(index)),
            (setups.is_some(), Setups(index)),
            (setups.is_some() && !setup_demands.is_empty(), Setters(index)),
            (*blocking, Blocking(index)),
            (*held_in_setup, HeldInSetup(index)),
            (true, Capacity(index)),
        ]);
        (0..breaks.len()).for_each(|number| add(&[(true, Break(index, number))]));
        for (number, window) in windows.iter().enumerate() {
            add(&[(window.capacity < *peak, Window(index, number))]);
        }
    }
    all.sort_unstable();
    all.dedup();
    all
}
