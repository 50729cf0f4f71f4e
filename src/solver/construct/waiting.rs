//! The tasks that wait for one resource.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How many of the most urgent tasks are compared by their setups.
const SHORTLIST: usize = 48;

/// Lower `urgency` goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Waiter {
    pub urgency: i64,
    pub task: u32,
    pub family: u32,
}

#[derive(Clone, Default)]
pub(super) struct Waiting {
    heap: BinaryHeap<Reverse<Waiter>>,
    /// Taken from the heap, and not chosen yet.
    shortlist: Vec<Waiter>,
}

impl Waiting {
    pub fn push(&mut self, waiter: Waiter) {
        self.heap.push(Reverse(waiter));
    }

    pub fn is_empty(&self) -> bool {
        self.heap.is_empty() && self.shortlist.is_empty()
    }

    /// A queue is served either by this and [`Self::pop`], or by [`Self::pop_cheapest`].
    pub fn peek(&self) -> Option<Waiter> {
        self.heap.peek().map(|first| first.0)
    }

    pub fn pop(&mut self) -> Option<Waiter> {
        self.heap.pop().map(|first| first.0)
    }

    /// Takes the most urgent task once each family's `penalty` is added.
    pub fn pop_cheapest(&mut self, penalty: impl Fn(u32) -> i64) -> Option<Waiter> {
        while self.shortlist.len() < SHORTLIST
            && let Some(waiter) = self.pop()
        {
            // In this order, only the first of each family can be the cheapest.
            let place = self.shortlist.partition_point(|other| (other.family, other) < (waiter.family, &waiter));
            self.shortlist.insert(place, waiter);
        }
        let list = &self.shortlist;
        let firsts = (0..list.len()).filter(|&place| place == 0 || list[place - 1].family != list[place].family);
        let cheapest = firsts.min_by_key(|&place| list[place].urgency.saturating_add(penalty(list[place].family)))?;
        Some(self.shortlist.remove(cheapest))
    }
}
