//! Moves one task at a time to its best place while all others stay.
//!
//! Within one gap of its machines, a task's standing is linear in its start between a few *bends*: its planned start, and
//! the ends at which its order becomes late, last or the latest of all. So the best place is the first, or the nearest on
//! either side of a bend. Only pauses break that line, and a short span is tried tick by tick where they could matter.

use super::ledger::Ledger;
use super::standing::Standing;
use crate::problem::instance::{NEVER, Placement, Point, Time};
use crate::solver::construct::{Mark, Partial};
use crate::solver::control::Meter;
use crate::solver::model::Feature;
use crate::solver::support::TypedIndex;

const LONGEST_TRIED_BY_TICK: Time = 100;
/// Each is fitted again for every place that is tried.
const MOST_OPENED_SETUPS: usize = 32;
const WORK_PER_TASK: usize = 40;
const WORK_PER_PLACE: usize = 60;

/// Passes over all tasks until none moves, or until this share of the run is over.
pub(super) fn settle(partial: &mut Partial, ledger: &mut Ledger, until: f64, meter: &mut Meter) {
    let mut list = partial.layout.model.topological.clone();
    list.retain(|&task| partial.slots[task].is_placed);
    for pass in 0.. {
        list.sort_by_key(|&task| partial.slots[task].run.start);
        meter.spend(30 * list.len());
        // A task that moves later makes room for those before it.
        if pass % 2 == 1 && (partial.layout.waiting_pays || ledger.anchors.exist()) {
            list.reverse();
        }
        let mut has_moved = false;
        for &task in &list {
            has_moved |= improve(partial, ledger, task, meter);
            meter.spend(WORK_PER_TASK + partial.take_work() + std::mem::take(&mut ledger.steps));
            if meter.is_halted() {
                return;
            }
        }
        if !has_moved || meter.coordinator.progress() >= until {
            return;
        }
    }
}

/// Says whether the task has moved.
fn improve(partial: &mut Partial, ledger: &mut Ledger, task: u32, meter: &mut Meter) -> bool {
    let (model, instance, old) = (partial.layout.model, ledger.anchors.instance, partial.slots[task].run);
    let (limits, weights, planned) = (&instance.tasks[task.index()], &instance.objective, ledger.anchors.start(task));
    let waiting_pays = weights.total_earliness + weights.total_lead_time > 0;
    let has_setups =
        |mode| instance.demands_of(mode).iter().any(|it| instance.resources[it.resource.index()].setups.is_some());
    // Then nothing can gain but by its ending sooner, or as soon on another machine.
    let is_simple = planned.is_none()
        && !waiting_pays
        && limits
            .modes
            .clone()
            .all(|mode| !has_setups(mode) && instance.plant.costs.get(mode) >= instance.plant.costs.get(old.mode));
    if is_simple && limits.modes.len() == 1 && old.start <= partial.ready(task).start {
        return false;
    }
    let links = model.outgoing[task.index()].iter().filter(|link| link.from_point == Point::End && link.to != task);
    let last_end = (links.filter(|link| partial.slots[link.to].is_placed))
        .map(|link| partial.slots[link.to].run.at(link.to_point) - link.lag)
        .fold(if is_simple { old.end - i64::from(limits.order.is_some()) } else { limits.end.latest }, Time::min);
    let (standing, whole) = (ledger.standing(partial), partial.mark());
    partial.take_off(task);
    ledger.follow(partial, [task].into_iter());
    let lifted = partial.mark();
    let mut seeker = Seeker { partial, ledger, meter, task, whole, lifted, last_end, best: (standing, old) };
    for mode in limits.modes.clone() {
        seeker.partial.roll_back(lifted);
        free_tools(seeker.partial, task, mode, last_end);
        seeker.lifted = seeker.partial.mark();
        let is_by_gap = has_setups(mode) && (planned.is_none() || weights.total_setup_time > 0);
        let bends = if planned.is_some() || waiting_pays { seeker.bends(mode) } else { Vec::new() };
        let has_pauses = waiting_pays && limits.pausable && !instance.calendar_of(mode).is_always_open();
        seeker.try_mode(mode, &bends, is_by_gap, has_pauses || waiting_pays && model.traits.uses(Feature::Ovens));
    }
    let best = seeker.best.1;
    partial.roll_back(lifted);
    free_tools(partial, task, best.mode, last_end);
    let has_moved = best != old && partial.put(task, best).is_ok() && partial.settle_since(whole);
    if !has_moved {
        partial.roll_back(whole);
    }
    partial.forget();
    ledger.follow(partial, [task].into_iter());
    has_moved
}

fn free_tools(partial: &mut Partial, task: u32, mode: u32, last_end: Time) {
    if partial.layout.has_tools {
        partial.open_setups(mode, partial.ready(task).start..=last_end, MOST_OPENED_SETUPS);
    }
}

/// Tries places for a task that is taken off.
struct Seeker<'s, 'p, 'l, 'm> {
    partial: &'s mut Partial<'p>,
    ledger: &'s Ledger<'l>,
    meter: &'s mut Meter<'m>,
    task: u32,
    /// Before and after it was taken off.
    whole: Mark,
    lifted: Mark,
    last_end: Time,
    best: (Standing, Placement),
}

