//! The cheapest times for nodes that must keep least distances, kept up while the distances change.
//!
//! This is the dual of a minimum-cost flow, in which a flow is the force with which one node presses on another. The
//! network simplex method solves it (Ahuja, Magnanti and Orlin, chapter 11).
//!
//! Invariant: the nodes form a tree of edges without slack, in which a node that sits on a kink of its curve hangs on the
//! origin. Forces balance at every node, and only the tree's edges carry any. So the cost is a lower bound at all times,
//! and rises as violated edges
//! are mended. A change that is too dear is given up long before it is solved.

use super::curves::{Curves, Kink, KinkId, NodeId, ORIGIN, WALL};
use super::pile::Pile;
use super::tree::{ANCHOR, KINK, Node, Tree};
use crate::problem::instance::{NEVER, Time};
use crate::solver::control::Meter;
use crate::solver::support::IndexVec;

/// `to` is at least a length after `from`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::solver::improve) struct Edge {
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    pub(super) id: u32,
}

/// An edge as one of its nodes sees it.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    pub node: NodeId,
    pub id: u32,
    pub length: Time,
    pub is_after: bool,
}

pub(in crate::solver::improve) struct Network {
    pub(super) tree: Tree,
    pub(super) kinks: IndexVec<KinkId, Kink>,
    /// The origin never moves, and has none listed.
    pub(super) neighbours: IndexVec<NodeId, Vec<Neighbour>>,
    /// Edges with their lengths; some may be mended already. A node that is off its piece has one to or from the origin.
    pub(super) violations: Pile<(Edge, Time)>,
    /// What the changes since the last [`Self::commit`] have added.
    pub(super) cost: i128,
    pub(super) queue: Pile<NodeId>,
    pub(super) work: usize,
    added: Vec<Edge>,
    /// With their lengths. They bind nothing, but may still be in a tree.
    pub(super) retired: Vec<(Edge, Time)>,
    spare_ids: Vec<u32>,
    next_id: u32,
    /// How far a tree first slides when it is let go.
    stride: Time,
}

impl Network {
    /// Every node is anchored where it is, until it is [released](Self::release).
    pub fn new(curves: &Curves, stride: Time) -> Self {
        let (kinks, present) = curves.kinks();
        let node = |(id, &kink): (NodeId, &KinkId)| {
            let (time, before) = (curves.time(id), KinkId(kink.0 - 1));
            let (low, high) = (kinks[before].slope, kinks[kink].slope);
            let (edge, kink, rooms) = match kinks[kink].at == time {
                true if low <= 0 && high >= 0 => (KINK, before, [-low, high]),
                true if low > 0 => (ANCHOR, before, [WALL, low]),
                _ if high >= 0 => (ANCHOR, kink, [WALL, high]),
                _ => (ANCHOR, kink, [-high, WALL]),
            };
            Node { time, rooms, parent: ORIGIN, edge, depth: u32::from(id != ORIGIN), kink }
        };
        Self {
            tree: Tree::new(present.enumerated().map(node).collect()),
            neighbours: IndexVec::filled(Vec::new(), present.len()),
            kinks,
            violations: Pile::default(),
            cost: 0,
            queue: Pile::default(),
            work: 0,
            added: Vec::new(),
            retired: Vec::new(),
            spare_ids: Vec::new(),
            next_id: ANCHOR + 1,
            stride: stride.max(1),
        }
    }

    #[inline]
    pub fn time(&self, node: NodeId) -> Time {
        self.tree[node].time
    }

    /// The end of an edge that hangs on it in a tree.
    #[inline]
    fn child(&self, edge: Edge) -> Option<NodeId> {
        [edge.to, edge.from].into_iter().find(|&node| self.tree[node].edge == edge.id)
    }

    /// What a tick less of its length would save.
    #[inline]
    pub fn force(&self, edge: Edge) -> i64 {
        self.child(edge).map_or(0, |child| self.tree[child].force())
    }

    /// Its nodes differ.
    pub fn add(&mut self, from: NodeId, to: NodeId, length: Time) -> Edge {
        let id = self.spare_ids.pop().unwrap_or_else(|| {
            self.next_id += 1;
            self.next_id - 1
        });
        let edge = Edge { from, to, id };
        for (node, other, is_after) in [(from, to, true), (to, from, false)] {
            self.neighbours[node].extend((node != ORIGIN).then_some(Neighbour { node: other, id, length, is_after }));
        }
        self.added.push(edge);
        self.violations.push_if(self.time(from) + length > self.time(to), (edge, length));
        edge
    }

    /// Only for an edge that has been committed.
    pub fn retire(&mut self, edge: Edge) {
        let length = self.set_length(edge, -NEVER);
        self.retired.push((edge, length));
    }

    /// Returns the length that it had.
    fn set_length(&mut self, edge: Edge, length: Time) -> Time {
        let mut old = length;
        for node in [edge.from, edge.to] {
            if let Some(neighbour) = self.neighbours[node].iter_mut().find(|neighbour| neighbour.id == edge.id) {
                old = std::mem::replace(&mut neighbour.length, length);
            }
        }
        old
    }

    fn delete(&mut self, edge: Edge) {
        for node in [edge.from, edge.to] {
            if let Some(at) = self.neighbours[node].iter().position(|neighbour| neighbour.id == edge.id) {
                self.neighbours[node].swap_remove(at);
            }
        }
        self.spare_ids.push(edge.id);
    }

    /// Finds the best times after the changes, and returns what these cost. It gives up with a lower bound above `limit`,
    /// or with `None` where the edges cannot all hold or the run is over. Then only [`Self::roll_back`] may follow.
    pub fn solve(&mut self, limit: i128, meter: &mut Meter) -> Option<i128> {
        let mut stride = self.stride;
        // Pivots that move no force could go round in a circle.
        for _ in 0..100 * self.neighbours.len() {
            meter.spend(std::mem::take(&mut self.work));
            if self.cost > limit && self.retired.iter().all(|&(edge, _)| self.force(edge) == 0) {
                return Some(self.cost);
            } else if let Some((edge, excess)) = self.worst_violation() {
                (self.pivot(edge, excess) && !meter.is_halted()).then_some(())?;
            } else if let Some(child) = self.retired.iter().find_map(|&(edge, _)| self.child(edge)) {
                self.loosen(child, stride);
                stride = (2 * stride).min(NEVER / 64);
            } else {
                return Some(self.cost);
            }
        }
        None
    }

    /// Lets go of a node's anchor, and commits. Where the times kept every edge they still do, and cost no more.
    pub fn release(&mut self, node: NodeId, meter: &mut Meter) -> Option<i128> {
        let (mut stride, mut cost) = (self.stride, self.solve(i128::MAX, meter));
        while cost.is_some() && self.tree[node].edge == ANCHOR {
            self.loosen(node, stride);
            (stride, cost) = ((2 * stride).min(NEVER / 64), self.solve(i128::MAX, meter));
        }
        if cost.is_some() {
            self.commit()
        } else {
            self.roll_back()
        }
        cost
    }

    pub fn commit(&mut self) {
        while let Some((edge, _)) = self.retired.pop() {
            self.delete(edge);
        }
        self.added.clear();
        self.tree.commit();
        self.cost = 0;
    }

    pub fn roll_back(&mut self) {
        self.tree.roll_back();
        while let Some(edge) = self.added.pop() {
            self.delete(edge);
        }
        while let Some((edge, length)) = self.retired.pop() {
            self.set_length(edge, length);
        }
        self.violations.truncate(0);
        self.cost = 0;
    }
}
