//! Someone else's schedule: its rows matched to operations, and put before the checker.

use crate::problem::instance::{NEVER, Time};
use crate::problem::model::{LARGEST, Model, Run, bridged, covers};
use crate::problem::validate::{self, Names, OperationName, Valid};
use crate::problem::{Clock, Edge, Entry, Error, Fault, Given, Id, Limits, Moment, Problem};
use crate::schedule::{self, Inspection, Verdict, paused};

/// Beyond any schedule that takt makes, yet near enough that sums of a few ticks do not overflow.
const FURTHEST_TICK: u64 = 5 * LARGEST as u64;

/// (start, end if given, mode)
type Partial = (Time, Option<Time>, u32);

pub(super) fn operation(model: &Model, names: &Names<'_>, row: &Entry) -> Option<usize> {
    let order = names.order(&row.order)?;
    Some((model.orders[order as usize].operations.start + names.operation(order, &row.operation)?) as usize)
}

/// The mode that a row names, or else the only one that the operation may use.
pub(super) fn mode(problem: &Problem, model: &Model, index: usize, row: &Entry) -> Option<u32> {
    let operation = &model.operations[index];
    let (order, position) = model.position(index);
    let modes = &problem.orders[order].operations[position].modes;
    match row.mode.as_ref().filter(|_| !modes.is_empty()) {
        Some(id) => {
            modes.iter().position(|mode| mode.id == *id).map(|position| operation.modes.start + position as u32)
        }
        None => Some(operation.allowed_modes()).filter(|modes| modes.len() == 1).map(|modes| modes.start),
    }
}

/// The timestamp wins over the tick.
pub(super) fn start(clock: &Clock, row: &Entry) -> Result<Option<Time>, String> {
    timestamp(clock, row.start_at.as_ref())?.map_or_else(|| tick(clock, row.start.as_ref()), |start| Ok(Some(start)))
}

fn timestamp(clock: &Clock, text: Option<&Id>) -> Result<Option<Time>, String> {
    text.filter(|_| clock.has_dates()).map(|text| Ok(clock.ceil(clock.parse_instant(text, Edge::First)?))).transpose()
}

fn tick(clock: &Clock, moment: Option<&Moment>) -> Result<Option<Time>, String> {
    let tick = moment.map(|moment| match &moment.0 {
        Given::Ticks(tick) if tick.unsigned_abs() <= FURTHEST_TICK => Ok(*tick),
        Given::Ticks(tick) => Err(format!("{tick} is too far from 0")),
        Given::Text(text) => Ok(clock.ceil(clock.parse_instant(text, Edge::First)?)),
    });
    tick.transpose()
}

/// A tick and a timestamp that must agree where both are given.
fn agreed(clock: &Clock, field: &str, moment: Option<&Moment>, text: Option<&Id>) -> Result<Option<Time>, String> {
    match (tick(clock, moment)?, timestamp(clock, text)?) {
        (Some(tick), Some(dated)) if tick != dated => {
            Err(format!("`{field}` is {}, but `{field}_at` is {}", clock.show(tick), clock.show(dated)))
        }
        (tick, dated) => Ok(tick.or(dated)),
    }
}

/// Works out the ends that are not given.
pub(super) fn complete(model: &Model, partial: &[Partial], limits: &Limits) -> Result<Vec<Run>, Error> {
    let known = |index: usize| partial[index].1.or(model.operations[index].fact().map(|fact| fact.end));
    let unpaused = |index: usize| partial[index].0 + model.modes[partial[index].2 as usize].duration;
    let run = |index: usize| Run {
        start: partial[index].0,
        end: known(index).unwrap_or_else(|| unpaused(index)),
        mode: partial[index].2,
    };
    let mut runs: Vec<Run> = (0..partial.len()).map(run).collect();
    let open: Vec<usize> =
        (0..runs.len()).filter(|&index| model.operations[index].pausable && known(index).is_none()).collect();
    if open.is_empty() {
        return Ok(runs);
    }
    loop {
        let generous = |&index: &usize| {
            let from = runs[index].start.max(0);
            (from, from + 2 * (runs[index].end - from).max(0) + model.clock.days(7))
        };
        let spans = match model.has_shifts() {
            true => bridged(open.iter().map(generous).collect(), model.clock.long_while()),
            false => vec![(0, NEVER)],
        };
        let availability = model.availability(&spans, limits)?;
        let mut crossed = 0;
        for &index in &open {
            let run = &mut runs[index];
            loop {
                let pauses = paused(model, &availability, run.mode, (run.start, run.end));
                let end =
                    unpaused(index) + pauses.iter().map(|&(closes, opens)| opens - closes.max(run.start)).sum::<Time>();
                if end <= run.end {
                    crossed += pauses.len();
                    limits.admit_expansion(crossed, "pauses in its schedule")?;
                    break;
                }
                run.end = end;
            }
        }
        if open.iter().all(|&index| covers(&spans, (runs[index].start.max(0), runs[index].end))) {
            return Ok(runs);
        }
    }
}

/// Pointers lead into `/schedule`.
pub(crate) fn check(problem: &Problem, rows: &[Entry], limits: &Limits) -> Result<Verdict, Error> {
    let Valid { model, names, .. } = validate::problem(problem, limits)?;
    let mut violations = Vec::new();
    let mut row_of = vec![None; model.operations.len()];
    let mut partial = vec![None; model.operations.len()];
    for (number, row) in rows.iter().enumerate() {
        let placed = match operation(&model, &names, row) {
            None => Err("the problem has no such operation".to_owned()),
            Some(index) if row_of[index].is_some() => Err("it is listed twice".to_owned()),
            Some(index) => {
                row_of[index] = Some(number);
                place(problem, &model, index, row).map(|placed| partial[index] = Some(placed))
            }
        };
        if let Some(cause) = placed.err().filter(|_| violations.len() < Fault::MOST) {
            let message = OperationName(&row.order, &row.operation).says(cause);
            violations.push(Fault::new(format!("/schedule/operations/{number}"), message));
        }
    }
    for index in (0..row_of.len()).filter(|&index| row_of[index].is_none()).take(Fault::MOST) {
        let message = OperationName::of(problem, &model, index).says("it is missing from the schedule");
        violations.push(Fault::new("/schedule/operations", message));
    }

    let mut objective = None;
    if let Some(partial) = partial.into_iter().collect::<Option<Vec<_>>>() {
        let runs = complete(&model, &partial, limits)?;
        let broken = Inspection::of(problem, &model, &runs, limits)?.violations.into_iter();
        let pointer = |index: usize| format!("/schedule/operations/{}", row_of[index].unwrap_or_default());
        violations.extend(broken.map(|(index, message)| Fault::new(pointer(index), message)));
        objective = schedule::objective(&model, &runs);
    }
    violations.truncate(Fault::MOST);
    Ok(Verdict { valid: violations.is_empty(), objective, violations })
}

fn place(problem: &Problem, model: &Model, index: usize, row: &Entry) -> Result<Partial, String> {
    let start = agreed(&model.clock, "start", row.start.as_ref(), row.start_at.as_ref())?.ok_or("it has no `start`")?;
    let end = agreed(&model.clock, "end", row.end.as_ref(), row.end_at.as_ref())?;
    let mode = mode(problem, model, index, row).ok_or_else(|| match &row.mode {
        Some(id) => format!("it has no mode {id:?}"),
        None => "it has several modes, but the row names none".to_owned(),
    })?;
    Ok((start, end, mode))
}