impl Seeker<'_, '_, '_, '_> {
    /// As starts, rising.
    fn bends(&self, mode: u32) -> Vec<Time> {
        let (ledger, instance) = (self.ledger, self.ledger.anchors.instance);
        let limits = &instance.tasks[self.task.index()];
        let Some(index) = limits.order else { return Vec::new() };
        let (order, span) = (&instance.orders[index.index()], ledger.spans[index]);
        let worst = order.due.saturating_add(ledger.worst_tardiness / order.weight.max(1));
        let (work, pauses) =
            (instance.modes[mode.index()].duration, limits.pausable && instance.oven_of(mode).is_none());
        let ends = [order.due, worst, span.end, ledger.last_end].into_iter().filter(|end| (0..NEVER).contains(end));
        let starts =
            [ledger.anchors.start(self.task), Some(span.start).filter(|_| instance.objective.total_lead_time > 0)];
        let starts = starts.into_iter().chain([instance.plant.first_facts.get(index)]).flatten();
        let latest = |end: Time| instance.calendar_of(mode).latest_run(end, work, pauses).0;
        let limit = latest(self.last_end.min(instance.horizon));
        let mut bends: Vec<Time> = ends.map(latest).chain(starts).map(|start| start.min(limit)).collect();
        if instance.objective.total_earliness + instance.objective.total_lead_time == 0 {
            let planned = ledger.anchors.start(self.task);
            bends.retain(|&bend| Some(bend) <= planned);
        }
        bends.sort_unstable();
        bends.dedup();
        bends
    }

    fn try_mode(&mut self, mode: u32, bends: &[Time], is_by_gap: bool, is_by_tick: bool) {
        let mut from = 0;
        while let Some(first) = self.first_from(mode, from, NEVER) {
            let next_gap = self.partial.next_gap(mode, first).filter(|_| is_by_gap).unwrap_or(NEVER);
            let last_bend = bends.last().map_or(first, |&bend| bend.min(next_gap - 1));
            let mut known = first;
            if is_by_tick && last_bend - first <= LONGEST_TRIED_BY_TICK {
                while let Some(start) = self.first_from(mode, known + 1, last_bend) {
                    known = start;
                }
            }
            for &bend in bends.iter().filter(|&&bend| bend >= first) {
                known = self.last_until(mode, known, bend.min(next_gap - 1));
                if bend >= next_gap {
                    break;
                }
                self.first_from(mode, bend + 1, next_gap);
            }
            if next_gap == NEVER {
                return;
            }
            from = next_gap;
        }
    }

    /// The last start up to `until` that has a place, by bisection from one that is known to have.
    fn last_until(&mut self, mode: u32, mut known: Time, mut until: Time) -> Time {
        let mut probe = until;
        while known < until {
            match self.first_from(mode, probe, until) {
                Some(start) => known = start,
                None => until = probe - 1,
            }
            probe = until - (until - known) / 2;
        }
        known
    }

    /// The first start in a span at which all rules hold. It becomes the best if it is.
    fn first_from(&mut self, mode: u32, mut from: Time, until: Time) -> Option<Time> {
        let (task, instance) = (self.task, self.ledger.anchors.instance);
        let work = instance.modes[mode.index()].duration;
        let is_rigid = !instance.tasks[task.index()].pausable && instance.oven_of(mode).is_none();
        let last_end = if is_rigid { self.last_end.min(until + work) } else { self.last_end };
        while from <= until && !self.meter.is_halted() {
            let is_placed = self.partial.place_within(task, mode, from, last_end);
            self.meter.spend(WORK_PER_PLACE + self.partial.take_work());
            let run = is_placed.then(|| self.partial.slots[task].run)?;
            let is_in_time = run.start <= until && self.partial.excess(task, run) == 0;
            let is_valid = is_in_time && self.partial.settle_since(self.whole);
            if is_valid {
                self.best = Some((self.ledger.standing_with(self.partial, task), run))
                    .filter(|new| new.0 < self.best.0)
                    .unwrap_or(self.best);
            }
            self.partial.roll_back(self.lifted);
            if is_valid {
                return Some(run.start);
            }
            // Lots can be ready too soon for a limited wait, and a setup may need the task between its neighbours.
            from = if is_in_time { self.partial.next_gap(mode, run.start)? } else { self.too_soon(run)? };
        }
        None
    }

    /// The next start to try, where a run's first lot would wait too long.
    fn too_soon(&self, run: Placement) -> Option<Time> {
        let (partial, instance) = (&*self.partial, self.ledger.anchors.instance);
        let waits = partial.layout.leaving[self.task.index()].iter().filter(|it| partial.slots[it.to].is_placed);
        let excesses = waits.map(|handover| {
            let to = partial.slots[handover.to].run;
            to.at(handover.to_point) - handover.window(instance, run, to.mode).latest
        });
        // Across a break, one tick of delay can make up for many.
        let has_breaks = partial.layout.model.traits.has_breaks;
        excesses.max().filter(|&excess| excess > 0).map(|excess| run.start + if has_breaks { 1 } else { excess })
    }
}
