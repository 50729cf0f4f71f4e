//! After the search: among schedules that cost no more, looks for the one that a planner would choose.
//!
//! [Single tasks](singles) go to their best places, [groups](returns) go back to the plan, and [ruin and
//! recreate](stages) lowers each tie in turn. A small problem is then handed to the exact engine.
//!
//! Invariant: every step leaves a feasible schedule of no worse [standing](standing::Standing). The result is verified all the same.

mod allowance;
mod ledger;
mod returns;
mod singles;
mod stages;
mod standing;
#[cfg(test)]
mod tests;
mod trial;

use std::borrow::Cow;
use std::sync::Arc;

use ledger::Ledger;
use standing::{Anchors, Level};

use super::construct::{Layout, Partial};
use super::control::{Coordinator, Meter, Run};
use super::improve::Walk;
use super::model::{Model, is_feasible_with};
use super::support::TypedIndex;
use super::{Observer, Report, Settings, Solution, exact, tuning};
use crate::problem::instance::{Instance, Placement, Task, Terms};

/// The shares of the allowance by which the first single moves, the returns and the stages end.
const FIRST_SINGLES_END: f64 = 0.2;
const RETURNS_END: f64 = 0.55;
const STAGES_END: f64 = 0.85;

/// Runs a search, leaving it a little less time, and tidies what it finds.
pub(super) fn after(
    search: impl FnOnce(&Settings) -> Report,
    instance: &Instance,
    settings: &Settings,
    observer: &dyn Observer,
) -> Report {
    let anchors = Anchors { instance, hints: settings.anchors.as_deref().unwrap_or(&settings.hint) };
    let steps = || settings.statistics.searches().iter().map(|search| search.1.steps).sum::<u64>();
    let shortened = allowance::for_search(anchors, settings);
    let (before, report) = (steps(), search(&shortened));
    let searched = (steps() - before) as f64 / settings.threads as f64;
    let Some((best, limits)) =
        report.best.as_ref().zip(allowance::for_ties(anchors, (settings, &shortened), report.stop, searched))
    else {
        return report;
    };
    match tidy(anchors, best, &limits, &Quiet(observer)) {
        Some(tidied) if tidied.objective < best.objective => {
            let run = Run::new(instance, settings, observer, report.bound);
            run.halt(report.stop);
            run.publish(tidied);
            run.report()
        }
        Some(tidied) if tidied.objective == best.objective => Report { best: Some(Arc::new(tidied)), ..report },
        _ => report,
    }
}

/// Passes on only the caller's wish to stop.
struct Quiet<'a>(&'a dyn Observer);

impl Observer for Quiet<'_> {
    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

/// `None` where nothing was gained.
fn tidy(anchors: Anchors, start: &Solution, limits: &Settings, observer: &dyn Observer) -> Option<Solution> {
    let instance = anchors.instance;
    // Where the plan says all of every task and is kept, any change would move one.
    let is_settled = |((own, &run), task): ((&Task, &Placement), u32)| {
        let mut planned = own.modes.clone().filter(|&mode| !anchors.departure(task, Placement { mode, ..run }).1);
        own.order.is_none()
            || anchors.start(task).is_some() && (planned.next(), planned.next()) == (Some(run.mode), None)
    };
    if instance.tasks.iter().zip(&start.placements).zip(0..).all(is_settled) {
        return None;
    }
    // The moves of ruin and recreate read from the objective what to aim at. The ledger alone judges them.
    let (stakes, free_tasks) = (allowance::stakes(anchors), allowance::free_tasks(instance));
    let stakes = if free_tasks <= tuning::MOST_TASKS_WITHOUT_STAGES { Terms::default() } else { stakes };
    let guide = with_stakes(anchors, &stakes);
    let model = &Model::new(&guide);
    let (layout, coordinator) = (&Layout::new(model), &Coordinator::new(model, limits, observer, i64::MIN));
    let mut partial = Partial::of(layout, start);
    let mut ledger = Ledger::of(anchors, &partial);
    let first = ledger.standing(&partial);
    partial = Meter::new(coordinator).measured("ties", |meter| search_locally(partial, &mut ledger, &stakes, meter));
    if free_tasks <= tuning::MOST_TASKS_FOR_BEST_TIES {
        let mut other = Partial::of(layout, &by_engine(anchors, &partial, limits, observer));
        let mut other_ledger = Ledger::of(anchors, &other);
        if other_ledger.standing(&other) < ledger.standing(&partial) {
            let afresh = Coordinator::new(model, limits, observer, i64::MIN);
            singles::settle(&mut other, &mut other_ledger, 1.0, &mut Meter::new(&afresh));
            (partial, ledger) = (other, other_ledger);
        }
    }
    let (placements, extras) = (ledger.standing(&partial) < first).then(|| (partial.placements(), partial.extras()))?;
    let is_feasible = is_feasible_with(model, &placements, &extras);
    debug_assert!(is_feasible, "tidying broke a rule");
    is_feasible.then(|| Solution::with_extras(instance, placements, extras))
}

