//! The sequences: a ring of nodes on each unit, changed on trial and then kept or taken back.
//!
//! After the shop's nodes comes one that stands for "none", and then one that heads each unit's ring.

use super::shop::{NodeId, Shop, WayId};
use super::units::UnitId;
use crate::solver::model::FAR;
use crate::solver::support::{IndexVec, TypedIndex};

pub(super) const NO_UNIT: UnitId = UnitId(u32::MAX);

/// A node's place on one unit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hold {
    pub unit: UnitId,
    pub before: NodeId,
    pub after: NodeId,
    /// The open ticks that the unit needs between `before` and this node.
    pub setup: i32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Run {
    pub start: i32,
    pub end: i32,
    /// The end on a clock that stands still during breaks.
    pub open_end: i32,
}

/// All that the inner loop reads of a node, side by side. `H` is the most units that a way holds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node<const H: usize> {
    pub holds: [Hold; H],
    pub way: WayId,
    pub duration: i32,
    pub release: i32,
    /// Its first finish-to-start link in each direction.
    pub leader: NodeId,
    pub lag: i32,
    pub follower: NodeId,
    pub has_further_links: bool,
    /// Whether its end has a price: it ends an order, or has a deadline.
    pub is_priced: bool,
    /// How often this trial has timed it.
    pub visits: u8,
    /// Its place in an order in which nodes follow all that they wait for.
    pub rank: u32,
    pub run: Run,
    pub accepted: Run,
    /// The node that decides its start, as accepted and on trial.
    pub binder: NodeId,
    pub next_binder: NodeId,
    /// The part of its flow that goes on to nodes that this trial has timed, and so is counted there.
    pub passed_flow: f32,
}

pub(super) struct Sequences<'s, const H: usize> {
    pub shop: &'s Shop<'s>,
    pub nodes: IndexVec<NodeId, Node<H>>,
    pub none: NodeId,
    /// What the trial has overwritten.
    old_holds: Vec<(NodeId, usize, Hold)>,
    old_ways: Vec<(NodeId, WayId)>,
    /// The nodes that the trial has moved or that now follow others, each with about when it will start.
    pub disturbed: Vec<(i32, NodeId)>,
}

impl<'s, const H: usize> Sequences<'s, H> {
    /// With empty rings.
    pub fn new(shop: &'s Shop<'s>) -> Self {
        let none = NodeId::from_index(shop.specs.len());
        let blank = Node {
            holds: [Hold { unit: NO_UNIT, before: none, after: none, setup: 0 }; H],
            way: WayId(0),
            duration: 0,
            release: 0,
            leader: none,
            lag: 0,
            follower: none,
            has_further_links: false,
            is_priced: false,
            visits: 0,
            rank: none.0.next_multiple_of(64),
            run: Run::default(),
            accepted: Run::default(),
            binder: none,
            next_binder: none,
            passed_flow: 0.0,
        };
        let node = |id: NodeId| {
            let (spec, sides) = (&shop.specs[id], [&shop.incoming[id.index()], &shop.outgoing[id.index()]]);
            let [leader, follower] = sides.map(|arcs| arcs.iter().find(|arc| arc.is_finish_to_start()));
            Node {
                release: spec.release,
                leader: leader.map_or(none, |arc| arc.other),
                lag: leader.map_or(0, |arc| arc.lag),
                follower: follower.map_or(none, |arc| arc.other),
                has_further_links: sides[0].len() + sides[1].len() > leader.iter().chain(&follower).count(),
                is_priced: spec.ends_order.is_some() || spec.latest_start.min(spec.latest_end) < FAR,
                ..blank
            }
        };
        let mut nodes: IndexVec<NodeId, Node<H>> = shop.specs.indices().map(node).chain([blank]).collect();
        for (id, unit) in shop.units.enumerated() {
            let (own, run) =
                (NodeId::from_index(nodes.len()), Run { start: unit.first_free, end: unit.first_free, open_end: 0 });
            let mut head = Node { run, accepted: run, ..blank };
            head.holds[0] = Hold { unit: id, before: own, after: own, setup: 0 };
            nodes.push(head);
        }
        Self { shop, nodes, none, old_holds: vec![], old_ways: vec![], disturbed: vec![] }
    }

    #[inline(always)]
    pub fn head(&self, unit: UnitId) -> NodeId {
        NodeId(self.none.0 + 1 + unit.0)
    }

