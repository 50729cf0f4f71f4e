//! Letting a load wait for one more task, or grow for a longer one.

use super::{LoadWish, Partial};
use crate::problem::instance::{NEVER, Placement, Point, Time};
use crate::solver::model::Ready;
use crate::solver::support::TypedIndex;

/// The loads before a task's own place that are asked.
const LOADS_ASKED: usize = 3;
/// Larger loads stay as they are, since all their tasks would be placed again for each that joins.
const MOST_MOVED: usize = 64;
/// A tick for which the oven is not needed is worth a delay of this many ticks to one task.
const OVEN_TICK: Time = 2;

impl Partial<'_> {
    /// Places a task in an earlier load, which changes for it, where it would else open one at `alone`.
    pub(super) fn regroup(&mut self, task: u32, alone: Placement, ready: Ready, wish: LoadWish) -> bool {
        let Some(oven) = self.instance.oven_of(alone.mode).filter(|_| wish != LoadWish::Modest) else { return false };
        let place = self.place_of(oven, alone.start);
        if self.loads[oven].get(place).is_some_and(|load| load.start == alone.start) {
            return false;
        }
        let demands = self.instance.demands_of(alone.mode);
        let amount = demands.iter().find(|demand| demand.resource == oven).map_or(0, |demand| demand.amount);
        let size = self.oven_sizes[oven].as_ref().map_or(0, |size| size.least_free(alone.start, alone.end));
        let asked = &self.loads[oven][place.saturating_sub(LOADS_ASKED)..place];
        let takes = |load: &&super::Load| self.family(load.first) == self.family(task) && load.amount + amount <= size;
        let Some(load) = asked.iter().rev().find(takes).copied() else { return false };
        let mut members: Vec<(u32, u32)> =
            self.members(oven, &load).take(MOST_MOVED + 1).map(|own| (own, self.slots[own].run.mode)).collect();
        let (count, length, own_length) = (members.len() as Time, load.release - load.start, alone.end - alone.start);
        let pays = |end: Time| {
            wish == LoadWish::Shared
                || (end - load.release).saturating_mul(count) <= alone.end - end + OVEN_TICK * length.min(own_length)
        };
        let Some(mut ready) = self.ready_in(task, alone.mode, ready) else { return false };
        ready.raise(Point::Start, load.start);
        if members.len() > MOST_MOVED || !pays(ready.start + length.max(own_length)) {
            return false;
        }
        let mark = self.mark();
        let gives = |&(_, mode): &(u32, u32)| self.instance.plant.flows.get(mode).iter().any(|flow| flow.given > 0);
        if members.iter().any(gives) || gives(&(task, alone.mode)) {
            return false;
        }
        members.iter().for_each(|&(member, _)| self.take_off(member));
        members.push((task, alone.mode));
        members.sort_by_key(|&(_, mode)| -self.instance.modes[mode.index()].duration);
        let run = self.estimate(members[0].0, members[0].1, ready, NEVER).map(|estimate| estimate.run);
        let is_done = run.filter(|run| pays(run.end)).is_some_and(|run| {
            members.iter().all(|&(member, mode)| {
                let run = Placement { mode, ..run };
                self.instance.calendar_of(mode).closed_within((run.start, run.end)).next().is_none()
                    && self.excess(member, run) == 0
                    && self.put(member, run).is_ok()
            })
        });
        if !(is_done && self.settle_loads_since(mark)) {
            self.roll_back(mark);
            return false;
        }
        true
    }
}
