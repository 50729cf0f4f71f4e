//! Prices a rolling pass exactly, every few windows, and takes back the stretches that lost.
//!
//! A window's own estimate is mostly right, but now and then a small delay pushes a task over a break, and all that
//! follows with it. Unchecked, those few undo what the many gain.

use super::plan::Plan;
use crate::solver::control::Meter;
use crate::solver::support::vector::vectorised;

#[derive(Default)]
pub(super) struct Audit {
    /// The plan as it last passed, and its energy.
    list: Vec<u32>,
    modes: Vec<u32>,
    energy: f64,
    /// How much of the list had been placed then, and the state that it left.
    done: usize,
    front: Vec<i32>,
    state: Vec<i32>,
}

impl Audit {
    pub fn begin(&mut self, plan: &mut Plan, meter: &mut Meter) {
        self.list.clone_from(&plan.list);
        self.modes.clone_from(&plan.modes);
        self.front.clone_from(&plan.plant.empty);
        self.done = 0;
        self.energy = self.finish(plan, meter);
    }

    /// `front` is the state after the first `done` places. Unless the whole plan costs less than `allowance` more, it
    /// and `front` go back to what last passed. Says whether the changes were kept.
    pub fn check(
        &mut self,
        plan: &mut Plan,
        front: &mut [i32],
        done: usize,
        allowance: f64,
        meter: &mut Meter,
    ) -> bool {
        let from = std::mem::replace(&mut self.done, done);
        let earlier_front = std::mem::replace(&mut self.front, front.to_vec());
        let energy = self.finish(plan, meter);
        if energy <= self.energy + allowance {
            self.energy = energy;
            self.list[from..].copy_from_slice(&plan.list[from..]);
            self.modes.copy_from_slice(&plan.modes);
            return true;
        }
        plan.list[from..].copy_from_slice(&self.list[from..]);
        plan.modes.copy_from_slice(&self.modes);
        plan.renumber(from, self.list.len() - 1);
        self.front = earlier_front;
        self.list[from..done].iter().for_each(|&task| _ = plan.place(task as usize, &mut self.front));
        front.copy_from_slice(&self.front);
        false
    }

    /// Places the rest of the list, offers the schedule if it is the best so far, and returns its energy.
    fn finish(&mut self, plan: &mut Plan, meter: &mut Meter) -> f64 {
        meter.spend(24 * plan.list.len() - 20 * self.done);
        self.state.clone_from(&self.front);
        let cost = vectorised(
            #[inline(always)]
            || {
                for place in self.done..plan.list.len() {
                    plan.place(plan.list[place] as usize, &mut self.state)?;
                }
                Some(plan.total())
            },
        );
        cost.inspect(|&cost| plan.publish(cost, meter)).map_or(f64::INFINITY, |cost| cost.energy)
    }
}
