//! The order in which list scheduling may take tasks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Model;
use crate::problem::instance::{Link, Point};

impl Model<'_> {
    /// Whether lists must have the link's `from` before its `to`. The other links close cycles, as maximum lags
    /// do, and are checked afterwards.
    #[inline]
    pub fn leads(&self, link: &Link) -> bool {
        !self.traits.has_cycles
            || (self.rank[link.from as usize] < self.rank[link.to as usize] && self.points_forward(link))
    }

    fn points_forward(&self, link: &Link) -> bool {
        let offset = |task: u32, point| if point == Point::End { self.shortest[task as usize] } else { 0 };
        let distance = offset(link.from, link.from_point) + link.lag - offset(link.to, link.to_point);
        distance > 0 || link.lag >= 0 && (distance == 0 || link.from_point == link.to_point)
    }

    pub(super) fn sort_topologically(&mut self) {
        let (mut sorted, was_stuck) = self.sorted_by(|_| true);
        self.traits.has_cycles = was_stuck;
        if was_stuck {
            (sorted, _) = self.sorted_by(|link| self.points_forward(link));
        }
        self.rank = vec![0; self.len()];
        for (place, &task) in sorted.iter().enumerate() {
            self.rank[task as usize] = place as u32;
        }
        self.topological = sorted;
    }

    /// Kahn's algorithm, depth first, and whether it had to cut a cycle.
    fn sorted_by(&self, counts: impl Fn(&Link) -> bool) -> (Vec<u32>, bool) {
        let mut waiting: Vec<i32> =
            self.incoming.iter().map(|links| links.iter().filter(|link| counts(link)).count() as i32).collect();
        let mut free: Vec<u32> = (0..self.len() as u32).rev().filter(|&task| waiting[task as usize] == 0).collect();
        let mut sorted = Vec::with_capacity(self.len());
        let (mut unchecked, mut was_stuck) = (0..self.len(), false);
        while sorted.len() < self.len() {
            let Some(task) = free.pop() else {
                was_stuck = true;
                let Some(task) = unchecked.find(|&task| waiting[task] > 0) else { break };
                waiting[task] = 0;
                free.push(task as u32);
                continue;
            };
            sorted.push(task);
            for link in self.outgoing[task as usize].iter().filter(|link| counts(link)) {
                waiting[link.to as usize] -= 1;
                if waiting[link.to as usize] == 0 {
                    free.push(link.to);
                }
            }
        }
        (sorted, was_stuck)
    }

    /// Whether `other` is certain to be in every schedule that has `task`.
    #[inline]
    pub fn needs(&self, task: u32, other: u32) -> bool {
        let instance = self.instance;
        let are_tied = |(own, theirs)| own == theirs || self.prerequisites.contains(&(own, theirs));
        instance.plant.reject_costs.is_empty()
            || !instance.is_optional(other)
            || instance.owner(task).zip(instance.owner(other)).is_some_and(are_tied)
    }

    /// Whether a link keeps another operation, if asked one of the same order, from ending before this task does.
    pub fn is_followed(&self, task: usize, within_order: bool) -> bool {
        let tasks = &self.instance.tasks;
        self.outgoing[task].iter().any(|link| {
            let order = tasks[link.to as usize].order;
            let counts = order.is_some() && (!within_order || order == tasks[task].order);
            counts
                && link.from_point == Point::End
                && link.lag >= 0
                && self.leads(link)
                && self.needs(link.from, link.to)
        })
    }

    /// How many links lead to each task.
    pub fn leader_counts(&self) -> Vec<u32> {
        self.incoming.iter().map(|links| links.iter().filter(|link| self.leads(link)).count() as u32).collect()
    }

    /// All tasks, always taking the least key among those whose leaders are listed.
    pub fn list_by<K: Ord>(&self, key: impl Fn(usize) -> K) -> Vec<u32> {
        let mut waiting = self.leader_counts();
        let entry = |task: usize| Reverse((key(task), task as u32));
        let mut free: BinaryHeap<_> = (0..self.len()).filter(|&task| waiting[task] == 0).map(entry).collect();
        let mut list = Vec::with_capacity(self.len());
        while let Some(Reverse((_, task))) = free.pop() {
            list.push(task);
            for link in self.outgoing[task as usize].iter().filter(|link| self.leads(link)) {
                waiting[link.to as usize] -= 1;
                if waiting[link.to as usize] == 0 {
                    free.push(entry(link.to as usize));
                }
            }
        }
        list
    }
}
