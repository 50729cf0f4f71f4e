//! What each operation had to wait for before it could begin.

use std::collections::HashMap;

use crate::problem::instance::{NEVER, Point, Time};
use crate::problem::model::{Group, Model, indices};

/// What must have happened to the earlier node.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Start,
    FirstLot,
    /// Its end, less so many ticks.
    End(Time),
}

/// The nodes are the operations, and then one for each side of a link that is a whole order.
pub(super) struct Waiting {
    followers: Vec<Vec<(usize, Event)>>,
    /// How many of the node's events have not happened.
    pub open: Vec<u32>,
    /// When the last of those that have did.
    pub ready: Vec<Time>,
    operations: usize,
    /// By order, and the point of it that a link leads from. `None` for the links that lead to it.
    whole_orders: HashMap<(u32, Option<bool>), usize>,
}

impl Waiting {
    /// `planned` has each operation's start in the plan, or `NEVER`.
    pub fn of(model: &Model, planned: &[Time]) -> Self {
        let operations = model.operations.len();
        let (followers, open, ready) = (vec![Vec::new(); operations], vec![0; operations], vec![-NEVER; operations]);
        let mut waiting = Self { followers, open, ready, operations, whole_orders: HashMap::new() };
        for order in model.orders.iter().filter(|order| order.chained) {
            for index in indices(&order.operations).skip(1) {
                let has_lots = model.operations[index - 1].lots() > 1;
                waiting.join(index - 1, index, if has_lots { Event::FirstLot } else { Event::End(0) });
            }
        }
        let mut known = HashMap::new();
        let mut starts = |group| {
            let starts = || planned[indices(&model.members(group))].iter().copied();
            *known.entry(group).or_insert_with(|| (starts().fold(NEVER, Time::min), starts().fold(-NEVER, Time::max)))
        };
        for link in model.precedences.iter().filter(|link| link.to_point == Point::Start) {
            // The other links may form cycles, so they count only where the plan has their ends in this order.
            let binds = link.from_point == Point::End || link.min_lag >= 0;
            if link.is_sequential() || binds && starts(link.from).1 < starts(link.to).0 {
                let is_start = link.from_point == Point::Start;
                let (from, to) = (waiting.node(model, link.from, Some(is_start)), waiting.node(model, link.to, None));
                waiting.join(from, to, if is_start { Event::Start } else { Event::End(-link.min_lag.min(0)) });
            }
        }
        waiting
    }

    fn join(&mut self, from: usize, to: usize, event: Event) {
        self.followers[from].push((to, event));
        self.open[to] += 1;
    }

    fn node(&mut self, model: &Model, group: Group, from_start: Option<bool>) -> usize {
        let order = match group {
            Group::Operation(index) => return index as usize,
            Group::Order(order) => order,
        };
        let next = self.open.len();
        let node = *self.whole_orders.entry((order, from_start)).or_insert(next);
        if node == next {
            self.followers.push(Vec::new());
            self.open.push(0);
            self.ready.push(-NEVER);
            for index in indices(&model.members(group)) {
                match from_start {
                    Some(is_start) => self.join(index, node, if is_start { Event::Start } else { Event::End(0) }),
                    None => self.join(node, index, Event::End(0)),
                }
            }
        }
        node
    }

    /// The operation has begun, and so has all that it should have followed. Returns those that now wait for nothing.
    pub fn pass(&mut self, operation: usize, when: impl Fn(Event) -> Time) -> Vec<usize> {
        let (mut nodes, mut freed) = (vec![operation], Vec::new());
        while let Some(node) = nodes.pop() {
            for (follower, event) in std::mem::take(&mut self.followers[node]) {
                // What follows work done out of sequence also waits for the work that was passed over.
                let inherited = self.ready[node] - if let Event::End(lead) = event { lead } else { 0 };
                let happened = if node == operation { when(event).max(inherited) } else { inherited };
                self.ready[follower] = self.ready[follower].max(happened);
                self.open[follower] -= 1;
                if self.open[follower] == 0 {
                    if follower < self.operations { &mut freed } else { &mut nodes }.push(follower);
                }
            }
        }
        freed
    }
}