    #[inline(always)]
    pub fn is_task(&self, node: NodeId) -> bool {
        node < self.none
    }

    /// Which of a node's holds is on this unit; the last where none is.
    #[inline(always)]
    pub fn slot(&self, node: NodeId, unit: UnitId) -> usize {
        (0..H - 1).find(|&slot| self.nodes[node].holds[slot].unit == unit).unwrap_or(H - 1)
    }

    #[inline(always)]
    pub fn hold(&self, node: NodeId, unit: UnitId) -> Hold {
        self.nodes[node].holds[self.slot(node, unit)]
    }

    #[inline(always)]
    pub fn setup(&self, unit: UnitId, before: NodeId, after: NodeId) -> i32 {
        let shop = self.shop;
        match (shop.units[unit].setups, shop.specs.get(after.index())) {
            (Some(machine), Some(spec)) => {
                shop.setups.between(machine, shop.specs.get(before.index()).map(|spec| spec.family), spec.family)
            }
            _ => 0,
        }
    }

    #[inline(always)]
    fn edit(&mut self, node: NodeId, slot: usize) -> &mut Hold {
        let hold = &mut self.nodes[node].holds[slot];
        self.old_holds.push((node, slot, *hold));
        hold
    }

    #[inline(always)]
    fn join(&mut self, unit: UnitId, before: NodeId, after: NodeId) {
        let setup = self.setup(unit, before, after);
        self.edit(before, self.slot(before, unit)).after = after;
        let hold = self.edit(after, self.slot(after, unit));
        (hold.before, hold.setup) = (before, setup);
    }

    #[inline(always)]
    pub fn disturb(&mut self, node: NodeId) {
        if self.is_task(node) {
            self.disturbed.push((self.nodes[node].run.start, node));
        }
    }

    /// Lets the stretch of a unit's sequence from `first` to `last` change places with the next, which ends at `end`.
    /// The nodes of the one that `MOVES_LATER` names take the other's time.
    #[inline(always)]
    pub fn exchange<const MOVES_LATER: bool>(&mut self, unit: UnitId, (first, last): (NodeId, NodeId), end: NodeId) {
        let (before, next, after) =
            (self.hold(first, unit).before, self.hold(last, unit).after, self.hold(end, unit).after);
        self.join(unit, before, next);
        self.join(unit, end, first);
        self.join(unit, last, after);
        let (early, late) = (self.nodes[first].run.start, self.nodes[end].run.start);
        let (mut node, mut is_later) = (next, false);
        while node != after {
            is_later |= node == first;
            let start = if is_later != MOVES_LATER {
                self.nodes[node].run.start
            } else if is_later {
                late
            } else {
                early
            };
            self.disturbed.push((start, node));
            node = self.hold(node, unit).after;
        }
        self.disturb(after);
    }

    /// Takes a node off all its units.
    pub fn take_out(&mut self, node: NodeId) {
        for slot in 0..H {
            let Hold { unit, before, after, .. } = self.nodes[node].holds[slot];
            if unit != NO_UNIT {
                self.join(unit, before, after);
                self.disturb(after);
                *self.edit(node, slot) = Hold { unit: NO_UNIT, before: self.none, after: self.none, setup: 0 };
            }
        }
    }

    pub fn set_way(&mut self, node: NodeId, way: WayId) {
        let own = &mut self.nodes[node];
        self.old_ways.push((node, own.way));
        (own.way, own.duration) = (way, self.shop.ways[way].duration);
    }

    /// Fills an empty hold of a node.
    pub fn put_after(&mut self, node: NodeId, slot: usize, unit: UnitId, before: NodeId) {
        let after = self.hold(before, unit).after;
        self.edit(node, slot).unit = unit;
        self.join(unit, before, node);
        self.join(unit, node, after);
        self.disturb(after);
    }

    pub fn keep(&mut self) {
        self.old_holds.clear();
        self.old_ways.clear();
        self.disturbed.clear();
    }

    #[inline(always)]
    pub fn take_back(&mut self) {
        for &(node, slot, hold) in self.old_holds.iter().rev() {
            self.nodes[node].holds[slot] = hold;
        }
        for &(node, way) in self.old_ways.iter().rev() {
            (self.nodes[node].way, self.nodes[node].duration) = (way, self.shop.ways[way].duration);
        }
        self.keep();
    }
}
