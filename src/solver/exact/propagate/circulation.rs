//! The best times under hard and priced differences, by successive shortest paths on the dual: a circulation of most
//! weight (Ahuja, Hochbaum and Orlin, 2003).
//!
//! Node 0 is tick 0, and every other node has hard arcs to and from it. So it can take or give any flow, and each path
//! ends there at the latest, which keeps the searches short.
//!
//! Invariant: an arc with room left is obeyed, and one with flow has no slack.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::solver::exact::literal::Literal;
use crate::solver::support::{IndexVec, Lists, TypedIndex};

pub(super) const UNLIMITED: i128 = i128::MAX;

/// While `cause` holds, each tick by which `to` is before `from + weight` costs `capacity`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub from: u32,
    pub to: u32,
    pub weight: i64,
    pub capacity: i128,
    pub cause: Literal,
}

struct Circulation<'a> {
    arcs: &'a [Arc],
    times: &'a mut IndexVec<u32, i64>,
    touching: Lists<u32>,
    flows: IndexVec<u32, i128>,
    excess: IndexVec<u32, i128>,
    /// The distance of each node that the last search reached, and the arc by which it did.
    labels: IndexVec<u32, (i64, u32)>,
    reached: Vec<u32>,
    queue: BinaryHeap<Reverse<(i64, u32)>>,
    steps: usize,
}

/// The flow on each arc. `times` must obey the unlimited arcs, and become the earliest of the best that do.
pub(super) fn solve(arcs: &[Arc], times: &mut IndexVec<u32, i64>, steps: &mut usize) -> IndexVec<u32, i128> {
    let ends = arcs.iter().zip(0_u32..).flat_map(|(arc, index)| [(arc.from, index), (arc.to, index)]);
    let mut state = Circulation {
        arcs,
        touching: Lists::grouped(times.len(), ends),
        flows: IndexVec::filled(0, arcs.len()),
        excess: IndexVec::filled(0, times.len()),
        labels: IndexVec::filled((i64::MAX, 0), times.len()),
        times,
        reached: Vec::new(),
        queue: BinaryHeap::new(),
        steps: 20 * arcs.len(),
    };
    for (arc, index) in arcs.iter().zip(0..) {
        if state.times[arc.from] + arc.weight > state.times[arc.to] {
            state.flows[index] = arc.capacity;
            state.excess[arc.to] += arc.capacity;
            state.excess[arc.from] -= arc.capacity;
        }
    }
    for node in state.excess.indices().skip(1) {
        while state.excess[node] != 0 {
            state.balance(node);
        }
    }
    state.search(0, 1, |_, _| false);
    state.times.iter_mut().zip(state.labels.iter()).for_each(|(time, label)| *time -= label.0);
    *steps += state.steps;
    state.flows
}

impl Circulation<'_> {
    /// The arc's other end; by how much its flow changes with each unit that is sent there, or fetched from there with a
    /// `sign` of -1; and how many units can go.
    fn way(&self, index: u32, node: u32, sign: i128) -> (u32, i128, i128) {
        let (arc, flow) = (&self.arcs[index.index()], self.flows[index]);
        let (other, change) = if arc.from == node { (arc.to, sign) } else { (arc.from, -sign) };
        (other, change, if change > 0 { arc.capacity - flow } else { flow })
    }

    /// Dijkstra's method on the slacks, up to the first node that is a goal.
    fn search(&mut self, source: u32, sign: i128, is_goal: impl Fn(u32, i128) -> bool) -> Option<u32> {
        self.reached.drain(..).for_each(|node| self.labels[node].0 = i64::MAX);
        self.queue.clear();
        self.labels[source].0 = 0;
        self.reached.push(source);
        self.queue.push(Reverse((0, source)));
        while let Some(Reverse((distance, node))) = self.queue.pop() {
            if is_goal(node, self.excess[node]) {
                return Some(node);
            } else if distance > self.labels[node].0 {
                continue;
            }
            self.steps += 30 + 8 * self.touching[node.index()].len();
            for &index in &self.touching[node.index()] {
                let (arc, (next, _, room)) = (&self.arcs[index.index()], self.way(index, node, sign));
                let further = distance + (self.times[arc.to] - self.times[arc.from] - arc.weight).abs();
                if room > 0 && further < self.labels[next].0 {
                    self.reached.extend((self.labels[next].0 == i64::MAX).then_some(next));
                    self.labels[next] = (further, index);
                    self.queue.push(Reverse((further, next)));
                }
            }
        }
        None
    }

    /// Sends some of a node's excess away, or fetches some of what it lacks, along one shortest path.
    fn balance(&mut self, source: u32) {
        let sign = self.excess[source].signum();
        let goal = self.search(source, sign, |node, excess| node == 0 || excess.signum() == -sign).unwrap_or(0);
        let length = self.labels[goal].0;
        for &node in &self.reached {
            self.times[node] += sign as i64 * (length - self.labels[node].0).max(0);
        }
        let path = |this: &Self, node: u32| {
            let index = this.labels[node].1;
            let before = this.way(index, node, sign).0;
            (index, before, this.way(index, before, sign))
        };
        let wanted = if goal == 0 { UNLIMITED } else { self.excess[goal].abs() };
        let (mut amount, mut node) = (self.excess[source].abs().min(wanted), goal);
        while node != source {
            let (_, before, (_, _, room)) = path(self, node);
            (amount, node) = (amount.min(room), before);
        }
        node = goal;
        while node != source {
            let (index, before, (_, change, _)) = path(self, node);
            self.flows[index] += change * amount;
            node = before;
        }
        self.excess[source] -= sign * amount;
        self.excess[goal] += sign * amount;
    }
}
