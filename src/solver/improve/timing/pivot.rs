//! One step of the simplex method: force is sent through a violated edge until an edge of the tree has none left, or a node
//! slips off its kink. The part of the tree that comes loose moves until the edge holds.

use std::hint::select_unpredictable;

use super::curves::{KinkId, NodeId, ORIGIN, WALL};
use super::network::{Edge, Network};
use super::tree::{ANCHOR, KINK, Node, PULLED, PUSHED};
use crate::problem::instance::Time;

/// The cycle that an edge closes with the tree.
struct Cycle {
    /// Where the ways up from its two ends meet.
    top: NodeId,
    /// The node that comes loose first, and under what force.
    weakest: NodeId,
    room: i64,
    /// Whether that is above the edge's later end.
    is_pushed: bool,
}

impl Network {
    /// Takes it off the list, and gives its excess.
    #[inline]
    pub(super) fn worst_violation(&mut self) -> Option<(Edge, Time)> {
        let (violations, mut worst, mut kept) = (&mut self.violations[..], (0, 0), 0);
        self.work += 2 * violations.len();
        for at in 0..violations.len() {
            let (edge, length) = violations[at];
            let excess = self.tree[edge.from].time + length - self.tree[edge.to].time;
            violations[kept] = (edge, length);
            worst = select_unpredictable(excess > worst.0, (excess, kept), worst);
            kept += usize::from(excess > 0);
        }
        let found = kept.checked_sub(1).map(|last| {
            violations.swap(worst.1, last);
            (violations[last].0, worst.0)
        });
        self.violations.truncate(kept.saturating_sub(1));
        found
    }

    #[inline]
    fn cycle(&mut self, edge: Edge) -> Cycle {
        let (mut pulled, mut pushed, mut steps) = (edge.from, edge.to, 0);
        let (mut room, mut weakest) = (WALL / 2, (ORIGIN, false));
        while pulled != pushed {
            // The deeper end goes up, and both where they are equally deep.
            let (first, second) = (&self.tree[pulled], &self.tree[pushed]);
            let (first_goes, second_goes) = (first.depth >= second.depth, second.depth >= first.depth);
            let own = select_unpredictable(first_goes, first.rooms[PULLED], WALL);
            (room, weakest) = (room.min(own), select_unpredictable(own < room, (pulled, false), weakest));
            let own = select_unpredictable(second_goes, second.rooms[PUSHED], WALL);
            (room, weakest) = (room.min(own), select_unpredictable(own < room, (pushed, true), weakest));
            pulled = select_unpredictable(first_goes, first.parent, pulled);
            pushed = select_unpredictable(second_goes, second.parent, pushed);
            steps += 1;
        }
        self.work += 100 + 10 * steps;
        Cycle { top: pushed, weakest: weakest.0, room, is_pushed: weakest.1 }
    }

    /// Says whether the edges can still all hold.
    #[inline]
    pub(super) fn pivot(&mut self, edge: Edge, excess: Time) -> bool {
        let cycle = self.cycle(edge);
        // Where a node is off its piece: that node, and the piece before the kink that it has passed.
        let stray = (edge.id == KINK).then(|| match edge.to {
            ORIGIN => (edge.from, self.tree[edge.from].kink),
            node => (node, KinkId(self.tree[node].kink.0 - 1)),
        });
        let bend = stray.map_or(WALL, |(_, before)| self.kinks[KinkId(before.0 + 1)].slope - self.kinks[before].slope);
        let force = cycle.room.min(bend);
        if force >= WALL / 2 {
            // Nothing gives way, unless an edge on the cycle is about to go.
            let leaving = [edge.from, edge.to].into_iter().find_map(|from| self.leaving_between(from, cycle.top));
            return leaving.inspect(|&child| self.loosen(child, excess)).is_some();
        }
        if force > 0 {
            self.cost += i128::from(force) * i128::from(excess);
            self.send(edge.from, cycle.top, -force);
            self.send(edge.to, cycle.top, force);
        }
        if let Some((id, before)) = stray.filter(|_| force == bend) {
            self.tree[id].kink = KinkId(before.0 + u32::from(edge.to == ORIGIN));
            self.note_if_stray(id, edge.to == ORIGIN, Time::MAX);
            return true;
        }
        let loose = &mut self.tree[cycle.weakest];
        loose.kink.0 += u32::from(loose.edge == KINK && cycle.is_pushed);
        let (id, parent, rooms) = if cycle.is_pushed {
            (edge.to, edge.from, [bend - force, force])
        } else {
            (edge.from, edge.to, [force, bend - force])
        };
        self.hang(id, (parent, edge.id, rooms), cycle.weakest);
        if let Some((id, before)) = stray {
            self.tree[id].kink = before;
        }
        self.shift(id, cycle.is_pushed, excess);
        true
    }

