//! Drops the limits that lie beyond a schedule already found, where only the makespan counts.
//!
//! Take the first tick at which any deadline, break or change of capacity matters. Up to it, the instance and the one
//! without all of those have the same schedules. If a short run on the second ends a schedule by that tick, then so
//! does every better one, and the search can stay on the second. Otherwise the short run is thrown away.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::{far_limits, modes_of, serial_length, timed};
use crate::problem::instance::{Instance, NEVER, Time};
use crate::solver::support::IndexVec;
use crate::solver::{Hint, Observer, Report, Settings, Solution, search};

/// Enough for a first schedule and a quick descent: about 10 ms, and a microsecond for each task.
const WORK: u64 = 10_000_000;
const WORK_PER_TASK: u64 = 1000;
/// The trial takes at most one in this many of the run's work or time.
const SHARE: u32 = 4;
/// Beyond this size a failed trial would delay the first schedule noticeably.
const MOST_TASKS: usize = 50_000;

pub(super) fn solve(instance: &Instance, settings: &Settings, observer: &dyn Observer) -> Report {
    let Some(tick) = timed(settings, || promising_tick(instance)).filter(|_| !settings.any_schedule) else {
        return search(instance, settings, observer);
    };
    let mut unlimited = instance.clone();
    far_limits::drop_from(&mut unlimited, tick);
    unlimited.horizon = unlimited.horizon.max(serial_length(&unlimited));

    let (found, spent) = schedule_ending_by(tick, &unlimited, settings, observer);
    let rest =
        Settings { work_limit: settings.work_limit.map(|limit| limit.saturating_sub(spent)), ..settings.clone() };
    match found {
        Some(found) => search(&unlimited, &Settings { hint: Hint::all(&found.placements), ..rest }, observer),
        None => {
            drop(unlimited);
            search(instance, &rest, observer)
        }
    }
}

/// The first tick at which a limit matters, unless the work plainly cannot be done by then.
fn promising_tick(instance: &Instance) -> Option<Time> {
    if !instance.objective.is_makespan() || instance.tasks.len() > MOST_TASKS {
        return None;
    }
    let tick = far_limits::limits(instance).min()?.min(instance.horizon);
    // The makespan says nothing of where a helper runs.
    let mut helpers = instance.tasks.iter().filter(|task| task.order.is_none());
    let are_helpers_free = helpers.all(|task| task.start.latest.min(task.end.latest) == NEVER);
    (are_helpers_free && tick as f64 >= rough_makespan(instance)).then_some(tick)
}

/// By floors, releases and loads. Only the choice to try rests on it.
fn rough_makespan(instance: &Instance) -> f64 {
    let mut makespan = instance.orders.iter().map(|order| order.floor).fold(0, Time::max);
    let mut loads: IndexVec<u32, f64> = IndexVec::filled(0.0, instance.resources.len());
    for task in &instance.tasks {
        let modes = modes_of(instance, task);
        let shortest = modes.iter().map(|mode| mode.duration).min().unwrap_or(0);
        makespan = makespan.max(task.start.earliest + shortest);
        for demand in task.modes.clone().flat_map(|mode| instance.demands_of(mode)) {
            loads[demand.resource] += demand.amount as f64 * shortest as f64 / modes.len() as f64;
        }
    }
    let lengths = loads.iter().zip(&instance.resources).map(|(load, resource)| load / resource.capacity as f64);
    lengths.fold(makespan as f64, f64::max)
}

/// With the work that the attempt took.
fn schedule_ending_by(
    tick: Time,
    instance: &Instance,
    settings: &Settings,
    observer: &dyn Observer,
) -> (Option<Arc<Solution>>, u64) {
    let work = WORK + WORK_PER_TASK * instance.tasks.len() as u64;
    let now = Instant::now();
    // Under a work limit the clock plays no part, which keeps runs repeatable.
    let (work, deadline) = match settings.work_limit {
        Some(limit) => (work.min(limit / u64::from(SHARE)), settings.deadline),
        None => (work, now + settings.deadline.saturating_duration_since(now) / SHARE),
    };
    let short =
        Settings { threads: 1, work_limit: Some(work), deadline, ..settings.for_inner_run(settings.hint.clone()) };
    let cost = instance.objective.makespan.saturating_mul(instance.origin + tick);
    let watch = Watch { observer, cost, is_decided: AtomicBool::new(false), work: AtomicU64::new(0) };
    let report = search(instance, &short, &watch);
    (report.best.filter(|best| best.makespan <= tick), watch.work.into_inner())
}

/// Ends the trial once a schedule is within the cost or the bound is above it. Neither is passed on.
struct Watch<'a> {
    observer: &'a dyn Observer,
    cost: i64,
    is_decided: AtomicBool,
    work: AtomicU64,
}

impl Observer for Watch<'_> {
    fn improved(&self, best: Option<&Arc<Solution>>, bound: i64) {
        self.is_decided.store(bound > self.cost || best.is_some_and(|best| best.objective <= self.cost), Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.is_decided.load(Relaxed) || self.observer.is_cancelled()
    }

    fn worked(&self, work: u64) -> Duration {
        self.work.fetch_add(work, Relaxed);
        self.observer.worked(work)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::Stop;
    use crate::solver::presolve::tests::{searches_that_ran, shop};
    use crate::solver::tests::{AMPLE_WORK, generate, within};

    #[test]
    fn a_deadline_past_a_good_schedule_leaves_the_problem_to_the_plain_searches() {
        let mut instance = generate::shop(3, 15, 15, 1);
        let deadline = search(&instance, &within(1_000_000), &()).best.unwrap().makespan + 20;
        assert!(deadline < instance.horizon / 2);
        instance.tasks.iter_mut().for_each(|task| task.end.latest = deadline);
        assert_eq!(promising_tick(&instance), Some(deadline));

        let settings = within(4_000_000);
        assert!(solve(&instance, &settings, &()).best.unwrap().makespan <= deadline);
        let plain = within(3_000_000);
        search(&generate::shop(3, 15, 15, 1), &plain, &());
        assert!(searches_that_ran(&settings).is_superset(&searches_that_ran(&plain)));
    }

    #[test]
    fn a_deadline_that_binds_is_kept() {
        // The machines' loads are 6, but the best schedule takes 7, and then the second job ends last.
        let mut instance = shop(&[1, 1], &[&[(0, 1), (1, 5)], &[(0, 5), (1, 1)]]);
        instance.tasks[3].end.latest = 6;
        assert_eq!(promising_tick(&instance), Some(6));
        let report = solve(&instance, &within(AMPLE_WORK), &());
        assert_eq!((report.best.unwrap().makespan, report.stop), (11, Stop::Proved));
    }
}
