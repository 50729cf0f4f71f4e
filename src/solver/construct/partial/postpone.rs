//! Moving an order's tasks later, where earliness, lead time or a planned start make waiting pay.

use super::Partial;
use crate::problem::instance::{NEVER, Point, Time};
use crate::solver::support::TypedIndex;

/// Places that one task tries, by bisection.
const PROBES: usize = 8;

impl Partial<'_> {
    /// Moves each task of an order as late as pays while all others stay. It may cost more all the same, as where it
    /// passes work of another family.
    pub fn postpone(&mut self, order: u32) {
        let (layout, weights) = (self.layout, &self.instance.objective);
        let (members, due) = (&layout.members[order.index()], self.instance.orders[order.index()].due);
        let end = members.iter().map(|&task| self.slots[task].run.end).max().unwrap_or(0);
        let is_early = weights.total_earliness > 0 && due < NEVER && end < due;
        for &task in members.iter().rev() {
            let run = self.slots[task].run;
            let planned = self
                .instance
                .plant
                .planned_starts
                .get(task)
                .filter(|_| weights.total_shift + weights.moved_operations > 0);
            let (last_start, last_end) = match planned {
                Some(planned) => (planned, NEVER),
                None if is_early => (NEVER, due),
                None if weights.total_lead_time > 0 => (NEVER, end),
                None => continue,
            };
            if run.start < last_start && run.end < last_end && self.load_of(task).nth(1).is_none() {
                self.move_late(task, last_start, last_end);
            }
        }
    }

    /// The latest start of a placed task in its mode by the calendar, its windows and the links from it.
    pub fn latest_start(&self, task: u32, mut last_start: Time, mut last_end: Time) -> Time {
        let (instance, mode) = (self.instance, self.slots[task].run.mode);
        let limits = &instance.tasks[task.index()];
        for link in &self.layout.model.outgoing[task.index()] {
            let Some(to) = self.run_of(link.to) else { continue };
            let limit = if link.from_point == Point::Start { &mut last_start } else { &mut last_end };
            *limit = (to.at(link.to_point) - link.lag).min(*limit);
        }
        let until = (last_start.min(limits.start.latest), last_end.min(limits.end.latest).min(instance.horizon));
        let pausable = limits.pausable && instance.oven_of(mode).is_none();
        instance.calendar_of(mode).latest_run_between(until, instance.modes[mode.index()].duration, pausable).0
    }

    fn move_late(&mut self, task: u32, last_start: Time, last_end: Time) {
        let (old, latest) = (self.slots[task].run, self.latest_start(task, last_start, last_end));
        if latest <= old.start || !self.slots[task].is_placed {
            return;
        }
        let untouched = self.mark();
        self.take_off(task);
        // A place is known at `found`, and none from beyond `until` on.
        let (mut found, mut until, mut probe, lifted) = (old.start, latest, latest, self.mark());
        for _ in 0..PROBES {
            let run = self.place_from(task, old.mode, probe).then(|| self.slots[task].run);
            match run.filter(|&run| run.start <= latest && run.end <= last_end && self.excess(task, run) == 0) {
                Some(run) => found = run.start,
                None => until = probe - 1,
            }
            self.roll_back(lifted);
            probe = until - (until - found) / 3;
            if found >= until {
                break;
            }
        }
        if found == old.start || !self.place_from(task, old.mode, found) || !self.settle_since(untouched) {
            self.roll_back(untouched);
        }
    }
}
