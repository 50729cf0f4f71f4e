//! Schedules from a hint, which may be partial or stale.

use rustc_hash::FxHashMap;

use super::{Builder, Layout, LoadWish, Wish, serial};
use crate::problem::instance::{NEVER, Placement, Time};
use crate::solver::Hint;
use crate::solver::control::Meter;
use crate::solver::model::{Model, Ready, is_feasible};
use crate::solver::support::TypedIndex;

/// Offers the hint as it is; or else repaired, with tasks as late as hinted, and then as early as they can go.
/// Says whether any of those was feasible.
pub(in crate::solver) fn from_hint(model: &Model, hints: &[Option<Hint>], meter: &mut Meter) -> bool {
    if hints.is_empty() {
        return false;
    }
    let literal = as_placements(model, hints);
    if model.traits.is_plant() {
        return under_plant_model(model, hints, literal, meter);
    }
    if is_feasible(model, &literal) {
        meter.offer(literal);
        return true;
    }
    let list = model.list_by(|task| hints[task].map_or((literal[task].start, true), |hint| (hint.start, false)));
    let mut is_repaired = false;
    for keeps_starts in [true, false] {
        let wish =
            |task: usize| hints[task].map(|hint| Hint { start: if keeps_starts { hint.start } else { 0 }, ..hint });
        is_repaired |= serial(model, &list, wish, meter).is_some_and(|placements| meter.offer_if_feasible(placements));
    }
    is_repaired
}

fn under_plant_model(model: &Model, hints: &[Option<Hint>], mut literal: Vec<Placement>, meter: &mut Meter) -> bool {
    let (instance, extras) = (model.instance, &meter.coordinator.settings.hinted_extras);
    // By oven and start: the load's length, and how many tasks it has.
    let mut loads: FxHashMap<(u32, Time), (Time, u32)> = FxHashMap::default();
    let load_of = |task: u32, run: Placement| {
        Some((instance.oven_of(run.mode)?, run.start)).filter(|_| instance.is_present(task, extras))
    };
    for (key, run) in (0..).zip(&literal).filter_map(|(task, &run)| Some((load_of(task, run)?, run))) {
        let (length, tasks) = loads.entry(key).or_default();
        (*length, *tasks) = (instance.modes[run.mode.index()].duration.max(*length), *tasks + 1);
    }
    for (task, run) in (0..).zip(&mut literal) {
        load_of(task, *run).inspect(|key| run.end = run.start + loads[key].0);
    }
    if meter.offer_if_feasible_with(literal.clone(), extras.clone()) {
        return true;
    }
    let layout = Layout::new(model);
    let (mut builder, mut is_repaired) = (Builder::new(&layout), false);
    for (keeps_starts, keeps_modes) in [(true, false), (true, true), (false, false)] {
        let wish = |task: u32| {
            let (Some(hint), run) = (hints[task.index()], literal[task.index()]) else { return Wish::default() };
            let is_shared = load_of(task, run).is_some_and(|key| loads[&key].1 > 1);
            Wish {
                not_before: if keeps_starts { run.start } else { 0 },
                mode: hint.mode,
                good_end: if keeps_modes { NEVER } else { run.end },
                load: if is_shared { LoadWish::Shared } else { LoadWish::Modest },
            }
        };
        builder.left_out = extras.left_out.clone();
        is_repaired |= builder.offer(|task| literal[task.index()].start, wish, meter);
    }
    is_repaired
}

/// A task without a hint goes as early as its links allow. Resources are not looked at.
fn as_placements(model: &Model, hints: &[Option<Hint>]) -> Vec<Placement> {
    let mut placements = vec![Placement::default(); model.len()];
    for &task in &model.topological {
        let task = task as usize;
        let mut ready = model.released(task);
        for link in model.incoming[task].iter().filter(|link| model.leads(link)) {
            ready.raise(link.to_point, placements[link.from as usize].at(link.from_point) + link.lag);
        }
        let within_horizon = |start: Time| start.clamp(0, model.instance.horizon.max(0));
        let ready = hints[task].map_or(ready, |hint| Ready { start: within_horizon(hint.start), end: 0 });
        let mode = hints[task].and_then(|hint| hint.mode).unwrap_or(model.instance.tasks[task].modes.start);
        placements[task] = model.earliest_run(task, mode, ready);
    }
    placements
}
