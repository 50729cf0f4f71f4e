//! The best schedule and bound of each part, and those of the whole that they make.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Coupling, PartId, Partition};
use crate::problem::instance::{Instance, Placement};
use crate::solver::control::{NO_SCHEDULE, Run};
use crate::solver::support::{IndexVec, TypedIndex};
use crate::solver::{Hint, Solution};

/// Publishing copies the whole schedule, so this much work must be done in between, for each of its tasks.
const WORK_PER_TASK_PUBLISHED: u64 = 100;

pub(super) struct Assembly<'a> {
    run: &'a Run<'a>,
    partition: &'a Partition,
    state: Mutex<State>,
}

/// In a sum, a part's cost and bound are what it adds to the least cost of the whole.
struct State {
    /// Those of a part whose cost is [`NO_SCHEDULE`] mean nothing.
    placements: IndexVec<u32, Placement>,
    costs: IndexVec<PartId, i64>,
    bounds: IndexVec<PartId, i64>,
    unscheduled: usize,
    /// Of the whole, by the parts' bounds.
    bound: i64,
    has_news: bool,
    /// The run's work from which the next schedule may be published.
    due_at: u64,
}

impl<'a> Assembly<'a> {
    pub fn new(run: &'a Run<'a>, partition: &'a Partition) -> Self {
        let parts = partition.parts().len();
        let state = State {
            placements: IndexVec::filled(Placement::default(), run.instance.tasks.len()),
            costs: IndexVec::filled(NO_SCHEDULE, parts),
            bounds: IndexVec::filled(0, parts),
            unscheduled: parts,
            bound: run.instance.least_cost(),
            has_news: false,
            due_at: 0,
        };
        Self { run, partition, state: Mutex::new(state) }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn cost(&self, part: PartId) -> i64 {
        self.lock().costs[part]
    }

    /// Whether no better schedule of the part exists, or none would make the whole better.
    pub fn is_finished(&self, part: PartId) -> bool {
        let state = self.lock();
        let enough = if self.partition.coupling == Coupling::Maximum { self.run.bound() } else { 0 };
        state.costs[part] <= enough.max(state.bounds[part])
    }

    /// Takes every part's schedule from one of the whole.
    pub fn adopt(&self, placements: &[Placement]) {
        let (instance, mut state) = (self.run.instance, self.lock());
        let (weights, ends) = (&instance.objective, instance.order_ends(placements));
        let mut is_counted: IndexVec<u32, bool> = IndexVec::filled(false, ends.len());
        for part in self.partition.parts() {
            let orders = self.partition.tasks(part).iter().filter_map(|task| instance.tasks[task.index()].order);
            let orders = orders.filter(|&order| !std::mem::replace(&mut is_counted[order], true));
            let ends = orders.map(|order| (&instance.orders[order.index()], ends[order.index()]));
            state.costs[part] = match self.partition.coupling {
                Coupling::Sum => {
                    ends.map(|(order, end)| order.cost(weights, end) - order.cost(weights, order.floor)).sum()
                }
                Coupling::Maximum => ends
                    .map(|(order, end)| {
                        weights.makespan * (instance.origin + end)
                            + weights.max_tardiness * order.weighted_tardiness(end)
                    })
                    .fold(0, i64::max),
            };
        }
        state.placements.copy_from_slice(placements);
        state.unscheduled = 0;
    }

    /// For the part as it was cut out: its best schedule, or else what the caller hinted.
    pub fn hints(&self, part: PartId, own: &Instance) -> Vec<Option<Hint>> {
        let (state, given) = (self.lock(), &self.run.settings.hint);
        let is_scheduled = state.costs[part] != NO_SCHEDULE;
        if !is_scheduled && given.is_empty() {
            return Vec::new();
        }
        let tasks = self.partition.tasks(part).iter().zip(&own.tasks);
        let hints = tasks.map(|(&task, own)| {
            let hint = if is_scheduled { Hint::from(state.placements[task]) } else { given[task.index()]? };
            let first = self.run.instance.tasks[task.index()].modes.start;
            Some(Hint { mode: hint.mode.map(|mode| mode - first + own.modes.start), ..hint })
        });
        hints.collect()
    }

    /// Takes a schedule of the part as it was cut out, if it is better.
    pub fn replace(&self, part: PartId, own: &Instance, placements: &[Placement], cost: i64) {
        let mut state = self.lock();
        if cost >= state.costs[part] {
            return;
        }
        state.unscheduled -= usize::from(state.costs[part] == NO_SCHEDULE);
        (state.costs[part], state.has_news) = (cost, true);
        for ((&task, own), run) in self.partition.tasks(part).iter().zip(&own.tasks).zip(placements) {
            let first = self.run.instance.tasks[task.index()].modes.start;
            state.placements[task] = Placement { mode: run.mode - own.modes.start + first, ..*run };
        }
        drop(state);
        self.publish_if_due();
    }

    pub fn raise_bound(&self, part: PartId, bound: i64) {
        let mut state = self.lock();
        let known = state.bounds[part];
        if bound > known {
            state.bounds[part] = bound;
            state.bound = match self.partition.coupling {
                Coupling::Sum => state.bound + (bound - known),
                Coupling::Maximum => state.bound.max(bound),
            };
            self.run.raise_bound(state.bound);
        }
    }

    pub fn publish_if_due(&self) {
        if self.run.work() >= self.lock().due_at {
            self.publish();
        }
    }

    pub fn publish(&self) {
        let mut state = self.lock();
        if state.unscheduled == 0 && std::mem::take(&mut state.has_news) {
            state.due_at = self.run.work() + WORK_PER_TASK_PUBLISHED * state.placements.len() as u64;
            self.run.publish(Solution::new(self.run.instance, state.placements.to_vec()));
        }
    }
}
