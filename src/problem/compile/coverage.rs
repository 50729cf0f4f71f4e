//! Whether work stays where the instance knows the shifts, and whose work it is.

use super::Compiled;
use crate::problem::instance::{Placement, Setups, Time};
use crate::problem::model::{Model, Run, Span, clipped, covers};

impl Compiled {
    /// Whether the instance is exact for any schedule that ends by this tick of its own.
    pub fn is_exact_until(&self, end: Time) -> bool {
        end <= self.exact[0].1
    }

    /// Of one run a task, those that leave the known shifts: the order, and the span in the request's ticks.
    pub fn strays(&self, runs: impl Iterator<Item = Span>) -> Vec<(u32, Span)> {
        let strays = runs.enumerate().filter(|&(_, run)| !covers(&self.exact, run));
        strays.filter_map(|(task, run)| self.stray(task, run)).collect()
    }

    /// The same for a schedule, in which a setup too may count on open time that is not known to be open.
    pub fn strays_of(&self, placements: &[Placement]) -> Vec<(u32, Span)> {
        let strays = self.strays(placements.iter().map(|run| (run.start, run.end)));
        // Within one span, all that lies before a run is known too.
        if !strays.is_empty() || self.exact.len() == 1 {
            return strays;
        }
        let instance = &self.instance;
        let mut sequences: Vec<(u32, Time, usize)> = Vec::new();
        for (task, run) in placements.iter().enumerate() {
            let held = instance.demands_of(run.mode).iter().map(|demand| demand.resource);
            let with_setups = held.filter(|&resource| instance.resources[resource as usize].setups.is_some());
            sequences.extend(with_setups.map(|resource| (resource, run.start, task)));
        }
        sequences.sort_unstable();
        let unsure = |sequence: &[(u32, Time, usize)]| {
            let setups = instance.resources[sequence[0].0 as usize].setups.as_ref()?;
            self.unsure_setup(setups, sequence.iter().map(|&(_, _, task)| (task, placements[task])))
        };
        sequences.chunk_by(|a, b| a.0 == b.0).filter_map(unsure).collect()
    }

    /// The first task in a machine's sequence whose setup does not fit in the known open time before it.
    fn unsure_setup(&self, setups: &Setups, sequence: impl Iterator<Item = (usize, Placement)>) -> Option<(u32, Span)> {
        let calendar = &self.instance.calendars[setups.calendar as usize];
        let (mut family, mut free) = (setups.initial_family, setups.initial_free);
        for (index, run) in sequence {
            let task = &self.instance.tasks[index];
            if let Some(from) = task.setup_from {
                let known = clipped(&self.exact, (free.max(from).min(run.start), run.start));
                let open: Time = known.map(|(from, to)| calendar.clock(to) - calendar.clock(from)).sum();
                if open < setups.between(family, task.family) {
                    return self.stray(index, (run.start, run.end));
                }
            }
            (family, free) = (Some(task.family), run.end);
        }
        None
    }

    /// The orders of these tasks, and of the facts that hold one of the resources in the span.
    pub fn orders_involved(&self, model: &Model, tasks: &[u32], resources: &[u32], (from, to): Span) -> Vec<usize> {
        let (from, to) = (self.instance.origin + from, self.instance.origin + to);
        let is_in_the_way = |fact: Run| {
            let mut held = model.demands_of(fact.mode).iter();
            fact.start <= to && from <= fact.end && held.any(|demand| resources.binary_search(&demand.resource).is_ok())
        };
        let facts = model.operations.iter().filter(|operation| operation.binding_fact().is_some_and(is_in_the_way));
        let planned = tasks.iter().filter_map(|&task| self.instance.tasks[task as usize].order);
        let mut orders: Vec<usize> = planned.chain(facts.map(|fact| fact.order)).map(|order| order as usize).collect();
        orders.sort_unstable();
        orders.dedup();
        orders
    }

    fn stray(&self, task: usize, (start, end): Span) -> Option<(u32, Span)> {
        let origin = self.instance.origin;
        Some((self.instance.tasks[task].order?, (origin + start, origin + end)))
    }
}