    /// The first node on the way up that hangs on an anchor or on a retired edge.
    fn leaving_between(&self, from: NodeId, top: NodeId) -> Option<NodeId> {
        let way = std::iter::successors(Some(from), |&id| Some(self.tree[id].parent));
        way.take_while(|&id| id != top).find(|&id| {
            let edge = self.tree[id].edge;
            edge == ANCHOR || self.retired.iter().any(|(retired, _)| retired.id == edge)
        })
    }

    /// Pushes all nodes on the way up, or pulls them where the force is negative.
    #[inline]
    fn send(&mut self, mut id: NodeId, top: NodeId, force: i64) {
        while id != top {
            let node = &mut self.tree[id];
            node.rooms = [node.rooms[PULLED] + force, node.rooms[PUSHED] - force];
            id = node.parent;
        }
    }

    /// Gives a node another (parent, edge, rooms), and turns the way from it up to `last` upside down.
    #[inline]
    fn hang(&mut self, mut id: NodeId, mut hook: (NodeId, u32, [i64; 2]), last: NodeId) {
        loop {
            let node = &mut self.tree[id];
            let Node { parent, edge, rooms, .. } = *node;
            (node.parent, node.edge, node.rooms) = hook;
            if id == last {
                return;
            }
            (id, hook) = (parent, (id, edge, [rooms[PUSHED], rooms[PULLED]]));
        }
    }

    /// Shortens the edge on which a node hangs.
    pub(super) fn loosen(&mut self, child: NodeId, ticks: Time) {
        let node = &self.tree[child];
        self.cost -= i128::from(node.force()) * i128::from(ticks);
        self.shift(child, node.is_before_its_parent(), ticks);
    }

    /// Lists a node that a move of so many ticks has taken off its piece.
    #[inline(always)]
    fn note_if_stray(&mut self, id: NodeId, is_later: bool, ticks: Time) {
        let node = &self.tree[id];
        let limit = self.kinks[KinkId(node.kink.0 + u32::from(is_later))].at;
        let (from, to, length, excess) =
            if is_later { (id, ORIGIN, -limit, node.time - limit) } else { (ORIGIN, id, limit, limit - node.time) };
        self.violations.push_if(is_new(excess, ticks), (Edge { from, to, id: KINK }, length));
    }

    /// Moves a node with all that hangs on it, renews their depths, and lists what that violates.
    fn shift(&mut self, first: NodeId, is_later: bool, ticks: Time) {
        if is_later { self.shift_all::<true>(first, ticks) } else { self.shift_all::<false>(first, ticks) }
    }

    #[inline(always)]
    fn shift_all<const IS_LATER: bool>(&mut self, first: NodeId, ticks: Time) {
        let sign = if IS_LATER { 1 } else { -1 };
        self.queue.truncate(0);
        self.queue.push_if(true, first);
        let mut done = 0;
        while let Some(&id) = self.queue.get(done) {
            done += 1;
            let (time, depth) = (self.tree[id].time + sign * ticks, self.tree[self.tree[id].parent].depth + 1);
            let node = &mut self.tree[id];
            (node.time, node.depth) = (time, depth);
            self.note_if_stray(id, IS_LATER, ticks);
            self.work += 8 + 4 * self.neighbours[id].len();
            for neighbour in &self.neighbours[id] {
                let other = &self.tree[neighbour.node];
                let is_child = other.edge == neighbour.id;
                self.queue.push_if(is_child, neighbour.node);
                let excess = neighbour.length - sign * (other.time - time);
                if (neighbour.is_after == IS_LATER) & !is_child & is_new(excess, ticks) {
                    let (from, to) = if IS_LATER { (id, neighbour.node) } else { (neighbour.node, id) };
                    self.violations.push_if(true, (Edge { from, to, id: neighbour.id }, neighbour.length));
                }
            }
        }
    }
}

/// Whether an excess is positive, and may have been none before a move of so many ticks.
#[inline(always)]
fn is_new(excess: Time, moved: Time) -> bool {
    (excess - 1).cast_unsigned() < moved.cast_unsigned()
}
