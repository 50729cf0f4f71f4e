//! The placed operations and the front.

use std::ops::ControlFlow;

use crate::problem::instance::{Demand, Placement, Time};
use crate::solver::construct::Profile;
use crate::solver::control::Meter;
use crate::solver::model::Model;
use crate::solver::support::{IndexVec, TypedIndex};

/// A long loop tells the meter of its work after this many steps.
const STEPS_PER_LOOK: usize = 20_000;

pub(super) struct Partial<'a> {
    pub model: &'a Model<'a>,
    pub profiles: IndexVec<u32, Profile>,
    /// Where a placed task runs, and the earliest run of a task in the front.
    pub placements: IndexVec<u32, Placement>,
    pub is_placed: IndexVec<u32, bool>,
    /// The unplaced tasks whose predecessors are all placed.
    pub front: Vec<u32>,
    /// A task refused at a start waits until other work has taken that place.
    pub refused_at: IndexVec<u32, Option<Time>>,
    predecessors_left: IndexVec<u32, u32>,
    pub steps: usize,
}

impl<'a> Partial<'a> {
    /// The front's runs are stale until [`Self::refresh_front`].
    pub fn new(model: &'a Model<'a>) -> Self {
        let predecessors_left = IndexVec::from(model.leader_counts());
        Self {
            model,
            profiles: model.instance.resources.iter().map(Profile::new).collect(),
            placements: model
                .instance
                .tasks
                .iter()
                .map(|task| Placement { start: 0, end: 0, mode: task.modes.start })
                .collect(),
            is_placed: IndexVec::filled(false, model.len()),
            front: predecessors_left.indices().filter(|&task| predecessors_left[task] == 0).collect(),
            refused_at: IndexVec::filled(None, model.len()),
            predecessors_left,
            steps: 0,
        }
    }

    pub fn take_work(&mut self) -> usize {
        20 + 3 * std::mem::take(&mut self.steps)
    }

    pub fn demands(&self, task: u32) -> &'a [Demand] {
        self.model.instance.demands_of(self.placements[task].mode)
    }

    pub fn is_refused(&self, task: u32) -> bool {
        self.refused_at[task] == Some(self.placements[task].start)
    }

    /// Puts a task of the front at its earliest run.
    pub fn place(&mut self, task: u32) {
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
        for link in &self.model.outgoing[task.index()] {
            let successor = link.to;
            self.predecessors_left[successor] -= 1;
            if self.predecessors_left[successor] == 0 {
                self.front.push(successor);
                self.fit(successor, self.ready(successor));
            }
        }
    }

    /// Undoes the last placement. The front's runs are stale until [`Self::refresh_front`].
    pub fn unplace(&mut self, task: u32) {
        self.hold(task, -1);
        self.is_placed[task] = false;
        self.model.outgoing[task.index()].iter().for_each(|link| self.predecessors_left[link.to] += 1);
        self.front.retain(|&other| self.predecessors_left[other] == 0);
        self.front.push(task);
        self.steps += self.front.len();
    }

    pub fn refresh_front(&mut self, meter: &mut Meter) -> ControlFlow<()> {
        for place in 0..self.front.len() {
            self.fit(self.front[place], self.ready(self.front[place]));
            self.look_at_clock(meter)?;
        }
        ControlFlow::Continue(())
    }

    /// Breaks once the run is over.
    pub fn look_at_clock(&mut self, meter: &mut Meter) -> ControlFlow<()> {
        if self.steps >= STEPS_PER_LOOK {
            meter.spend(self.take_work());
            if meter.is_halted() {
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    }

    fn hold(&mut self, task: u32, sign: i64) {
        let run = self.placements[task];
        for demand in self.demands(task) {
            self.profiles[demand.resource].hold(run.start, run.end, sign * demand.amount);
            self.steps += 10;
        }
    }

    fn ready(&self, task: u32) -> Time {
        let ends = self.model.incoming[task.index()].iter().map(|link| self.placements[link.from].end + link.lag);
        ends.fold(self.model.heads[task.index()], Time::max)
    }

    fn fit(&mut self, task: u32, mut start: Time) {
        let (demands, duration) = (self.demands(task), self.model.shortest[task.index()]);
        loop {
            let tried = start;
            for demand in demands {
                start = self.profiles[demand.resource].earliest_fit(start, duration, demand.amount, &mut self.steps);
            }
            if start == tried {
                break;
            }
        }
        (self.placements[task].start, self.placements[task].end) = (start, start + duration);
    }
}