fn search_locally<'a>(mut partial: Partial<'a>, ledger: &mut Ledger, stakes: &Terms, meter: &mut Meter) -> Partial<'a> {
    let instance = ledger.anchors.instance;
    singles::settle(&mut partial, ledger, FIRST_SINGLES_END, meter);
    let (settled, is_settled) = (ledger.standing(&partial), meter.coordinator.progress() < FIRST_SINGLES_END);
    if settled[Level::Moved] > 0 {
        returns::regroup(&mut partial, ledger, RETURNS_END, meter);
    }
    let cheapest = |task: &Task| task.modes.clone().map(|mode| instance.plant.costs.get(mode)).min();
    let least_cost = || instance.tasks.iter().filter_map(cheapest).map(i128::from).sum();
    let at_stake = Level::ALL.into_iter().filter(|level| level.term().is_some_and(|term| stakes[term] > 0));
    let mut open: Vec<(Level, i128)> =
        at_stake.map(|level| (level, if level == Level::Cost { least_cost() } else { 0 })).collect();
    open.retain(|&(level, least)| ledger.standing(&partial)[level] > least);
    if !open.is_empty() && !meter.is_halted() {
        // A stage leaves the lighter ties in disorder, and the last of them is always there.
        open.push((Level::Ends, i128::MIN));
        let mut walk = Walk::new(partial.layout, 0.0);
        walk.builder.partial = partial;
        for (done, &stage) in open.iter().enumerate() {
            let (now, weight) = (meter.coordinator.progress(), (open.len() - done) as f64 - 0.6);
            stages::lower(&mut walk, ledger, stage, now + (STAGES_END - now) / weight.max(1.0), meter);
        }
        partial = walk.builder.partial;
    }
    if !is_settled || ledger.standing(&partial) != settled {
        singles::settle(&mut partial, ledger, 1.0, meter);
    }
    partial
}

/// The instance with the hint as a plan, and with a weight on each of these terms.
fn with_stakes<'a>(anchors: Anchors<'a>, stakes: &Terms) -> Cow<'a, Instance> {
    let mut instance = Cow::Borrowed(anchors.instance);
    for task in 0..u32::from_index(anchors.hints.len()) {
        let Some(hint) = anchors.hint(task) else { continue };
        let (modes, plant) = (anchors.instance.tasks[task.index()].modes.clone(), &mut instance.to_mut().plant);
        plant.planned_starts.set(task, Some(hint.start));
        modes.for_each(|mode| plant.departures.set(mode, hint.mode.is_some_and(|hinted| hinted != mode)));
    }
    // A term that the objective does not weigh may be too large to add up.
    let latest = |instance: &Instance| {
        let dues =
            instance.orders.iter().map(|order| order.weight as f64 * (instance.horizon - order.due).max(0) as f64);
        let starts =
            (0..u32::from_index(instance.tasks.len())).filter_map(|task| instance.plant.planned_starts.get(task));
        let costs = (0..u32::from_index(instance.modes.len())).map(|mode| instance.plant.costs.get(mode) as f64);
        dues.chain(starts.map(|start| (start.abs() + instance.horizon) as f64)).chain(costs).sum::<f64>()
    };
    if *stakes != Terms::default() && latest(&instance) < 1e18 {
        let weights = &mut instance.to_mut().objective;
        Level::ALL.into_iter().filter_map(Level::term).for_each(|term| weights[term] += stakes[term]);
    }
    instance
}

fn by_engine(anchors: Anchors, partial: &Partial, limits: &Settings, observer: &dyn Observer) -> Solution {
    let weights = &anchors.instance.objective;
    // The hint must not reach the objective.
    let counts_plan = weights.total_shift + weights.moved_operations > 0;
    let instance =
        with_stakes(Anchors { hints: if counts_plan { &[] } else { anchors.hints }, ..anchors }, &Terms::default());
    let (model, limits) =
        (&Model::new(&instance), Settings { work_limit: Some(tuning::WORK_FOR_BEST_TIES), ..limits.clone() });
    let start = Solution::with_extras(&instance, partial.placements(), partial.extras());
    let coordinator = Coordinator::new(model, &limits, observer, i64::MIN);
    Meter::new(&coordinator).measured("ties", |meter| exact::best_ties(model, &start, meter, tuning::CONFLICTS_PER_TIE))
}
