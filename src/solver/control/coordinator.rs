//! The one incumbent and the one bound.

use std::sync::atomic::{AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use crate::problem::instance::Placement;
use crate::solver::model::{Model, is_feasible};
use crate::solver::{Observer, Report, Settings, Solution, Stop};

/// The incumbent's objective while there is none; as a bound, it says that none exists.
pub(in crate::solver) const NO_SCHEDULE: i64 = i64::MAX;

/// Beyond this many tasks, verifying each improvement would cost more than finding it.
const LARGEST_VERIFIED: usize = 5000;

pub(in crate::solver) struct Coordinator<'a> {
    pub model: &'a Model<'a>,
    pub settings: &'a Settings,
    observer: &'a dyn Observer,
    /// Held while `objective` or `bound` changes, so that the observer sees them in order.
    best: Mutex<Option<Arc<Solution>>>,
    objective: AtomicI64,
    bound: AtomicI64,
    work: AtomicU64,
    stop: OnceLock<Stop>,
    started: Instant,
}

impl<'a> Coordinator<'a> {
    pub fn new(model: &'a Model<'a>, settings: &'a Settings, observer: &'a dyn Observer, bound: i64) -> Self {
        Self {
            model,
            settings,
            observer,
            best: Mutex::new(None),
            objective: AtomicI64::new(NO_SCHEDULE),
            bound: AtomicI64::new(bound),
            work: AtomicU64::new(0),
            stop: OnceLock::new(),
            started: Instant::now(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Option<Arc<Solution>>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn best(&self) -> Option<Arc<Solution>> {
        self.lock().clone()
    }

    pub fn objective(&self) -> i64 {
        self.objective.load(Relaxed)
    }

    pub fn bound(&self) -> i64 {
        self.bound.load(Relaxed)
    }

    /// Publishes feasible placements if they beat the incumbent, and returns by how much; a first schedule counts 0.
    pub fn offer(&self, placements: Vec<Placement>) -> i64 {
        debug_assert!(is_feasible(self.model, &placements), "a search offered an infeasible schedule");
        let solution = Solution::new(self.model.instance, placements);
        if solution.objective >= self.objective() || (self.is_wary() && !is_feasible(self.model, &solution.placements))
        {
            return 0;
        }
        self.publish(solution)
    }

    /// The same for the result of list scheduling, which may break a deadline or a maximum lag: `None` if it does.
    pub fn offer_if_feasible(&self, placements: Vec<Placement>) -> Option<i64> {
        let traits = self.model.traits;
        if !(traits.has_cycles || traits.has_deadlines) {
            return Some(self.offer(placements));
        }
        is_feasible(self.model, &placements).then(|| self.publish(Solution::new(self.model.instance, placements)))
    }

    /// The checker would fail the whole job for one bad schedule, so where rules interact it is dropped here.
    fn is_wary(&self) -> bool {
        !self.model.traits.is_plain() && self.model.len() <= LARGEST_VERIFIED
    }

    fn publish(&self, solution: Solution) -> i64 {
        let mut best = self.lock();
        if solution.objective >= self.objective() {
            return 0;
        }
        let gain = best.as_ref().map_or(0, |best| best.objective - solution.objective);
        debug_assert!(solution.objective >= self.bound(), "a schedule beats the proved bound");
        self.objective.store(solution.objective, Relaxed);
        *best = Some(Arc::new(solution));
        self.announce(best.as_ref());
        gain
    }

    /// Records that no schedule costs less than the lower of `bound` and the incumbent.
    pub fn raise_bound(&self, bound: i64) {
        let best = self.lock();
        let bound = bound.min(self.objective());
        if bound > self.bound() {
            self.bound.store(bound, Relaxed);
            self.announce(best.as_ref());
        }
    }

    fn announce(&self, best: Option<&Arc<Solution>>) {
        let (objective, bound) = (self.objective(), self.bound());
        if bound != NO_SCHEDULE {
            self.observer.improved(best, bound.min(objective));
        }
        let allowed_gap = self.settings.gap_limit * objective.saturating_sub(self.settings.gap_offset) as f64;
        if bound >= objective {
            self.halt(Stop::Proved);
        } else if best.is_some() && (self.settings.any_schedule || (objective - bound) as f64 <= allowed_gap) {
            self.halt(Stop::GapLimit);
        }
    }

    /// The first reason given stands.
    pub fn halt(&self, reason: Stop) {
        self.stop.get_or_init(|| reason);
    }

    pub fn is_halted(&self) -> bool {
        self.stop.get().is_some()
    }

    /// Counts work, and halts at any limit.
    pub(super) fn account(&self, work: u64) {
        let total = self.work.fetch_add(work, Relaxed) + work;
        if self.observer.is_cancelled() {
            self.halt(Stop::Cancelled);
        } else if self.settings.work_limit.is_some_and(|limit| total >= limit) {
            self.halt(Stop::WorkLimit);
        } else if Instant::now() >= self.settings.deadline {
            self.halt(Stop::TimeLimit);
        }
    }

    /// The share of the run that is over. Under a work limit the clock plays no part, which keeps runs repeatable.
    pub fn progress(&self) -> f64 {
        let share = match self.settings.work_limit {
            Some(limit) => self.work.load(Relaxed) as f64 / limit.max(1) as f64,
            None => {
                let allowed = self.settings.deadline.saturating_duration_since(self.started);
                self.started.elapsed().as_secs_f64() / allowed.as_secs_f64().max(1e-9)
            }
        };
        share.min(1.0)
    }

    /// Whether a step of this much work, which cannot be stopped, would end in time.
    pub fn has_time_for(&self, work: usize) -> bool {
        let left = self.settings.deadline.saturating_duration_since(Instant::now());
        left.as_nanos() + 30_000_000 > 2 * work as u128
    }

    pub fn report(&self) -> Report {
        let (objective, bound) = (self.objective(), self.bound());
        let stop = if bound >= objective { Stop::Proved } else { self.stop.get().copied().unwrap_or(Stop::TimeLimit) };
        Report { best: self.best(), bound: bound.min(objective), stop }
    }
}
