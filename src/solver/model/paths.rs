//! Longest paths through the links, ignoring resources.

use super::Model;
use crate::problem::instance::{NEVER, Point, Time};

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
        let latest = self.latest_ends(|_| 0);
        self.tails = latest.into_iter().map(|end| -end).collect();
    }

    fn raise_head(&mut self, task: usize) {
        let mut ready = self.released(task);
        for link in &self.incoming[task] {
            let times = if link.from_point == Point::Start { &self.heads } else { &self.earliest_ends };
            ready.raise(link.to_point, times[link.from as usize] + link.lag);
        }
        let (mut start, mut end) = (NEVER, NEVER);
        for mode in self.instance.tasks[task].modes.clone() {
            let run = self.earliest_run(task, mode, ready);
            (start, end) = (start.min(run.start), end.min(run.end));
        }
        (self.heads[task], self.earliest_ends[task]) = (start, end);
    }

    /// The latest end of each task that lets every task end by its `limit`, calendars aside.
    pub fn latest_ends(&self, limit: impl Fn(usize) -> Time) -> Vec<Time> {
        let mut ends: Vec<Time> = (0..self.len()).map(limit).collect();
        let mut starts: Vec<Time> = ends.iter().zip(&self.shortest).map(|(end, duration)| end - duration).collect();
        for _ in 0..if self.traits.has_cycles { MOST_PASSES } else { 1 } {
            for &task in self.topological.iter().rev() {
                let task = task as usize;
                for link in &self.outgoing[task] {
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

    /// Whether the task's end is always its start plus the same number of ticks.
    pub fn has_fixed_length(&self, task: usize) -> bool {
        let instance = self.instance;
        let pausable = instance.tasks[task].pausable;
        instance.tasks[task].modes.clone().all(|mode| {
            instance.modes[mode as usize].duration == self.shortest[task]
                && (!pausable || instance.calendar_of(mode).is_always_open())
        })
    }
}
