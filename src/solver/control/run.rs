//! One run on one instance: the one incumbent, the one bound, and the limits that end it.

use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::problem::instance::Instance;
use crate::solver::{FalseBound, Observer, Report, Settings, Solution, Stop};

/// The incumbent's objective while there is none; as a bound, it says that none exists.
pub(in crate::solver) const NO_SCHEDULE: i64 = i64::MAX;

/// Invariant: whenever `best` is unlocked, `bound <= objective`.
pub(in crate::solver) struct Run<'a> {
    pub instance: &'a Instance,
    pub settings: &'a Settings,
    observer: &'a dyn Observer,
    /// Held while `objective` or `bound` changes, so that the observer sees them in order.
    best: Mutex<Option<Arc<Solution>>>,
    objective: AtomicI64,
    bound: AtomicI64,
    trusts_proofs: AtomicBool,
    work: AtomicU64,
    stop: OnceLock<Stop>,
    started: Instant,
}

impl<'a> Run<'a> {
    pub fn new(instance: &'a Instance, settings: &'a Settings, observer: &'a dyn Observer, bound: i64) -> Self {
        Self {
            instance,
            settings,
            observer,
            best: Mutex::new(None),
            objective: AtomicI64::new(NO_SCHEDULE),
            bound: AtomicI64::new(bound.max(settings.proved_bound.unwrap_or(i64::MIN))),
            trusts_proofs: AtomicBool::new(true),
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

    /// Makes a feasible solution the incumbent if it is better, and returns by how much; a first one gains 0.
    /// Searches go through [`Meter::offer`](super::Meter::offer).
    pub fn publish(&self, solution: Solution) -> Option<i64> {
        let mut best = self.lock();
        if solution.objective >= self.objective() {
            return None;
        }
        let gain = best.as_ref().map_or(0, |best| best.objective - solution.objective);
        self.objective.store(solution.objective, Relaxed);
        if self.bound() > solution.objective {
            self.stop_proving(self.bound());
        }
        *best = Some(Arc::new(solution));
        self.announce(best.as_ref());
        Some(gain)
    }

    /// Records that no schedule costs less than `bound`, whatever the incumbent is. A search that has pruned by the
    /// incumbent knows only the lower of the two, and must pass that.
    pub fn raise_bound(&self, bound: i64) {
        self.accept_proof(|_| bound);
    }

    /// Records that the incumbent is optimal; or, while there is none, that no schedule exists.
    pub fn nothing_beats_incumbent(&self) {
        self.accept_proof(|objective| objective);
    }

    fn accept_proof(&self, bound_given_objective: impl FnOnce(i64) -> i64) {
        let best = self.lock();
        let bound = bound_given_objective(self.objective());
        if bound <= self.bound() || !self.trusts_proofs.load(Relaxed) {
            return;
        }
        if bound > self.objective() {
            self.stop_proving(bound);
        } else {
            self.bound.store(bound, Relaxed);
        }
        self.announce(best.as_ref());
    }

    /// The incumbent beats a bound, so some proof is wrong. Which one is unknown: all are dropped, and so are later ones.
    fn stop_proving(&self, false_bound: i64) {
        let bound = (false_bound != NO_SCHEDULE).then_some(false_bound);
        self.settings.statistics.add_false_bound(FalseBound { bound, objective: self.objective() });
        self.forget_proofs();
    }

    /// The same where an inner run, on a part or a rewritten form of the instance, has met a false bound.
    pub fn withdraw_bound(&self) {
        let best = self.lock();
        self.forget_proofs();
        self.announce(best.as_ref());
    }

    fn forget_proofs(&self) {
        self.trusts_proofs.store(false, Relaxed);
        self.bound.store(self.instance.least_cost(), Relaxed);
        self.observer.withdraw_bound();
    }

    fn announce(&self, best: Option<&Arc<Solution>>) {
        let (objective, bound) = (self.objective(), self.bound());
        if bound != NO_SCHEDULE {
            self.observer.improved(best, bound);
        }
        let allowed_gap = self.settings.gap_limit * objective.saturating_sub(self.settings.gap_offset) as f64;
        if bound == objective {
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

    /// Whether the run is halted or about to be: what the observer of an inner run answers.
    pub fn is_ending(&self) -> bool {
        self.is_halted() || self.observer.is_cancelled()
    }

    /// Counts work, and halts at any limit. Returns how long the observer kept the thread waiting.
    pub fn account(&self, work: u64) -> Duration {
        let waited = self.observer.worked(work);
        let total = self.work.fetch_add(work, Relaxed) + work;
        if self.observer.is_cancelled() {
            self.halt(Stop::Cancelled);
        } else if self.settings.work_limit.is_some_and(|limit| total >= limit) {
            self.halt(Stop::WorkLimit);
        } else if Instant::now() >= self.settings.deadline {
            self.halt(Stop::TimeLimit);
        }
        waited
    }

    pub fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    /// The share of the run that is over. Under a work limit the clock plays no part, which keeps runs repeatable.
    pub fn progress(&self) -> f64 {
        if let Some(share) = self.observer.progress() {
            return share;
        }
        let share = match self.settings.work_limit {
            Some(limit) => self.work.load(Relaxed) as f64 / limit.max(1) as f64,
            None => {
                let allowed = self.settings.deadline.saturating_duration_since(self.started);
                self.started.elapsed().as_secs_f64() / allowed.as_secs_f64().max(1e-9)
            }
        };
        share.min(1.0)
    }

    /// About how much work the whole run allows each thread.
    pub fn length(&self) -> f64 {
        let allowed = self.settings.deadline.saturating_duration_since(self.started);
        self.settings.work_limit.map_or(allowed.as_nanos() as f64, |limit| limit as f64 / self.settings.threads as f64)
    }

    /// Whether a step of this much work, which cannot be stopped, would end in time.
    pub fn has_time_for(&self, work: usize) -> bool {
        let left = self.settings.deadline.saturating_duration_since(Instant::now());
        left.as_nanos() + 30_000_000 > 2 * work as u128
    }

    pub fn report(&self) -> Report {
        let (objective, bound) = (self.objective(), self.bound());
        let stop = match self.stop.get() {
            _ if bound == objective => Stop::Proved,
            // The proof that ended the run was withdrawn.
            Some(Stop::Proved) => Stop::WorkLimit,
            stop => stop.copied().unwrap_or(Stop::TimeLimit),
        };
        Report { best: self.best(), bound, stop }
    }
}
