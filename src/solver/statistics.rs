//! Where a run's time went, and whether the solver caught itself in an error.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Filled in while the solver runs. Runs that share one add up.
#[derive(Debug, Default)]
pub(crate) struct Statistics {
    searches: Mutex<Vec<(String, Effort)>>,
    false_bounds: Mutex<Vec<FalseBound>>,
}

/// What one search did, on all threads together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Effort {
    pub time: Duration,
    /// Counted work, in the unit of the work limit.
    pub steps: u64,
    /// How often it replaced the incumbent.
    pub improvements: u64,
}

/// A bound that was said to be proved, and the objective of a schedule that beats it. It is always a defect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FalseBound {
    /// `None` where the claim was that no schedule exists.
    pub bound: Option<i64>,
    pub objective: i64,
}

impl Statistics {
    /// Each search by name, in the order in which they first reported.
    pub fn searches(&self) -> Vec<(String, Effort)> {
        lock(&self.searches).clone()
    }

    pub fn false_bounds(&self) -> Vec<FalseBound> {
        lock(&self.false_bounds).clone()
    }

    pub(super) fn add(&self, search: &str, effort: Effort) {
        let mut searches = lock(&self.searches);
        match searches.iter_mut().find(|(name, _)| name == search) {
            Some((_, total)) => {
                total.time += effort.time;
                total.steps += effort.steps;
                total.improvements += effort.improvements;
            }
            None => searches.push((search.to_owned(), effort)),
        }
    }

    pub(super) fn add_false_bound(&self, false_bound: FalseBound) {
        lock(&self.false_bounds).push(false_bound);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
