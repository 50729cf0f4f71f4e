//! A tick by which an optimal schedule ends, and the refusal of numbers that could overflow.

use super::{Compiled, Reach};
use crate::problem::Error;
use crate::problem::instance::{Instance, NEVER, Point, Time};
use crate::problem::model::{LARGEST, Model, Span, merged};

/// Far enough below `NEVER` that the solver may add several times.
const LONGEST: Time = 4 * LARGEST;
const LARGEST_OBJECTIVE: f64 = (1_u64 << 61) as f64;

impl Compiled {
    pub(super) fn set_horizon(&mut self, model: &Model, reach: &Reach) -> Result<(), Error> {
        let length = serial_length(&self.instance);
        if reach.final_end().is_none() {
            self.omit_unrolled_breaks();
        }
        let cut = self.cut_far_ends(model, reach.awaited, length);
        self.instance.horizon = match reach.final_end() {
            Some(end) => self.local(end),
            None => end_of_first_calm(&self.instance, length, cut.unwrap_or(NEVER)),
        };
        if let Some(cut) = cut {
            self.drop_breaks_after(self.instance.horizon, cut);
        }
        refuse_overflow(&self.instance)
    }
}

/// While nothing changes, idle time can be squeezed out of any schedule until every tick is covered by work, a setup
/// or a lag. So the horizon is the end of the first undisturbed stretch that is as long as all of those together.
/// A break that lasts until `cut` is no disturbance: like a deadline, it never hinders moving work earlier.
fn end_of_first_calm(instance: &Instance, length: Time, cut: Time) -> Time {
    let (mut start, disturbances) = disturbances(instance, cut);
    for (from, to) in disturbances {
        if from >= start.saturating_add(length) {
            break;
        }
        start = start.max(to);
    }
    start.saturating_add(length)
}

fn refuse_overflow(instance: &Instance) -> Result<(), Error> {
    let horizon = instance.horizon;
    if horizon > LONGEST {
        return Err(Error::invalid(
            "/problem",
            "The schedule may span more ticks than takt can count: use a coarser unit of time",
        ));
    }
    if largest_objective(instance, horizon) > LARGEST_OBJECTIVE {
        let message = "The objective may grow past what takt can count: use smaller weights, a coarser unit of time, or a tick 0 nearer to the work";
        return Err(Error::invalid("/problem/objective", message));
    }
    Ok(())
}

fn serial_length(instance: &Instance) -> Time {
    let longest_setups: Vec<Time> = (instance.resources.iter())
        .map(|resource| {
            resource.setups.as_ref().map_or(0, |setups| setups.listed.values().copied().fold(setups.default, Time::max))
        })
        .collect();
    let mut lags = vec![0; instance.tasks.len()];
    for link in &instance.links {
        lags[link.from as usize] = link.lag.max(lags[link.from as usize]);
    }
    let work = instance.tasks.iter().map(|task| {
        let with_setup = |mode| {
            let setup = instance.demands_of(mode).iter().map(|demand| longest_setups[demand.resource as usize]).max();
            instance.modes[mode as usize].duration + setup.unwrap_or(0)
        };
        task.modes.clone().map(with_setup).max().unwrap_or(0)
    });
    work.chain(lags).fold(0, Time::saturating_add)
}

/// The last tick for which a task's own limits make it wait.
pub(super) fn last_release(instance: &Instance) -> Time {
    instance.tasks.iter().map(|task| task.start.earliest.max(task.end.earliest)).fold(0, Time::max)
}

/// The tick after which only hindrances lie ahead, and those hindrances: breaks, and capacity below the final one.
fn disturbances(instance: &Instance, cut: Time) -> (Time, Vec<Span>) {
    let mut settled = last_release(instance);
    let mut spans: Vec<Span> = Vec::new();
    let mut merge_at = 1 << 12;
    for calendar in &instance.calendars {
        spans.extend(calendar.breaks().iter().filter(|&&(_, to)| to < cut));
        // Thousands of calendars mostly repeat each other's breaks.
        if spans.len() >= merge_at {
            spans = merged(spans);
            merge_at = merge_at.max(2 * spans.len());
        }
    }
    if may_need_pauses(instance) {
        settled = spans.iter().map(|&(_, to)| to).fold(settled, Time::max);
    }
    for resource in &instance.resources {
        let Some(&(_, last)) = resource.steps.last() else { continue };
        let (mut from, mut level) = (0, resource.capacity);
        for &(to, next) in &resource.steps {
            if level < last {
                spans.push((from, to));
            } else if level > last {
                settled = settled.max(to);
            }
            (from, level) = (to, next);
        }
    }
    (settled, merged(spans))
}

/// In floating point, which cannot overflow; the limit leaves a factor of two for its error.
fn largest_objective(instance: &Instance, horizon: Time) -> f64 {
    let weights = &instance.objective;
    let (mut sum, mut last) = (0.0, horizon as f64);
    for order in &instance.orders {
        let (end, weight) = (horizon.max(order.floor) as f64, order.weight as f64);
        let flow = (end - order.release as f64).abs().max((order.floor.min(0) as f64 - order.release as f64).abs());
        // The solver weighs tardiness even where the objective does not count it.
        let tardiness_weight = (weights.total_tardiness + weights.max_tardiness).max(1) as f64;
        sum += weight * tardiness_weight * (end - order.due as f64).max(0.0);
        sum += weight * (weights.tardy_orders as f64 + weights.total_flow_time as f64 * flow.max(1.0));
        sum += weight * weights.total_tardiness as f64;
        last = last.max(end.abs()).max(order.floor.abs() as f64);
    }
    sum + weights.makespan as f64 * (instance.origin as f64 + last)
}

/// Whether a break can help: by stretching pausable work so that its end is late enough for a link.
fn may_need_pauses(instance: &Instance) -> bool {
    instance.tasks.iter().any(|task| task.pausable && task.end.earliest > 0)
        || instance.links.iter().any(|link| link.to_point == Point::End && instance.tasks[link.to as usize].pausable)
}
