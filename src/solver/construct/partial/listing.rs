//! The order in which tasks are placed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Partial;
use super::layout::{best_yield, materials_of, yield_of};
use crate::problem::instance::{NEVER, Time};
use crate::solver::support::{IndexVec, TypedIndex};

type Entry = Reverse<(Time, u32)>;

#[derive(Default)]
pub(in crate::solver) struct Lister {
    /// By task: its leaders that are yet to be listed; `None` where it is not to be listed.
    leaders_left: IndexVec<u32, Option<u32>>,
    free: BinaryHeap<Entry>,
    /// By material: what is left in the end after the listed tasks, and the tasks that wait for more.
    balances: IndexVec<u32, i64>,
    starved: IndexVec<u32, BinaryHeap<Entry>>,
}

impl Lister {
    /// Sorts unplaced tasks by key, but each after those that lead to it or make its materials, and a tied follower as
    /// soon as it can be. `mode` is the one that a task will have, where that is known.
    pub fn sort(
        &mut self,
        partial: &Partial,
        tasks: &mut Vec<u32>,
        key: impl Fn(u32) -> Time,
        mode: impl Fn(u32) -> Option<u32>,
    ) {
        let (layout, model, instance) = (partial.layout, partial.layout.model, partial.instance);
        let followers =
            |task: u32| model.outgoing[task.index()].iter().filter(|link| model.leads(link)).map(|link| link.to);
        self.leaders_left.resize(model.len(), None);
        tasks.iter().for_each(|&task| self.leaders_left[task] = Some(0));
        for follower in tasks.iter().flat_map(|&task| followers(task)) {
            self.leaders_left[follower].iter_mut().for_each(|count| *count += 1);
        }
        // A resource that a placed task blocks must be freed before anything else asks for it.
        let is_awaited = |task: u32| layout.blockers.get(task).is_some_and(|blocker| partial.slots[blocker].is_placed);
        let entry =
            |task: u32| Reverse((if is_awaited(task) { key(task).saturating_sub(2 * NEVER) } else { key(task) }, task));
        self.free.extend(tasks.iter().copied().filter(|&task| self.leaders_left[task] == Some(0)).map(entry));
        self.balances.resize(instance.plant.materials.len(), 0);
        self.starved.resize(instance.plant.materials.len(), BinaryHeap::new());
        let touched: Vec<u32> = tasks
            .iter()
            .filter(|&&task| layout.has_flows.get(task))
            .flat_map(|&task| materials_of(instance, task))
            .collect();
        touched.iter().for_each(|&material| self.balances[material] = partial.levels[material].last());
        tasks.clear();
        let mut starving = touched.iter();
        loop {
            let is_forced = self.free.is_empty();
            // Where nothing makes what is missing, placing the task will fail and say so.
            let mut force = || {
                starving =
                    starving.as_slice()[starving.clone().position(|&own| !self.starved[own].is_empty())?..].iter();
                self.starved[*starving.as_slice().first()?].pop()
            };
            let Some(next @ Reverse((_, task))) = (if is_forced { force() } else { self.free.pop() }) else { break };
            if layout.has_flows.get(task) && !self.book_flows(partial, next, mode(task), is_forced) {
                starving = touched.iter();
                continue;
            }
            tasks.push(task);
            self.leaders_left[task] = None;
            for follower in followers(task) {
                let Some(count) = &mut self.leaders_left[follower] else { continue };
                *count -= 1;
                if *count == 0 {
                    let is_tied = layout.tied_follower(task) == Some(follower);
                    self.free.push(if is_tied { Reverse((Time::MIN, follower)) } else { entry(follower) });
                }
            }
        }
    }

    /// Says whether the task's materials are there; else it waits for the first that is not.
    fn book_flows(&mut self, partial: &Partial, entry: Entry, mode: Option<u32>, is_forced: bool) -> bool {
        let (instance, Reverse((_, task))) = (partial.instance, entry);
        let modes = mode.map_or(instance.tasks[task.index()].modes.clone(), |mode| mode..mode + 1);
        let taken = |mode: u32, material: u32| {
            instance.plant.flows.get(mode).iter().find(|flow| flow.material == material).map_or(0, |flow| flow.taken)
        };
        let materials = materials_of(instance, task);
        let is_short = |&&own: &&u32| modes.clone().all(|mode| taken(mode, own) > self.balances[own].max(0));
        if let Some(&material) = materials.iter().find(is_short).filter(|_| !is_forced) {
            self.starved[material].push(entry);
            return false;
        }
        for material in materials {
            let any_mode = || modes.clone().map(|mode| yield_of(instance, mode, material)).max().unwrap_or(0);
            let gain = any_mode().min(best_yield(instance, task, material));
            self.balances[material] += gain;
            let mut offered = if gain > 0 { self.balances[material] } else { 0 };
            while let Some(next @ Reverse((_, other))) = (offered > 0).then(|| self.starved[material].pop()).flatten() {
                offered -= (-best_yield(instance, other, material)).max(1);
                self.free.push(next);
            }
        }
        true
    }
}
