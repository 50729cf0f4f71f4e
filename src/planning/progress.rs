//! What a running search shows of itself.

use std::fmt;
use std::sync::Arc;

use super::hints::Guesses;
use super::search::{Found, Standing};
use crate::problem::instance::Term;
use crate::problem::model::Model;
use crate::problem::{Error, Fault, Limits, Request};
use crate::schedule::{self, Inspection, Merit, Outcome, Schedule, SkippedOrder};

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

impl Plan {
    /// `None` where it is too large to look at.
    pub fn merit(&self, found: &Found, hinted: &Guesses) -> Option<Merit> {
        let timetable = found.timetable(&self.model);
        let inspection = Inspection::of(&self.request.problem, &self.model, &timetable, &self.limits).ok()?;
        Some(inspection.merit(|operation| hinted.place(operation)))
    }

    fn skipped(&self) -> Vec<SkippedOrder> {
        let orders = &self.request.problem.orders;
        let skipped = |(order, why): &(u32, String)| SkippedOrder {
            id: orders[*order as usize].id.clone(),
            message: why.clone(),
        };
        self.model.skipped.iter().map(skipped).collect()
    }

    /// Where orders are late and the objective does not care.
    fn doubt_goal(&self, schedule: &Schedule) -> Option<Fault> {
        let late = schedule.orders.iter().filter(|order| order.tardiness > Some(0)).count();
        let subject = if late == 1 { "1 order is".to_owned() } else { format!("{late} orders are") };
        let message = format!(
            "{subject} late, and the objective ignores lateness. To aim at due dates, give `total_tardiness` a weight, \
             or set the objective to \"on-time\""
        );
        (late > 0 && !self.model.objective.counts_lateness()).then(|| Fault::new("/problem/objective", message))
    }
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
        let weighed = Term::ALL.iter().filter(|&&term| model.objective[term] != 0);
        let mut schedule = Schedule {
            name: request.name.clone(),
            outcome: Outcome::Unknown,
            stop_reason: None,
            objective: self.objective,
            makespan: None,
            lower_bound: Some(self.lower_bound),
            gap: self.gap,
            terms: Default::default(),
            weights: weighed.map(|&term| (term.name().to_owned(), model.objective[term])).collect(),
            time: request.problem.time_base(),
            operations: None,
            orders: Vec::new(),
            resources: Vec::new(),
            materials: Vec::new(),
            skipped: self.plan.skipped(),
            conflict: Vec::new(),
            warnings: warnings.clone(),
            meta: request.meta.clone(),
        };
        let Some(best) = &self.best else { return Ok(schedule) };
        let timetable = best.timetable(model);
        let inspection = Inspection::of(&request.problem, model, &timetable, limits)?;
        if let Some((_, violation)) = inspection.violations.first() {
            return Err(Error::Internal(format!("a schedule failed the checker and was withheld. {violation}")));
        }
        let objective = inspection.objective();
        if objective != Some(best.objective) || self.lower_bound > best.objective {
            let (claimed, bound) = (best.objective, self.lower_bound);
            return Err(Error::Internal(format!(
                "objective {claimed} and bound {bound} were claimed, but the checker found {objective:?}"
            )));
        }
        schedule.outcome = if self.lower_bound == best.objective { Outcome::Optimal } else { Outcome::Feasible };
        schedule::fill(&mut schedule, &inspection);
        schedule.warnings.extend(self.plan.doubt_goal(&schedule));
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
