//! A tick by which an optimal schedule ends.

use super::overflow::refuse_overflow;
use super::{Compiled, Reach, earliest};
use crate::problem::Error;
use crate::problem::instance::{Instance, NEVER, Point, Time};
use crate::problem::model::{Model, Span, merged};

impl Compiled {
    pub(super) fn set_horizon(&mut self, model: &Model, reach: &Reach) -> Result<(), Error> {
        let length = serial_length(&self.instance);
        if reach.final_end().is_none() {
            self.omit_unrolled_breaks();
        }
        let attraction = self.local(earliest::attractions(model).fold(reach.hinted, Time::max));
        let settled = last_release(&self.instance).max(attraction);
        let cut = self.cut_far_ends(model, settled.max(self.local(reach.awaited)), length);
        self.instance.horizon = match reach.final_end() {
            Some(end) => self.local(end),
            None => end_of_first_calm(&self.instance, settled, length, cut.unwrap_or(NEVER)),
        };
        if let Some(cut) = cut {
            self.drop_breaks_after(self.instance.horizon, cut);
        }
        refuse_overflow(&self.instance, length)
    }
}

/// While nothing changes, idle time can be squeezed out of any schedule until every tick is covered by work, a setup
/// or a lag. So the horizon is the end of the first undisturbed stretch that is as long as all of those together.
/// From `settled` on, no waiting pays. A break that lasts until `cut` is no disturbance: like a deadline, it never hinders moving work earlier.
fn end_of_first_calm(instance: &Instance, settled: Time, length: Time, cut: Time) -> Time {
    let (mut start, disturbances) = disturbances(instance, settled, cut);
    for (from, to) in disturbances {
        if from >= start.saturating_add(length) {
            break;
        }
        start = start.max(to);
    }
    start.saturating_add(length)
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
    let longest_move = instance.plant.moves.durations.values().copied().max().unwrap_or(0);
    for handover in &instance.plant.handovers {
        let lag = handover.min_lag + if handover.is_move { longest_move } else { 0 };
        lags[handover.from as usize] = lag.max(lags[handover.from as usize]);
    }
    // A setter may have to do an operation's setups one after another.
    let has_setters =
        instance.resources.iter().flat_map(|resource| &resource.setups).any(|setups| setups.are_staffed());
    let join = if has_setters { Time::saturating_add } else { Time::max };
    let work = instance.tasks.iter().map(|task| {
        let with_setup = |mode| {
            let by_family = instance.demands_of(mode).iter().map(|demand| longest_setups[demand.resource as usize]);
            let own = instance.plant.own_setups.get(mode).iter().map(|own| own.ticks);
            by_family.chain(own).fold(0, join).saturating_add(instance.modes[mode as usize].duration)
        };
        task.modes.clone().map(with_setup).max().unwrap_or(0)
    });
    work.chain(lags).fold(0, Time::saturating_add)
}

/// The last tick for which a task's own limits, or a supply, make it wait.
fn last_release(instance: &Instance) -> Time {
    let (plant, own) = (&instance.plant, instance.tasks.iter().map(|task| task.start.earliest.max(task.end.earliest)));
    let modes = 0..if plant.starts.is_empty() { 0 } else { instance.modes.len() as u32 };
    let supplies = plant.materials.iter().filter_map(|material| Some(material.supplies.last()?.0));
    own.chain(modes.map(|mode| plant.start_window(mode).earliest)).chain(supplies).fold(0, Time::max)
}

/// The tick after which only hindrances lie ahead, and those hindrances: breaks, and capacity below the final one.
fn disturbances(instance: &Instance, mut settled: Time, cut: Time) -> (Time, Vec<Span>) {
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
    for handover in instance.plant.handovers.iter().filter(|handover| handover.has_limit()) {
        // Under a break that lasts, a greatest lag in working time never runs out.
        let last = instance.calendars[handover.calendar as usize].breaks().last();
        settled = last.map(|&(from, _)| from).filter(|&from| from < cut).map_or(settled, |from| settled.max(from));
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

/// Whether a break can help: by stretching pausable work so that its end is late enough for a link, or by stretching
/// a greatest lag.
fn may_need_pauses(instance: &Instance) -> bool {
    instance.plant.handovers.iter().any(|handover| handover.has_limit())
        || instance.tasks.iter().any(|task| task.pausable && task.end.earliest > 0)
        || instance.links.iter().any(|link| link.to_point == Point::End && instance.tasks[link.to as usize].pausable)
}
