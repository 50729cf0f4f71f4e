//! Someone else's schedule: its rows matched to operations, and put before the checker.

use rustc_hash::FxHashMap;

use crate::problem::instance::{Column, NEVER, Time};
use crate::problem::model::{
    Assignment, Changeover, LARGEST, Model, Operation, Run, Timetable, bridged, covers, indices,
};
use crate::problem::validate::{self, Names, OperationName, Valid};
use crate::problem::{self, Clock, Edge, Entry, Error, Fault, Given, Id, Limits, Moment, OnInvalid, Problem};
use crate::schedule::{Inspection, Verdict, paused};

/// Beyond any schedule that takt makes, yet near enough that sums of a few ticks do not overflow.
const FURTHEST_TICK: u64 = 5 * LARGEST as u64;

/// (start, end if given, mode)
type Partial = (Time, Option<Time>, u32);

pub(super) fn operation(model: &Model, names: &Names<'_>, row: &Entry) -> Option<usize> {
    let order = names.order(&row.order)?;
    Some((model.orders[order as usize].operations.start + names.operation(order, &row.operation)?) as usize)
}

/// The ways that agree with a row's mode and members. Of several, only those that the operation may use count.
pub(super) fn ways(
    problem: &Problem,
    model: &Model,
    names: &Names<'_>,
    index: usize,
    row: &Entry,
) -> Result<Vec<u32>, String> {
    let (operation, (order, position)) = (&model.operations[index], model.position(index));
    let modes = &problem.orders[order].operations[position].modes;
    let named = row.mode.as_ref().filter(|_| !modes.is_empty());
    let position =
        named.map(|id| modes.iter().position(|mode| mode.id == *id).ok_or_else(|| format!("it has no mode {id:?}")));
    let position = position.transpose()?.map(|position| position as u32);
    let mut ways: Vec<u32> = model.ways_with(operation, position, &[]).collect();
    for (group, member) in row.assigned.iter() {
        let own = names.group(group).zip(names.resource(member)).map(|(group, member)| Assignment { group, member });
        // Work of duration 0 needs nobody, whoever is named.
        let is_instant = ways.iter().all(|&way| model.modes[way as usize].duration == 0);
        ways.retain(|&way| own.is_some_and(|own| is_instant || model.assigned_of(way).contains(&own)));
        if ways.is_empty() {
            return Err(format!("it holds no group {group:?} that has the member {member:?}"));
        }
    }
    if ways.iter().any(|way| operation.allowed_modes().contains(way)) {
        ways.retain(|way| operation.allowed_modes().contains(way));
    }
    Ok(ways)
}

