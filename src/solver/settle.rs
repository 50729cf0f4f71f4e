//! After the search: moves tasks back to where a hint had them, wherever that costs nothing.
//!
//! A task that was hinted at 10 may have been put at 4 only because the searches start everything early. It goes back if
//! its place at 10 is free and no order that counts ends later for it.
//!
//! Invariant: each step gives a feasible schedule that costs no more and has more tasks as hinted, or is dropped.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::construct::Timeline;
use super::control::{Coordinator, Meter};
use super::exact::{Engine, Purpose, Verdict};
use super::model::{Model, Ready, is_feasible};
use super::support::TypedIndex;
use super::{Hint, Observer, Report, Settings, Solution, Stop};
use crate::problem::instance::{Instance, Placement, Time};

/// The search leaves this share of the time for settling.
const TIME_SHARE: f64 = 0.04;
/// Beyond what the timeline counts itself.
const WORK_TO_PLACE: usize = 50;
const MOST_WORK: u64 = 400_000_000;
/// Up to this size the exact engine looks for the closest schedule; beyond it, tasks only move one at a time.
const MOST_TASKS_FOR_ENGINE: usize = 500;
const MOST_CONFLICTS: u32 = 3000;
/// A search that ends this little past the deadline was a small one, and settling it takes no time.
const GRACE: Duration = Duration::from_millis(30);

pub(super) fn leaving_time(settings: &Settings) -> Settings {
    let left = settings.deadline.saturating_duration_since(Instant::now());
    Settings { deadline: settings.deadline - left.mul_f64(TIME_SHARE), ..settings.clone() }
}

/// Passes on only the caller's wish to stop.
struct Quiet<'a>(&'a dyn Observer);

impl Observer for Quiet<'_> {
    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

pub(super) fn near_hint(instance: &Instance, settings: &Settings, observer: &dyn Observer, report: Report) -> Report {
    let hints = &settings.hint;
    let Some(mut best) =
        report.best.clone().filter(|best| report.stop != Stop::Cancelled && moved(hints, &best.placements) > 0)
    else {
        return report;
    };
    // Building the model cannot be interrupted.
    if Instant::now() >= settings.deadline + GRACE {
        return report;
    }
    let model = &Model::new(instance);
    let statistics = Arc::clone(&settings.statistics);
    let limits = Settings { work_limit: Some(MOST_WORK), statistics, ..Settings::until(settings.deadline) };
    let observer = Quiet(observer);
    let coordinator = Coordinator::new(model, &limits, &observer, report.bound);
    let mut meter = Meter::new(&coordinator);
    for attempt in [one_by_one, by_engine] {
        let Some(placements) = meter.measured("settling", |meter| attempt(model, hints, &best, meter)) else {
            continue;
        };
        let candidate = Solution::new(model.instance, placements);
        if candidate.objective <= best.objective
            && moved(hints, &candidate.placements) < moved(hints, &best.placements)
            && is_feasible(model, &candidate.placements)
        {
            best = Arc::new(candidate);
        }
    }
    Report { stop: if best.objective == report.bound { Stop::Proved } else { report.stop }, best: Some(best), ..report }
}

fn is_as_hinted(hint: Hint, placement: Placement) -> bool {
    hint.start == placement.start && hint.mode.is_none_or(|mode| mode == placement.mode)
}

fn moved(hints: &[Option<Hint>], placements: &[Placement]) -> usize {
    hints
        .iter()
        .zip(placements)
        .filter(|(hint, placement)| hint.is_some_and(|hint| !is_as_hinted(hint, **placement)))
        .count()
}

/// The schedule of the same cost that grants the earliest hints first.
fn by_engine(model: &Model, hints: &[Option<Hint>], best: &Solution, meter: &mut Meter) -> Option<Vec<Placement>> {
    if model.len() > MOST_TASKS_FOR_ENGINE
        || meter.is_halted()
        || !meter.coordinator.has_time_for(Engine::cost_to_build(model))
    {
        return None;
    }
    let mut engine = Engine::new(model, best.objective, Purpose::Repair)?;
    let mut hinted: Vec<(u32, Hint)> =
        hints.iter().zip(0..).filter_map(|(hint, task)| Some((task, (*hint)?))).collect();
    hinted.sort_by_key(|(_, hint)| hint.start);
    engine.prefer(hinted.into_iter());
    engine.follow(&best.placements, &best.extras);
    match engine.search(meter, MOST_CONFLICTS) {
        Verdict::Found(found) => Some(found.placements),
        Verdict::Refuted | Verdict::Undecided => None,
    }
}

/// Puts each task at its hint where there is room, first from the right and then from the left.
fn one_by_one(model: &Model, hints: &[Option<Hint>], best: &Solution, meter: &mut Meter) -> Option<Vec<Placement>> {
    let instance = model.instance;
    let free_until: Vec<Time> = model.free_order_ends(&instance.order_ends(&best.placements));
    let list = model.by_start(&best.placements);
    let mut timeline = Timeline::new(model, usize::MAX);
    for task in list.iter().map(|task| task.index()) {
        timeline.place(task, best.placements[task]);
        meter.spend(timeline.take_work() + WORK_TO_PLACE);
        if meter.is_halted() {
            return None;
        }
    }
    for &task in list.iter().rev().chain(&list).chain(list.iter().rev()) {
        let (task, limits) = (task.index(), &instance.tasks[task.index()]);
        let old = timeline.placements[task];
        let Some(hint) = hints[task].filter(|&hint| !is_as_hinted(hint, old) && limits.start.contains(hint.start))
        else {
            continue;
        };
        timeline.remove(task);
        let ready = timeline.ready(task);
        let fit =
            timeline.fit(task, hint.mode.unwrap_or(old.mode), Ready { start: ready.start.max(hint.start), ..ready });
        let is_free = |run: &Placement| {
            let keeps_links = model.outgoing[task].iter().all(|link| {
                timeline.placements[link.to.index()].at(link.to_point) >= run.at(link.from_point) + link.lag
            });
            run.start == hint.start
                && keeps_links
                && run.end <= limits.end.latest
                && limits.order.is_none_or(|order| run.end <= free_until[order.index()])
        };
        let run = fit.map(|fit| fit.placement).filter(is_free).unwrap_or(old);
        timeline.place(task, run);
        meter.spend(timeline.take_work());
        if meter.is_halted() {
            break;
        }
    }
    Some(timeline.placements)
}
