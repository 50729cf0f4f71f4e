//! Ties a task's start and end to its modes' calendars.

use crate::problem::instance::{Placement, Time};
use crate::solver::exact::LONGEST;
use crate::solver::exact::domains::{Domains, Propagation};
use crate::solver::exact::encode::TaskVariables;
use crate::solver::exact::literal::Literal;
use crate::solver::model::{Model, Ready};

pub(in crate::solver::exact) fn propagate(
    model: &Model,
    task: usize,
    variables: &TaskVariables,
    domains: &mut Domains,
) -> Propagation {
    let TaskVariables { start, end, modes } = variables;
    let first_mode = model.instance.tasks[task].modes.start;
    let lows = [domains.min(*start), domains.min(*end)];
    let highs = [domains.max(*start), domains.max(*end)];
    let from_below = [start.at_least(lows[0]), end.at_least(lows[1])];
    let from_above = [start.at_most(highs[0]), end.at_most(highs[1])];
    let (mut earliest, mut latest) = ([Time::MAX; 2], [Time::MIN; 2]);
    // Whether the end's bound shaped a first run, and the start's a last one. If not, explanations leave them out.
    let (mut end_binds, mut start_binds) = (false, false);
    for (&chosen, mode) in modes.iter().zip(first_mode..) {
        if domains.is_false(chosen) {
            continue;
        }
        let first = model.earliest_run(task, mode, Ready { start: lows[0].into(), end: lows[1].into() });
        if first.start > highs[0].into() || first.end > highs[1].into() {
            domains.imply(!chosen, from_below.into_iter().chain(from_above))?;
            continue;
        }
        let (last, is_cut) = latest_run(model, task, mode, highs.map(Time::from));
        end_binds |= first != model.earliest_run(task, mode, Ready { start: lows[0].into(), end: 0 });
        start_binds |= is_cut;
        earliest = [earliest[0].min(first.start), earliest[1].min(first.end)];
        latest = [latest[0].max(last.start), latest[1].max(last.end)];
    }
    if earliest[0] == Time::MAX {
        // Every mode is ruled out, which the clause over them reports.
        return Ok(());
    }
    let excluded: Vec<Literal> = modes.iter().filter(|&&mode| domains.is_false(mode)).map(|&mode| !mode).collect();
    let tick = |time: Time| time.clamp(-1, (LONGEST + 1).into()) as i32;
    for (side, point) in [*start, *end].into_iter().enumerate() {
        let below = from_below[..1 + usize::from(end_binds)].iter().chain(&excluded);
        domains.imply(point.at_least(tick(earliest[side])), below.copied())?;
        let above = from_above[usize::from(!start_binds)..].iter().chain(&excluded);
        domains.imply(point.at_most(tick(latest[side])), above.copied())?;
    }
    Ok(())
}

/// The last run within a latest start and end, and whether the start was what limited it.
fn latest_run(model: &Model, task: usize, mode: u32, [last_start, last_end]: [Time; 2]) -> (Placement, bool) {
    let instance = model.instance;
    let (calendar, work, pausable) =
        (instance.calendar_of(mode), instance.modes[mode as usize].duration, instance.tasks[task].pausable);
    let (mut start, mut end) = calendar.latest_run(last_end, work, pausable);
    let is_cut = start > last_start;
    if is_cut {
        let (_, too_late) = calendar.earliest_run(last_start + 1, work, pausable);
        (start, end) = calendar.latest_run(too_late - 1, work, pausable);
    }
    (Placement { start, end, mode }, is_cut)
}
