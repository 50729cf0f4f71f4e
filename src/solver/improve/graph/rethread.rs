//! The whole-order move: an order's tasks are threaded into their units afresh, one after the other (after Gröflin and
//! Klinkert, 2007). Which orders are late is decided by such moves, since a late order gains nothing from passing on one
//! machine only to wait at the next.

use super::moves::LONGEST_MOVE;
use super::nodes::{NO_UNIT, Run, Sequences};
use super::shop::NodeId;
use super::units::UnitId;
use crate::solver::model::FAR;
use crate::solver::support::Random;
use crate::solver::tuning;

impl<const H: usize> Sequences<'_, H> {
    /// Threads a task and those that follow it, from as early as it can start or from about where it is.
    pub fn rethread(&mut self, mut id: NodeId, random: &mut Random) {
        let node = &self.nodes[id];
        let mut ready = (self.nodes[node.leader].run.end + node.lag).max(node.release);
        if random.chance(0.5) {
            let shift =
                tuning::RETHREAD_REACH * self.shop.typical_duration * (random.exponential() - random.exponential());
            ready = ready.max(node.run.start.saturating_add(shift as i32));
        }
        let patience = random.fraction() as f32;
        for _ in 0..LONGEST_MOVE {
            let mut start = ready.min(FAR);
            for unit in self.nodes[id].holds.map(|hold| hold.unit).into_iter().filter(|&unit| unit != NO_UNIT) {
                start = self.thread(id, unit, start, patience);
            }
            let after = self.nodes[id].holds[0].after;
            self.disturbed.retain(|own| own.1 != id);
            self.disturbed
                .push((if self.is_task(after) { start.min(self.nodes[after].run.start - 1) } else { start }, id));
            let end = start + self.nodes[id].duration;
            id = self.nodes[id].follower;
            if !self.is_task(id) {
                return;
            }
            ready = end.saturating_add(self.nodes[id].lag);
        }
    }

    /// Moves a task on a unit to the first place from `ready` on at which it will not wait, and returns its start there.
    /// Without `patience` it waits for no other task, and with a patience of 1 for all that it would delay.
    #[inline(always)]
    fn thread(&mut self, id: NodeId, unit: UnitId, ready: i32, patience: f32) -> i32 {
        let duration = self.nodes[id].duration;
        let goes_first = |other: Run, start: i32| {
            (start + duration - other.start) as f32 * patience <= (other.end - start) as f32 * (1.0 - patience)
        };
        let mut next = id;
        for _ in 0..LONGEST_MOVE {
            let before = self.hold(next, unit).before;
            if !self.is_task(before) || self.nodes[before].run.end <= ready {
                break;
            }
            next = before;
        }
        // The last task after its own place that it waits for; itself where there is none.
        let (mut start, mut passed) = (ready, None);
        for _ in 0..2 * LONGEST_MOVE {
            if next == id {
                (passed, next) = (Some(id), self.hold(id, unit).after);
            }
            if !self.is_task(next) || goes_first(self.nodes[next].run, start) {
                break;
            }
            (start, passed) = (start.max(self.nodes[next].run.end), passed.map(|_| next));
            next = self.hold(next, unit).after;
        }
        match passed {
            Some(passed) => self.pass::<true>(unit, id, id, passed),
            None => self.pass::<false>(unit, id, id, next),
        }
        start
    }
}
