//! The rules of a valid schedule, applied directly to its rows.
//!
//! Each rule is written here a second time on purpose: none calls the solver, the instance or the compiler.

mod capacity;
mod choices;
mod links;
mod materials;
mod opening;
mod setups;
mod work;

use std::fmt::Display;

pub(super) use materials::Levels;
pub(crate) use opening::paused;
pub(super) use opening::{OpeningHours, open_ticks};
pub(crate) use setups::SetupRun;

use crate::problem::instance::{Column, Time};
use crate::problem::model::{Model, Run, Timetable};
use crate::problem::validate::OperationName;
use crate::problem::{Error, Fault, Limits, Problem};

/// What the checker found out about one schedule.
pub(crate) struct Inspection<'a> {
    pub(super) problem: &'a Problem,
    pub(super) model: &'a Model,
    pub(super) timetable: &'a Timetable,
    /// One an operation.
    pub(super) runs: &'a [Run],
    pub(super) hours: OpeningHours<'a>,
    /// Each setup of at least a tick, by resource and then by time.
    pub setups: Vec<SetupRun>,
    /// By operation: the longest setup before it.
    pub(super) longest_setups: Column<Time>,
    /// By operation: how long before its start the first of its setups begins.
    setup_leads: Column<Time>,
    /// By operation: how long after its end it leaves the last of its blocking resources.
    blocked_ticks: Column<Time>,
    /// One a resource: how it is held beyond the work on it, as amounts times open ticks from the first allowed start.
    pub(super) idle_holds: Vec<IdleHolds>,
    /// One a material.
    pub(super) levels: Vec<Levels>,
    /// The index of an operation, and the rule that it breaks.
    pub violations: Vec<(usize, String)>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct IdleHolds {
    pub in_setups: f64,
    pub blocked: f64,
}

impl<'a> Inspection<'a> {
    pub fn of(
        problem: &'a Problem,
        model: &'a Model,
        timetable: &'a Timetable,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let mut inspection = Self {
            problem,
            model,
            timetable,
            runs: &timetable.runs,
            hours: OpeningHours::around(model, timetable, limits)?,
            setups: Vec::new(),
            longest_setups: Column::default(),
            setup_leads: Column::default(),
            blocked_ticks: Column::default(),
            idle_holds: vec![IdleHolds::default(); model.resources.len()],
            levels: Vec::new(),
            violations: Vec::new(),
        };
        for operation in present(model, timetable) {
            inspection.check_fixed(operation);
            if !model.operations[operation].is_fact() {
                inspection.check_work(operation);
                inspection.check_limits(operation);
            }
        }
        inspection.check_choices();
        inspection.check_chains()?;
        inspection.check_precedences()?;
        inspection.check_resources()?;
        inspection.check_materials();
        Ok(inspection)
    }

    /// Whether its order is in the schedule.
    pub fn is_present(&self, operation: usize) -> bool {
        !self.timetable.left_out.get(self.model.operations[operation].order)
    }

    /// The earliest start among its setups, where it has any.
    pub fn setup_start(&self, operation: usize) -> Option<Time> {
        let index = operation as u32;
        (self.longest_setups.get(index) > 0).then(|| self.runs[operation].start - self.setup_leads.get(index))
    }

    /// When it leaves its blocking resources, or else its end.
    pub fn held_until(&self, operation: usize) -> Time {
        self.runs[operation].end + self.blocked_ticks.get(operation as u32)
    }

    fn is_full(&self) -> bool {
        self.violations.len() >= Fault::MOST
    }

    fn violation(&mut self, operation: usize, message: impl Display) {
        if !self.is_full() {
            self.violations.push((operation, self.name(operation).says(message)));
        }
    }

    fn name(&self, operation: usize) -> OperationName<'a> {
        OperationName::of(self.problem, self.model, operation)
    }
}

/// The operations of the orders that are in the schedule.
pub(super) fn present<'a>(model: &'a Model, timetable: &'a Timetable) -> impl Iterator<Item = usize> + Clone + 'a {
    (0..model.operations.len()).filter(|&index| !timetable.left_out.get(model.operations[index].order))
}
