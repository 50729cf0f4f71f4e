//! What a running search shows of itself.

use std::fmt;
use std::sync::Arc;

use super::search::{Found, Standing};
use crate::problem::model::Model;
use crate::problem::{Error, Fault, Limits, Request};
use crate::schedule::{self, Inspection, Outcome, Schedule};

/// Watches a search, and may stop it. See [`solve_with`](crate::solve_with) for an example.
///
/// Both methods are called often, from the solver's threads, and must return quickly.
pub trait Observer: Sync {
    /// The schedule or the bound got better. Calls never overlap.
    fn improved(&self, _progress: &Progress) {}

    /// Once this is true, the search stops and returns its best schedule.
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}

/// All that is needed to turn a solution into a schedule.
pub(super) struct Plan {
    pub request: Arc<Request>,
    pub model: Model,
    pub warnings: Vec<Fault>,
    pub gap_offset: i64,
    pub limits: Limits,
}

/// The state of a search at one moment. It is cheap to clone and to send to another thread.
#[derive(Clone)]
#[non_exhaustive]
pub struct Progress {
    /// Of the best schedule, where there is one.
    pub objective: Option<i64>,
    /// Of the best schedule, where there is one.
    pub makespan: Option<i64>,
    /// No schedule has a smaller objective.
    pub lower_bound: i64,
    /// As in [`Schedule::gap`].
    pub gap: Option<f64>,
    plan: Arc<Plan>,
    best: Option<Found>,
}

impl Progress {
    pub(super) fn new(plan: &Arc<Plan>, standing: &Standing) -> Self {
        let best = standing.best.as_ref();
        Self {
            objective: best.map(|best| best.objective),
            makespan: best.map(|best| best.makespan),
            lower_bound: standing.bound,
            gap: best.map(|best| schedule::gap(best.objective, standing.bound, plan.gap_offset)),
            plan: Arc::clone(plan),
            best: best.cloned(),
        }
    }

    /// Checks the best schedule of that moment and writes it out, which takes time in proportion to its size.
    ///
    /// ```
    /// use std::sync::mpsc::{Sender, channel};
    ///
    /// struct Forward(Sender<takt::Progress>);
    ///
    /// impl takt::Observer for Forward {
    ///     fn improved(&self, progress: &takt::Progress) {
    ///         let _ = self.0.send(progress.clone());
    ///     }
    /// }
    ///
    /// let request = takt::read("2 2\n0 3 1 2\n1 4 0 1\n")?;
    /// let (sender, receiver) = channel();
    /// std::thread::spawn(move || takt::solve_with(request, &Forward(sender)));
    ///
    /// let first = receiver.iter().find(|progress| progress.objective.is_some()).unwrap();
    /// assert_eq!(first.schedule()?.rows().len(), 4);
    /// # Ok::<(), takt::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Internal`] if the schedule fails the checker, and [`Error::TooLarge`] if it has millions of pauses.
    pub fn schedule(&self) -> Result<Schedule, Error> {
        let Plan { request, model, warnings, limits, .. } = &*self.plan;
        let mut schedule = Schedule {
            name: request.name.clone(),
            outcome: Outcome::Unknown,
            stop_reason: None,
            objective: self.objective,
            makespan: None,
            lower_bound: Some(self.lower_bound),
            gap: self.gap,
            time: request.problem.time_base(),
            operations: None,
            orders: Vec::new(),
            resources: Vec::new(),
            conflict: Vec::new(),
            warnings: warnings.clone(),
            meta: request.meta.clone(),
        };
        let Some(best) = &self.best else { return Ok(schedule) };
        let runs = best.runs(model);

        let inspection = Inspection::of(&request.problem, model, &runs, limits)?;
        if let Some((_, violation)) = inspection.violations.first() {
            return Err(Error::Internal(format!("a schedule failed the checker and was withheld. {violation}")));
        }
        let objective = schedule::objective(model, &runs);
        if objective != Some(best.objective) || self.lower_bound > best.objective {
            let (claimed, bound) = (best.objective, self.lower_bound);
            return Err(Error::Internal(format!(
                "objective {claimed} and bound {bound} were claimed, but the checker found {objective:?}"
            )));
        }
        schedule.outcome = if self.lower_bound == best.objective { Outcome::Optimal } else { Outcome::Feasible };
        schedule::fill(&mut schedule, &inspection);
        Ok(schedule)
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Progress")
            .field("objective", &self.objective)
            .field("lower_bound", &self.lower_bound)
            .finish_non_exhaustive()
    }
}
