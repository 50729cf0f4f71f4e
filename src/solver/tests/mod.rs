//! Each search, on its own, against exhaustive enumeration.

mod bounds;
mod control;
mod extremes;
mod first;
pub(super) mod generate;
mod local;
pub(super) mod oracle;
mod plant_proofs;
pub(super) mod plants;
mod proofs;
mod refutation;

use std::time::{Duration, Instant};

use super::construct::Timeline;
use super::control::{Coordinator, Meter};
use super::model::Model;
use super::{Report, Settings, Stop};
use crate::problem::instance::{Instance, Placement, Point};

/// Enough to close any tiny problem many times over.
pub(super) const AMPLE_WORK: u64 = 200_000_000;

/// Only work ends these runs, so the machine's load cannot change a result.
pub(super) fn within(work: u64) -> Settings {
    Settings { work_limit: Some(work), ..Settings::until(Instant::now() + Duration::from_secs(3600)) }
}

/// Runs one search on a coordinator that knows no bound. The coordinator checks every schedule that it is offered.
pub(super) fn alone(model: &Model, work: u64, search: impl FnOnce(&mut Meter)) -> Report {
    let settings = within(work);
    let coordinator = Coordinator::new(model, &settings, &(), 0);
    search(&mut Meter::new(&coordinator));
    assert_eq!(settings.statistics.false_bounds(), [], "{:?}", model.instance);
    coordinator.report()
}

/// One task at a time. Feasible where there are no deadlines and no cycles.
pub(super) fn poor_schedule(model: &Model) -> Vec<Placement> {
    let (mut timeline, mut last_end) = (Timeline::new(model, usize::MAX), 0);
    for task in model.topological.iter().map(|&task| task as usize) {
        let mut ready = timeline.ready(task);
        ready.raise(Point::Start, last_end);
        let run = timeline.best_fit(task, ready).expect("the horizon has room for one task at a time").placement;
        timeline.place(task, run);
        last_end = run.end;
    }
    timeline.placements
}

fn objective(report: &Report) -> Option<i64> {
    report.best.as_ref().map(|best| best.objective)
}

/// `optimum` is `None` for an infeasible problem.
#[track_caller]
fn assert_proves(report: &Report, optimum: Option<i64>, instance: &Instance) {
    assert_eq!((objective(report), report.stop), (optimum, Stop::Proved), "{instance:?}");
}
