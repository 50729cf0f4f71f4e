//! A request and the rows of its schedule, validated and matched once, for all that is asked about a plan.

use super::entries::{self, Placed};
use crate::problem::instance::Time;
use crate::problem::model::{Model, Run, Timetable};
use crate::problem::validate::{self, Names, OperationName, Valid};
use crate::problem::{Edge, Entry, Error, Limits, Moment, OnInvalid, Operation, Problem, Request};
use crate::schedule::Inspection;

/// It may break rules, since a planner may have edited it.
pub(super) struct CheckedPlan<'a> {
    pub problem: &'a Problem,
    pub model: Model,
    pub names: Names<'a>,
    pub timetable: Timetable,
}

/// A plan that may also lack rows.
pub(super) struct PartialPlan<'a> {
    /// Its runs mean something only where there is a row.
    pub checked: CheckedPlan<'a>,
    /// By operation.
    pub rows: Vec<Option<&'a Entry>>,
    /// By operation. Where rows are missing, setups are not known, and these are the starts.
    pub setup_starts: Vec<Time>,
}

impl<'a> CheckedPlan<'a> {
    /// The orders from number `planned` on are left out. Of the others, the rows must place each operation.
    pub fn up_to(
        planned: usize,
        problem: &'a Problem,
        on_invalid: Option<OnInvalid>,
        rows: &'a [Entry],
        limits: &Limits,
    ) -> Result<Self, Error> {
        let Valid { mut model, names, .. } = validate::for_rows(problem, on_invalid, rows, limits)?;
        model.orders[planned..].iter_mut().for_each(|order| order.reject_cost = Some(0));
        let Placed { timetable, violations, .. } = entries::place_rows(problem, &model, &names, rows, limits)?;
        let mut timetable = timetable.ok_or(Error::Invalid(violations))?;
        (planned..model.orders.len()).for_each(|order| timetable.left_out.set(order as u32, true));
        Ok(Self { problem, model, names, timetable })
    }

    pub fn inspect(&self, limits: &Limits) -> Result<Inspection<'_>, Error> {
        Inspection::of(self.problem, &self.model, &self.timetable, limits)
    }

    /// Of the orders that are in the plan, and the facts of those that are not.
    pub fn runs(&self) -> impl Iterator<Item = (usize, Run)> {
        let runs = self.timetable.runs.iter().copied().enumerate().zip(&self.model.operations);
        runs.filter(|(_, it)| it.is_fact() || !self.timetable.left_out.get(it.order)).map(|(run, _)| run)
    }

    /// A fact, a pin, or frozen work that has stayed.
    pub fn is_fixed(&self, index: usize) -> bool {
        let operation = &self.model.operations[index];
        let start = self.timetable.runs[index].start;
        operation.fixed.is_some() || operation.planned().is_some_and(|it| it.is_frozen && it.start == start)
    }

    pub fn operation_in(&self, order: u32, id: &str) -> Option<usize> {
        Some((self.model.orders[order as usize].operations.start + self.names.operation(order, id)?) as usize)
    }

    /// As the request has it.
    pub fn written(&self, index: usize) -> &'a Operation {
        let (order, position) = self.model.position(index);
        &self.problem.orders[order].operations[position]
    }

    /// The tick of a `now`, which may not lie before the plan's own.
    pub fn later_now(&self, now: &Moment) -> Result<Time, Error> {
        let (clock, refuse) = (&self.model.clock, |message: String| Error::invalid("/now", message));
        let tick = |moment| clock.exact(moment, Edge::First).map(|exact| clock.ceil(exact));
        let now = tick(now).map_err(|cause| refuse(format!("`now`: {cause}")))?;
        match self.problem.not_before.as_ref().and_then(|before| tick(before).ok()).filter(|&before| now < before) {
            Some(before) => {
                let (now, before) = (clock.show(now), clock.show(before));
                Err(refuse(format!("`now` is {now}, which is before the plan's `not_before` at {before}")))
            }
            None => Ok(now.max(0)),
        }
    }
}

impl<'a> PartialPlan<'a> {
    pub fn of(request: &'a Request, rows: &'a [Entry], limits: &Limits) -> Result<Self, Error> {
        let problem = &request.problem;
        let Valid { model, names, .. } = validate::for_rows(problem, request.options.on_invalid, rows, limits)?;
        let whole = entries::place_rows(problem, &model, &names, rows, limits)?.timetable;
        let (mut by_operation, mut runs) =
            (vec![None; model.operations.len()], vec![Run::default(); model.operations.len()]);
        for (number, row) in rows.iter().enumerate() {
            let Some(index) = entries::operation(&model, &names, row) else { continue };
            let refuse = |cause| {
                Error::invalid(
                    format!("/schedule/operations/{number}"),
                    OperationName(&row.order, &row.operation).says(cause),
                )
            };
            if let Some(start) =
                entries::either(&model.clock, row.start.as_ref(), row.start_at.as_ref()).map_err(refuse)?
            {
                let mode = model.operations[index].modes.start;
                (by_operation[index], runs[index]) =
                    (Some(row), Run { start, end: start + model.modes[mode as usize].duration, mode });
            }
        }
        if !rows.is_empty() && by_operation.iter().all(Option::is_none) {
            return Err(Error::invalid(
                "/schedule/operations",
                "No row of the schedule is of an operation of this request",
            ));
        }
        let is_whole = whole.is_some();
        let checked = CheckedPlan {
            problem,
            model,
            names,
            timetable: whole.unwrap_or(Timetable { runs, ..Timetable::default() }),
        };
        let has_setups = is_whole && checked.model.resources.iter().any(|resource| resource.setups.is_some());
        let inspection = has_setups.then(|| checked.inspect(limits)).transpose()?;
        let setup_start =
            |(index, run): (usize, &Run)| inspection.as_ref().and_then(|it| it.setup_start(index)).unwrap_or(run.start);
        let setup_starts = checked.timetable.runs.iter().enumerate().map(setup_start).collect();
        drop(inspection);
        Ok(Self { checked, rows: by_operation, setup_starts })
    }
}
