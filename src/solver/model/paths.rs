//! Longest paths through the links, ignoring resources.

use super::{Model, Ready};
use crate::problem::instance::{NEVER, Placement, Point, Time};

/// With cycles the paths settle only after several passes. Stopping early leaves them weaker but still true.
const MOST_PASSES: usize = 8;

impl Model<'_> {
    pub(super) fn measure_paths(&mut self) {
        self.heads = vec![0; self.len()];
        self.earliest_ends = vec![0; self.len()];
        let passes = if self.traits.has_cycles { MOST_PASSES } else { 1 };
        for _ in 0..passes {
            for place in 0..self.len() {
                self.raise_head(self.topological[place] as usize);
            }
        }
        // A milestone may lie past the makespan where what waits for it is left out.
        let is_loose = |task: usize| self.traits.is_plant() && self.instance.tasks[task].order.is_none();
        let latest = self.latest_ends(|task| if is_loose(task) { self.instance.horizon } else { 0 });
        self.tails = latest.into_iter().map(|end| (-end).max(0)).collect();
    }

    /// Whether every schedule has this task, and ends no earlier than its tail after it.
    pub fn bounds_makespan(&self, task: u32) -> bool {
        let limits = &self.instance.tasks[task as usize];
        // A fact of a skipped order counts in no term.
        let is_counted = limits.order.is_some() || self.earliest_ends[task as usize] <= self.makespan_floor();
        is_counted && !self.instance.is_optional(task)
    }

    fn raise_head(&mut self, task: usize) {
        let mut ready = self.released(task);
        for link in self.incoming[task].iter().filter(|link| self.needs(link.to, link.from)) {
            let times = if link.from_point == Point::Start { &self.heads } else { &self.earliest_ends };
            ready.raise(link.to_point, times[link.from as usize] + link.lag);
        }
        let (mut start, mut end) = (NEVER, NEVER);
        for mode in self.instance.tasks[task].modes.clone() {
            let run = if self.traits.is_plant() {
                self.earliest_run_in_plant(task, mode, ready)
            } else {
                self.earliest_run(task, mode, ready)
            };
            (start, end) = (start.min(run.start), end.min(run.end));
        }
        (self.heads[task], self.earliest_ends[task]) = (start, end);
    }

    /// Neither end can be earlier, but they need not be one run: a load may make the task last longer.
    fn earliest_run_in_plant(&self, task: usize, mode: u32, mut ready: Ready) -> Placement {
        let instance = self.instance;
        ready.raise(Point::Start, instance.plant.start_window(mode).earliest);
        for flow in instance.plant.flows.get(mode) {
            let supplied = self.deliveries.first_with(flow.material, flow.taken);
            ready.raise(Point::Start, supplied.unwrap_or(instance.horizon + 1));
        }
        if !self.is_baked(mode) {
            return self.earliest_run(task, mode, ready);
        }
        let work = instance.modes[mode as usize].duration;
        let (start, end) = instance.calendar_of(mode).earliest_run(ready.start, work, false);
        Placement { start, end: end.max(ready.end), mode }
    }

    /// The latest end of each task that lets every task end by its `limit`, calendars aside.
    pub fn latest_ends(&self, limit: impl Fn(usize) -> Time) -> Vec<Time> {
        let mut ends: Vec<Time> = (0..self.len()).map(limit).collect();
        let mut starts: Vec<Time> = ends.iter().zip(&self.shortest).map(|(end, duration)| end - duration).collect();
        for _ in 0..if self.traits.has_cycles { MOST_PASSES } else { 1 } {
            for &task in self.topological.iter().rev() {
                let task = task as usize;
                for link in self.outgoing[task].iter().filter(|link| self.needs(link.from, link.to)) {
                    let after = if link.to_point == Point::Start { &starts } else { &ends }[link.to as usize];
                    let own = if link.from_point == Point::Start { &mut starts } else { &mut ends };
                    own[task] = own[task].min(after - link.lag).max(-NEVER);
                }
                starts[task] = starts[task].min(ends[task] - self.shortest[task]);
                if self.has_fixed_length(task) {
                    ends[task] = starts[task] + self.shortest[task];
                }
            }
        }
        ends
    }

    /// Whether a mode holds an oven, and so lasts as long as its load.
    #[inline]
    pub fn is_baked(&self, mode: u32) -> bool {
        self.traits.is_plant() && self.instance.oven_of(mode).is_some()
    }

    /// Whether the task's end is always its start plus the same number of ticks.
    pub fn has_fixed_length(&self, task: usize) -> bool {
        let instance = self.instance;
        let pausable = instance.tasks[task].pausable;
        instance.tasks[task].modes.clone().all(|mode| {
            instance.modes[mode as usize].duration == self.shortest[task]
                && (!pausable || instance.calendar_of(mode).is_always_open())
                && !self.is_baked(mode)
        })
    }
}
