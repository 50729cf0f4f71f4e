//! A hint's rows, for the solver and as a schedule in its own right.

use std::sync::Arc;

use super::entries::{self, complete};
use super::search::{Found, Source};
use crate::problem::compile::Compiled;
use crate::problem::instance::{Point, Time};
use crate::problem::model::Model;
use crate::problem::validate::Names;
use crate::problem::{Entry, Fault, Limits, Problem};
use crate::schedule::{self, Inspection};
use crate::solver::Hint;

/// Where a hint puts one operation, in the model's terms.
#[derive(Clone, Copy, Debug)]
pub(super) struct Guess {
    pub start: Time,
    pub mode: Option<u32>,
}

/// One entry an operation, and a warning where no row was of any use.
pub(super) fn resolve(
    problem: &Problem,
    model: &Model,
    names: &Names<'_>,
    rows: &[Entry],
) -> (Vec<Option<Guess>>, Option<Fault>) {
    let mut guesses = vec![None; model.operations.len()];
    for row in rows {
        let Some(index) = entries::operation(model, names, row) else { continue };
        if let Ok(Some(start)) = entries::start(&model.clock, row) {
            guesses[index] = Some(Guess { start, mode: entries::mode(problem, model, index, row) });
        }
    }
    let is_useless = !rows.is_empty() && guesses.iter().all(Option::is_none);
    for (guess, operation) in guesses.iter_mut().zip(&model.operations) {
        if let Some(fixed) = &operation.fixed {
            *guess = Some(Guess { start: fixed.start, mode: fixed.mode().or(guess.and_then(|guess| guess.mode)) });
        }
    }
    let warning = "No row of the hint gives a start for an operation of this problem";
    (guesses, is_useless.then(|| Fault::new("/hint/operations", warning)))
}

/// The hint itself, where it is complete and valid.
pub(super) fn as_schedule(
    problem: &Problem,
    model: &Model,
    guesses: &[Option<Guess>],
    limits: &Limits,
) -> Option<Found> {
    if guesses.is_empty() {
        return None;
    }
    let starts: Option<Vec<_>> = guesses.iter().map(|&guess| Some((guess?.start, None, guess?.mode?))).collect();
    let runs = complete(model, &starts?, limits).ok()?;
    if !Inspection::of(problem, model, &runs, limits).ok()?.violations.is_empty() {
        return None;
    }
    let (objective, makespan) = (schedule::objective(model, &runs)?, runs.iter().map(|run| run.end).max()?);
    Some(Found { objective, makespan, source: Source::Runs(Arc::new(runs)) })
}

pub(super) fn for_solver(compiled: &Compiled, guesses: &[Option<Guess>]) -> Vec<Option<Hint>> {
    if guesses.is_empty() {
        return Vec::new();
    }
    let instance = &compiled.instance;
    let helpers = instance.tasks.iter().map(|task| {
        task.order
            .is_none()
            .then_some(Hint { start: task.start.earliest.max(task.end.earliest), mode: Some(task.modes.start) })
    });
    let mut hints: Vec<Option<Hint>> = helpers.collect();
    for (operation, guess) in guesses.iter().enumerate() {
        if let Some((task, guess)) = compiled.task_of(operation).zip(*guess) {
            // Work that was planned for the past keeps its order, so early starts stay negative.
            let start = (guess.start - instance.origin).min(instance.horizon);
            hints[task] = Some(Hint { start, mode: guess.mode.and_then(|mode| compiled.mode_of(task, mode)) });
        }
    }
    // Milestones go as early as their links allow. No path passes through more than three of them in a row.
    for _ in 0..3 {
        for link in instance.links.iter().filter(|link| instance.tasks[link.to as usize].order.is_none()) {
            let (Some(from), task) = (hints[link.from as usize], &instance.tasks[link.from as usize]) else { continue };
            let mode = from.mode.unwrap_or(task.modes.start);
            let work = instance.modes[mode as usize].duration;
            let point = match link.from_point {
                Point::Start => from.start,
                Point::End => instance.calendar_of(mode).earliest_run(from.start, work, task.pausable).1,
            };
            if let Some(to) = &mut hints[link.to as usize] {
                to.start = to.start.max(point + link.lag).min(instance.horizon);
            }
        }
    }
    hints
}
