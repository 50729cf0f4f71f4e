//! Turns a request into a [`Model`], or lists everything that is wrong with it.

mod calendars;
mod cycles;
mod doubts;
mod exceptions;
mod families;
mod fit;
mod labels;
mod lookalikes;
mod names;
mod open_time;
mod options;
mod orders;
mod patterns;
mod places;
mod precedences;
mod resources;
mod scalars;

use std::collections::HashMap;
use std::fmt::{self, Display};

pub(crate) use doubts::is_placeholder;
pub(crate) use labels::label_faults;
pub(crate) use names::{Names, did_you_mean};
pub(crate) use places::{OperationName, escape, name_places};
use scalars::{Role, Sign};

use super::instance::Objective;
use super::model::Model;
use super::{Clock, Error, Fault, Limits, Problem, Request, TimeBase};

/// A JSON Pointer that is written out only if there is something to say about it.
type Place<'a> = fmt::Arguments<'a>;

pub(crate) struct Valid<'a> {
    pub model: Model,
    pub names: Names<'a>,
    pub warnings: Vec<Fault>,
}

/// Checks the options and the hint too.
pub(crate) fn request<'a>(request: &'a Request, limits: &Limits) -> Result<Valid<'a>, Error> {
    let mut validator = Validator::run(&request.problem, limits)?;
    validator.options(request);
    label_faults(&request.labels).into_iter().for_each(|fault| validator.fault(fault.pointer, fault.message));
    validator.finish()
}

pub(crate) fn problem<'a>(problem: &'a Problem, limits: &Limits) -> Result<Valid<'a>, Error> {
    Validator::run(problem, limits)?.finish()
}

/// After a fault it goes on with a harmless value in place of the bad one, to find the other faults.
struct Validator<'a> {
    problem: &'a Problem,
    limits: Limits,
    model: Model,
    names: Names<'a>,
    families: HashMap<&'a str, u32>,
    faults: Vec<Fault>,
    /// Also those that are not listed.
    fault_count: usize,
    warnings: Vec<Fault>,
}

impl<'a> Validator<'a> {
    fn run(problem: &'a Problem, limits: &Limits) -> Result<Self, Error> {
        limits.admit_operations(problem.operation_count())?;
        let mut validator = Self {
            problem,
            limits: *limits,
            model: Model::default(),
            names: Names::new(problem),
            families: HashMap::new(),
            faults: Vec::new(),
            fault_count: 0,
            warnings: Vec::new(),
        };
        validator.time();
        validator.calendars();
        validator.resources();
        validator.orders()?;
        validator.precedences()?;
        validator.objective();
        validator.doubt_due_dates();
        // Shifts are searched from each operation's limits, which must be sound.
        if validator.faults.is_empty() {
            validator.fit_to_shifts()?;
            validator.families();
            validator.overlaps_in_chains();
        }
        Ok(validator)
    }

    fn finish(mut self) -> Result<Valid<'a>, Error> {
        if !self.faults.is_empty() {
            name_places(self.problem, &mut self.faults);
            Fault::sum_up(&mut self.faults, self.fault_count, "faults");
            return Err(Error::Invalid(self.faults));
        }
        name_places(self.problem, &mut self.warnings);
        Ok(Valid { model: self.model, names: self.names, warnings: self.warnings })
    }

    fn is_full(&self) -> bool {
        self.faults.len() >= Fault::MOST
    }

    /// Looking for the nearest name takes time, so a fault that will only be counted goes without.
    fn advice<'n>(&self, unknown: &str, known: impl Iterator<Item = &'n str>) -> String {
        if self.is_full() { String::new() } else { did_you_mean(unknown, known) }
    }

    fn fault(&mut self, place: impl Display, message: impl Display) {
        self.fault_count += 1;
        if !self.is_full() {
            self.faults.push(Fault::new(place.to_string(), message.to_string()));
        }
    }

    fn has_room_for_warnings(&self) -> bool {
        self.warnings.len() < Fault::MOST
    }

    fn warn(&mut self, place: impl Display, message: impl Display) {
        if self.has_room_for_warnings() {
            self.warnings.push(Fault::new(place.to_string(), message.to_string()));
        }
    }

    fn time(&mut self) {
        if let Some(time) = &self.problem.time_base() {
            self.model.clock = Clock::new(time).unwrap_or_else(|(field, message)| {
                self.fault(format_args!("/problem/time/{field}"), format_args!("`time.{field}`: {message}"));
                let start = time.start.as_ref().map(|_| "2000-01-01".to_owned());
                Clock::of(Some(&TimeBase { start, unit: time.unit, ..TimeBase::default() }))
            });
        }
        let now = self.problem.not_before.as_ref();
        let now = now.and_then(|now| self.instant(now, Role::Start, format_args!("/problem"), "not_before"));
        self.model.not_before = now.unwrap_or(0).max(0);
    }

    fn objective(&mut self) {
        let Some(given) = &self.problem.objective else {
            self.model.objective = Objective { makespan: 1, ..Objective::default() };
            return;
        };
        let faults = self.faults.len();
        let mut weight =
            |weight: Option<i64>, field| self.amount(weight.unwrap_or(0), format_args!("/problem/objective"), field);
        self.model.objective = Objective {
            makespan: weight(given.makespan, "makespan"),
            total_tardiness: weight(given.total_tardiness, "total_tardiness"),
            tardy_orders: weight(given.tardy_orders, "tardy_orders"),
            max_tardiness: weight(given.max_tardiness, "max_tardiness"),
            total_flow_time: weight(given.total_flow_time, "total_flow_time"),
            ..Objective::default()
        };
        if self.model.objective == Objective::default() && self.faults.len() == faults {
            self.warn("/problem/objective", "every weight of the objective is 0, so any valid schedule is optimal");
        }
    }

    fn family(&mut self, name: &'a str) -> u32 {
        let next = self.families.len() as u32;
        *self.families.entry(name).or_insert(next)
    }
}