/// The timestamp wins over the tick.
pub(super) fn either(clock: &Clock, moment: Option<&Moment>, text: Option<&Id>) -> Result<Option<Time>, String> {
    timestamp(clock, text)?.map_or_else(|| tick(clock, moment), |dated| Ok(Some(dated)))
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

/// The skipped orders, and those that may be rejected and have no operation that `is_listed`.
pub(super) fn left_out(model: &Model, is_listed: impl Fn(usize) -> bool) -> Column<bool> {
    let mut left_out = Column::default();
    for (order, index) in model.orders.iter().zip(0..) {
        left_out.set(
            index,
            order.is_skipped || (order.reject_cost.is_some() && !indices(&order.operations).any(&is_listed)),
        );
    }
    left_out
}

/// Works out the ends that are not given. `partial` has `None` for what is left out.
pub(super) fn complete(model: &Model, partial: &[Option<Partial>], limits: &Limits) -> Result<Vec<Run>, Error> {
    let is_open =
        |&index: &usize| partial[index].is_some_and(|own| own.1.is_none()) && !model.operations[index].is_fact();
    let unpaused = |run: &Run| run.start + model.modes[run.mode as usize].duration;
    let run = |(operation, partial): (&Operation, &Option<Partial>)| match (*partial, operation.fact()) {
        (Some((start, end, mode)), fact) => {
            let run = Run { start, end: start, mode };
            Run { end: end.or(fact.map(|fact| fact.end)).unwrap_or(unpaused(&run)), ..run }
        }
        (None, fact) => fact.unwrap_or(Run { mode: operation.modes.start, ..Run::default() }),
    };
    let mut runs: Vec<Run> = model.operations.iter().zip(partial).map(run).collect();
    let mut loads: FxHashMap<(u32, Time), Time> = FxHashMap::default();
    let load = |run: &Run| Some((model.oven_of(run.mode)?, run.start));
    for index in (0..runs.len()).filter(|&index| partial[index].is_some() && !model.operations[index].is_fact()) {
        if let Some(end) = load(&runs[index]).map(|load| loads.entry(load).or_insert(Time::MIN)) {
            *end = unpaused(&runs[index]).max(*end);
        }
    }
    let mut open = Vec::new();
    for index in (0..runs.len()).filter(is_open) {
        match load(&runs[index]) {
            Some(load) => runs[index].end = loads[&load],
            None => open.extend(model.operations[index].pausable.then_some(index)),
        }
    }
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
                    unpaused(run) + pauses.iter().map(|&(closes, opens)| opens - closes.max(run.start)).sum::<Time>();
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

/// Rows, matched to a model's operations.
pub(crate) struct Placed {
    /// `None` unless every operation has its place, or is left out with its order.
    pub timetable: Option<Timetable>,
    /// What is wrong with the rows themselves. Pointers lead into `/schedule`.
    pub violations: Vec<Fault>,
    /// By operation.
    pub row_of: Vec<Option<usize>>,
}

pub(crate) fn place_rows(
    problem: &Problem,
    model: &Model,
    names: &Names<'_>,
    rows: &[Entry],
    limits: &Limits,
) -> Result<Placed, Error> {
    let (mut violations, mut changeovers) = (Vec::new(), Vec::new());
    let mut row_of = vec![None; model.operations.len()];
    let mut partial = vec![None; model.operations.len()];
    for (number, row) in rows.iter().enumerate() {
        let placed = match operation(model, names, row) {
            None => Err("the problem has no such operation".to_owned()),
            Some(index) if model.orders[model.position(index).0].is_skipped => Err("its order is skipped".to_owned()),
            Some(index) if row_of[index].is_some() => Err("it is listed twice".to_owned()),
            Some(index) => {
                row_of[index] = Some(number);
                place(problem, model, names, index, row).and_then(|placed| {
                    partial[index] = Some(placed);
                    let mut listed = row.changeovers.iter().map(|own| changeover(model, names, index, own));
                    listed.try_for_each(|own| own.map(|own| changeovers.push(own)))
                })
            }
        };
        if let Some(cause) = placed.err().filter(|_| violations.len() < Fault::MOST) {
            let message = OperationName(&row.order, &row.operation).says(cause);
            violations.push(Fault::new(format!("/schedule/operations/{number}"), message));
        }
    }
    let left_out = left_out(model, |index| row_of[index].is_some());
    let mut expected = (0..row_of.len()).filter(|&index| !left_out.get(model.operations[index].order));
    for index in expected.clone().filter(|&index| row_of[index].is_none()).take(Fault::MOST) {
        let message = OperationName::of(problem, model, index).says("it is missing from the schedule");
        violations.push(Fault::new("/schedule/operations", message));
    }
    let runs = expected.all(|index| partial[index].is_some()).then(|| complete(model, &partial, limits)).transpose()?;
    Ok(Placed { timetable: runs.map(|runs| Timetable { runs, changeovers, left_out }), violations, row_of })
}

/// Pointers lead into `/schedule`.
pub(crate) fn check(
    problem: &Problem,
    on_invalid: Option<OnInvalid>,
    rows: &[Entry],
    limits: &Limits,
) -> Result<Verdict, Error> {
    let Valid { model, names, .. } = validate::for_rows(problem, on_invalid, rows, limits)?;
    let Placed { timetable, mut violations, row_of } = place_rows(problem, &model, &names, rows, limits)?;
    let mut objective = None;
    if let Some(timetable) = timetable {
        let inspection = Inspection::of(problem, &model, &timetable, limits)?;
        objective = inspection.objective();
        let pointer = |index: usize| format!("/schedule/operations/{}", row_of[index].unwrap_or_default());
        violations
            .extend(inspection.violations.into_iter().map(|(index, message)| Fault::new(pointer(index), message)));
    }
    violations.truncate(Fault::MOST);
    Ok(Verdict { valid: violations.is_empty(), objective, violations, warnings: Vec::new() })
}

fn place(problem: &Problem, model: &Model, names: &Names<'_>, index: usize, row: &Entry) -> Result<Partial, String> {
    let start = agreed(&model.clock, "start", row.start.as_ref(), row.start_at.as_ref())?.ok_or("it has no `start`")?;
    let end = agreed(&model.clock, "end", row.end.as_ref(), row.end_at.as_ref())?;
    let position = |way: u32| model.modes[way as usize].position;
    match ways(problem, model, names, index, row)?[..] {
        [only] => Ok((start, end, only)),
        [first, second, ref others @ ..]
            if others.iter().chain([&second]).all(|&way| position(way) == position(first)) =>
        {
            let open = model.assigned_of(first).iter().find(|own| !model.assigned_of(second).contains(own));
            let group = &problem.groups[open.map_or(0, |own| own.group) as usize].id;
            Err(format!("it holds the group {group:?}, but the row's `assigned` names no member"))
        }
        [] => Err("it cannot be done in this mode".to_owned()),
        _ => Err("it has several modes, but the row names none".to_owned()),
    }
}

fn changeover(
    model: &Model,
    names: &Names<'_>,
    index: usize,
    given: &problem::Changeover,
) -> Result<Changeover, String> {
    let id = &given.resource;
    let resource = names.resource(id).ok_or_else(|| format!("it lists a changeover of the unknown resource {id:?}"))?;
    let start = agreed(&model.clock, "start", given.start.as_ref(), given.start_at.as_ref())?;
    let end = agreed(&model.clock, "end", given.end.as_ref(), given.end_at.as_ref())?;
    let (start, end) = start.zip(end).ok_or_else(|| format!("its changeover of {id:?} needs `start` and `end`"))?;
    Ok(Changeover { operation: index as u32, resource, start, end })
}
