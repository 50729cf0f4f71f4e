//! Runs the solver on a model, again with longer calendars whenever a schedule or a proof outruns them.

use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use super::hints::{self, Guess};
use crate::problem::compile::{Compiled, Reach, compile};
use crate::problem::instance::Time;
use crate::problem::model::{Model, Run};
use crate::problem::{Error, Limits};
use crate::schedule;
use crate::solver::{self, Settings, Solution, Stop};

/// A schedule that has not been written out yet.
#[derive(Clone)]
pub(super) struct Found {
    pub objective: i64,
    pub makespan: Time,
    pub source: Source,
}

#[derive(Clone)]
pub(super) enum Source {
    Solver(Arc<Compiled>, Arc<Solution>),
    Runs(Arc<Vec<Run>>),
}

impl Found {
    pub fn runs(&self, model: &Model) -> Arc<Vec<Run>> {
        match &self.source {
            Source::Solver(compiled, solution) => Arc::new(compiled.runs(model, &solution.placements)),
            Source::Runs(runs) => Arc::clone(runs),
        }
    }
}

pub(super) struct Standing {
    pub best: Option<Found>,
    pub bound: i64,
}

impl Standing {
    fn is_proved(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.objective == self.bound)
    }
}

pub(super) struct Search<'a> {
    pub model: &'a Model,
    pub limits: &'a Limits,
    pub settings: &'a Settings,
    pub improved: &'a (dyn Fn(&Standing) + Sync),
    pub is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

impl Search<'_> {
    /// `guesses` is empty or has one entry an operation. The result is no worse than `given`.
    pub fn run(&self, mut guesses: Vec<Option<Guess>>, given: Option<Found>) -> Result<(Standing, Stop), Error> {
        let model = self.model;
        let mut reach = Reach::first(model);
        if let Some(given) = given.as_ref().filter(|given| given.makespan > reach.until) {
            reach = reach.extended(model, given.makespan);
        }
        // The first attempt raises this bound at once, which also publishes what was given.
        let standing = Mutex::new(Standing { best: given, bound: i64::MIN });
        let mut compiled = Arc::new(compile(model, reach, self.limits)?);
        let stop = loop {
            let ceiling = compiled.ceiling(reach).map(|ceiling| ceiling.max(self.proved_bound()));
            let overrun = AtomicI64::new(0);
            let attempt = Attempt { search: self, compiled: &compiled, reach, ceiling, standing: &standing, overrun };
            let stop = attempt.run(&guesses);
            let overrun = attempt.overrun.into_inner();
            let standing = standing.lock().unwrap_or_else(PoisonError::into_inner);
            // Whether the breaks that were left out might overturn what the solver concluded.
            let is_in_doubt = matches!(stop, Stop::Proved | Stop::GapLimit)
                && !standing.is_proved()
                && ceiling.is_some_and(|ceiling| standing.best.is_none() || standing.bound >= ceiling);
            reach = match &standing.best {
                _ if overrun > 0 => reach.extended(model, overrun),
                _ if !is_in_doubt => break stop,
                None => Reach::last(model),
                Some(best) if self.is_close_enough(best, standing.bound) => break Stop::GapLimit,
                Some(_) => reach.extended(model, reach.until),
            };
            if (self.is_cancelled)() {
                break Stop::Cancelled;
            } else if Instant::now() >= self.settings.deadline {
                break Stop::TimeLimit;
            }
            compiled = match compile(model, reach, self.limits) {
                Ok(longer) => Arc::new(longer),
                // Shifts that cannot be unrolled further are no reason to lose a schedule.
                Err(_) if standing.best.is_some() => break Stop::WorkLimit,
                Err(error) => return Err(error),
            };
            if let Some(best) = &standing.best {
                guesses =
                    best.runs(model).iter().map(|run| Some(Guess { start: run.start, mode: Some(run.mode) })).collect();
            }
        };
        let mut standing = standing.into_inner().unwrap_or_else(PoisonError::into_inner);
        if let Some(best) = &mut standing.best {
            // This frees the instance, whose memory the schedule's rows can then take.
            best.source = Source::Runs(best.runs(model));
        }
        Ok((standing, stop))
    }

    fn proved_bound(&self) -> i64 {
        self.settings.proved_bound.unwrap_or(i64::MIN)
    }

    fn is_close_enough(&self, best: &Found, bound: i64) -> bool {
        let Settings { any_schedule, gap_limit, gap_offset, .. } = *self.settings;
        any_schedule || schedule::gap(best.objective, bound, gap_offset) <= gap_limit
    }
}

/// One call of the solver.
struct Attempt<'a> {
    search: &'a Search<'a>,
    compiled: &'a Arc<Compiled>,
    reach: Reach,
    /// A higher bound holds only for the shifts within `reach`.
    ceiling: Option<i64>,
    standing: &'a Mutex<Standing>,
    /// The makespan of a schedule that ran past the calendars, or 0.
    overrun: AtomicI64,
}

impl Attempt<'_> {
    fn run(&self, guesses: &[Option<Guess>]) -> Stop {
        let instance = &self.compiled.instance;
        if instance.tasks.is_empty() {
            let solution = Arc::new(Solution::new(instance, Vec::new()));
            solver::Observer::improved(self, Some(&solution), solution.objective);
            return Stop::Proved;
        }
        let bound = instance.least_cost().max(self.search.proved_bound());
        solver::Observer::improved(self, None, bound);
        if self.standing.lock().unwrap_or_else(PoisonError::into_inner).is_proved() {
            return Stop::Proved;
        }
        let settings = Settings { hint: hints::for_solver(self.compiled, guesses), ..self.search.settings.clone() };
        let report = solver::solve(instance, &settings, self);
        if report.best.is_some() || report.stop != Stop::Proved {
            solver::Observer::improved(self, report.best.as_ref(), report.bound);
        }
        report.stop
    }
}

impl solver::Observer for Attempt<'_> {
    fn improved(&self, best: Option<&Arc<Solution>>, bound: i64) {
        if self.overrun.load(Ordering::Relaxed) > 0 {
            return;
        }
        let mut standing = self.standing.lock().unwrap_or_else(PoisonError::into_inner);
        let bound = self.ceiling.map_or(bound, |ceiling| bound.min(ceiling));
        let mut changed = bound > standing.bound;
        standing.bound = standing.bound.max(bound);
        if let Some(best) =
            best.filter(|best| standing.best.as_ref().is_none_or(|known| best.objective < known.objective))
        {
            let makespan = self.compiled.instance.origin + best.makespan;
            if makespan > self.reach.until && !self.reach.is_final {
                self.overrun.store(makespan, Ordering::Relaxed);
            } else {
                let source = Source::Solver(Arc::clone(self.compiled), Arc::clone(best));
                standing.best = Some(Found { objective: best.objective, makespan, source });
                changed = true;
            }
        }
        if changed {
            (self.search.improved)(&standing);
        }
    }

    fn withdraw_bound(&self) {
        self.standing.lock().unwrap_or_else(PoisonError::into_inner).bound = self.compiled.instance.least_cost();
    }

    fn is_cancelled(&self) -> bool {
        self.overrun.load(Ordering::Relaxed) > 0 || (self.search.is_cancelled)()
    }
}
