//! The placed operations and the front.

use crate::problem::instance::{Demand, Placement, Time};
use crate::solver::construct::Profile;
use crate::solver::model::Model;

pub(super) struct Partial<'a> {
    pub model: &'a Model<'a>,
    pub profiles: Vec<Profile>,
    /// Where a placed task runs, and the earliest run of a task in the front.
    pub placements: Vec<Placement>,
    pub is_placed: Vec<bool>,
    /// The unplaced tasks whose predecessors are all placed.
    pub front: Vec<usize>,
    /// A task refused at a start waits until other work has taken that place.
    pub refused_at: Vec<Option<Time>>,
    predecessors_left: Vec<u32>,
    pub steps: usize,
}

impl<'a> Partial<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let predecessors_left = model.leader_counts();
        let mut partial = Self {
            model,
            profiles: model.instance.resources.iter().map(Profile::new).collect(),
            placements: model
                .instance
                .tasks
                .iter()
                .map(|task| Placement { start: 0, end: 0, mode: task.modes.start })
                .collect(),
            is_placed: vec![false; model.len()],
            front: (0..model.len()).filter(|&task| predecessors_left[task] == 0).collect(),
            refused_at: vec![None; model.len()],
            predecessors_left,
            steps: 0,
        };
        partial.refresh_front();
        partial
    }

    pub fn take_work(&mut self) -> usize {
        20 + 3 * std::mem::take(&mut self.steps)
    }

    pub fn demands(&self, task: usize) -> &'a [Demand] {
        self.model.instance.demands_of(self.placements[task].mode)
    }

    pub fn is_refused(&self, task: usize) -> bool {
        self.refused_at[task] == Some(self.placements[task].start)
    }

    /// Puts a task of the front at its earliest run.
    pub fn place(&mut self, task: usize) {
        let run = self.placements[task];
        self.hold(task, 1);
        self.is_placed[task] = true;
        self.front.retain(|&other| other != task);
        for place in 0..self.front.len() {
            let other = self.front[place];
            let own = self.placements[other];
            let competes = |demand: &Demand| self.demands(task).iter().any(|held| held.resource == demand.resource);
            if own.start < run.end && run.start < own.end && self.demands(other).iter().any(competes) {
                self.fit(other, own.start);
            }
        }
        self.steps += self.front.len();
        for link in &self.model.outgoing[task] {
            let successor = link.to as usize;
            self.predecessors_left[successor] -= 1;
            if self.predecessors_left[successor] == 0 {
                self.front.push(successor);
                self.fit(successor, self.ready(successor));
            }
        }
    }

    /// Undoes the last placement. The front's runs are stale until [`Self::refresh_front`].
    pub fn unplace(&mut self, task: usize) {
        self.hold(task, -1);
        self.is_placed[task] = false;
        self.model.outgoing[task].iter().for_each(|link| self.predecessors_left[link.to as usize] += 1);
        self.front.retain(|&other| self.predecessors_left[other] == 0);
        self.front.push(task);
        self.steps += self.front.len();
    }

    pub fn refresh_front(&mut self) {
        for place in 0..self.front.len() {
            self.fit(self.front[place], self.ready(self.front[place]));
        }
    }

    fn hold(&mut self, task: usize, sign: i64) {
        let run = self.placements[task];
        for demand in self.demands(task) {
            self.profiles[demand.resource as usize].hold(run.start, run.end, sign * demand.amount);
            self.steps += 10;
        }
    }

    fn ready(&self, task: usize) -> Time {
        let ends = self.model.incoming[task].iter().map(|link| self.placements[link.from as usize].end + link.lag);
        ends.fold(self.model.heads[task], Time::max)
    }

    fn fit(&mut self, task: usize, mut start: Time) {
        let (demands, duration) = (self.demands(task), self.model.shortest[task]);
        loop {
            let tried = start;
            for demand in demands {
                start = self.profiles[demand.resource as usize].earliest_fit(
                    start,
                    duration,
                    demand.amount,
                    &mut self.steps,
                );
            }
            if start == tried {
                break;
            }
        }
        (self.placements[task].start, self.placements[task].end) = (start, start + duration);
    }
}
