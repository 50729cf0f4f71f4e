//! First come, first served: no task overtakes one that was ready before it on any of its resources.
//!
//! A shop without a planner runs this way, so its promised dates and frozen starts often suit this rule and no cleverer
//! one. It also keeps the longest wait short, which is what maximum waits ask for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Timeline;
use crate::problem::instance::Placement;
use crate::solver::control::Meter;
use crate::solver::model::{Model, Ready};

/// The result obeys the resources but may break deadlines and maximum lags.
pub(super) fn by_arrival(model: &Model, meter: &mut Meter) -> Option<Vec<Placement>> {
    let instance = model.instance;
    let mut timeline = Timeline::new(model, usize::MAX);
    timeline.place_pinned();
    let mut last_starts = vec![0; instance.resources.len()];
    let mut leaders_left = model.leader_counts();
    let arrival = |timeline: &Timeline, task: usize| {
        let leaders = model.incoming[task].iter().filter(|link| model.leads(link));
        let ends = leaders.map(|link| timeline.placements[link.from as usize].at(link.from_point) + link.lag);
        Reverse((ends.fold(model.released(task).start, i64::max), task))
    };
    let mut arrivals: BinaryHeap<_> =
        (0..model.len()).filter(|&task| leaders_left[task] == 0).map(|task| arrival(&timeline, task)).collect();
    while let Some(Reverse((_, task))) = arrivals.pop() {
        if !timeline.is_placed(task) {
            let ready = timeline.ready(task);
            let fits = instance.tasks[task].modes.clone().filter_map(|mode| {
                let queues = instance.demands_of(mode).iter().map(|demand| last_starts[demand.resource as usize]);
                timeline.fit(task, mode, Ready { start: queues.fold(ready.start, i64::max), ..ready })
            });
            let run = fits.map(|fit| fit.placement).min_by_key(|run| run.end)?;
            timeline.place(task, run);
        }
        let run = timeline.placements[task];
        for demand in instance.demands_of(run.mode) {
            last_starts[demand.resource as usize] = run.start.max(last_starts[demand.resource as usize]);
        }
        for link in model.outgoing[task].iter().filter(|link| model.leads(link)) {
            leaders_left[link.to as usize] -= 1;
            if leaders_left[link.to as usize] == 0 {
                arrivals.push(arrival(&timeline, link.to as usize));
            }
        }
        meter.spend(100 + timeline.take_work());
        if meter.is_halted() {
            return None;
        }
    }
    Some(timeline.placements)
}
