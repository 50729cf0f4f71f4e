//! What a caller hands to the solver and gets back.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Reserve;
use super::Statistics;
use crate::problem::instance::{Extras, Instance, Placement, Time};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    Portfolio,
    /// Only for core problems: one mode a task, finish-to-start links without lags, constant capacities.
    Berketov,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub deadline: Instant,
    pub threads: usize,
    pub seed: u64,
    pub method: Method,
    /// Stop once `objective - bound <= gap_limit * (objective - gap_offset)`.
    pub gap_limit: f64,
    pub gap_offset: i64,
    pub work_limit: Option<u64>,
    /// Stop at the first schedule, with [`Stop::GapLimit`] unless it is proved optimal.
    pub any_schedule: bool,
    /// A bound that an earlier run on the same instance proved.
    pub proved_bound: Option<i64>,
    /// Empty, or one entry a task. It may be partial or stale.
    pub hint: Vec<Option<Hint>>,
    /// The hint's changeovers, and the orders that it leaves out.
    pub hinted_extras: Extras,
    /// What ties count from, in the same form, where the hint is not the user's own.
    pub anchors: Option<Vec<Option<Hint>>>,
    /// Where the run leaves its account of itself.
    pub statistics: Arc<Statistics>,
    /// A search that it refuses does not run.
    pub reserve: Reserve,
}

impl Settings {
    pub fn until(deadline: Instant) -> Self {
        Self {
            deadline,
            threads: 1,
            seed: 0,
            method: Method::default(),
            gap_limit: 0.0,
            gap_offset: 0,
            work_limit: None,
            any_schedule: false,
            proved_bound: None,
            hint: Vec::new(),
            hinted_extras: Extras::default(),
            anchors: None,
            statistics: Arc::default(),
            reserve: Reserve::default(),
        }
    }

    /// For a run on a part or a rewritten form of the instance, to which no bound or gap of the outer one applies.
    pub(super) fn for_inner_run(&self, hint: Vec<Option<Hint>>) -> Self {
        let statistics = Arc::clone(&self.statistics);
        let hinted_extras = Extras::default();
        Self {
            gap_limit: 0.0,
            gap_offset: 0,
            proved_bound: None,
            hint,
            hinted_extras,
            statistics,
            reserve: self.reserve.clone(),
            anchors: None,
            ..*self
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hint {
    pub start: Time,
    /// An index into [`Instance::modes`], among the task's own.
    pub mode: Option<u32>,
}

impl Hint {
    pub(super) fn all(placements: &[Placement]) -> Vec<Option<Self>> {
        placements.iter().map(|&placement| Some(placement.into())).collect()
    }
}

impl From<Placement> for Hint {
    fn from(placement: Placement) -> Self {
        Self { start: placement.start, mode: Some(placement.mode) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Solution {
    /// One a task.
    pub placements: Vec<Placement>,
    pub extras: Extras,
    pub objective: i64,
    /// In the instance's ticks.
    pub makespan: Time,
}

impl Solution {
    pub fn new(instance: &Instance, placements: Vec<Placement>) -> Self {
        Self::with_extras(instance, placements, Extras::default())
    }

    pub fn with_extras(instance: &Instance, placements: Vec<Placement>, extras: Extras) -> Self {
        let (objective, makespan) = if instance.is_costed_by_ends() {
            let ends = instance.order_ends(&placements);
            (instance.cost(&ends), ends.into_iter().max().unwrap_or(0))
        } else {
            let terms = instance.terms(&placements, &extras, instance.objective.total_setup_time > 0);
            (instance.weigh(&terms, &extras), terms.makespan - instance.origin)
        };
        Self { placements, extras, objective, makespan }
    }
}

/// Called from the solver's threads, often: each method must return quickly.
pub(crate) trait Observer: Sync {
    /// The incumbent or the bound got better. Calls never overlap, and neither value gets worse unless the bound
    /// was withdrawn.
    fn improved(&self, _best: Option<&Arc<Solution>>, _bound: i64) {}

    /// A schedule beats a bound that was said to be proved, so no bound given so far can be trusted. The next call of
    /// `improved` brings one that needs no proof, and [`Statistics::false_bounds`] has the figures.
    fn withdraw_bound(&self) {}

    fn is_cancelled(&self) -> bool {
        false
    }

    /// For a run inside another: this much more work is done. It alone may block, and says for how long it did.
    fn worked(&self, _work: u64) -> Duration {
        Duration::ZERO
    }

    /// For a run that lasts as long as the one around it: the share of that one which is over.
    fn progress(&self) -> Option<f64> {
        None
    }
}

impl Observer for () {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// Optimal, or infeasible where there is no solution.
    Proved,
    TimeLimit,
    GapLimit,
    WorkLimit,
    Cancelled,
}

#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub best: Option<Arc<Solution>>,
    /// Never above the best objective. Meaningless where the instance is proved infeasible.
    pub bound: i64,
    pub stop: Stop,
}
