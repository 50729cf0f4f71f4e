//! Anneals one plan, and keeps the best schedule that it has met.

use super::moves::Mover;
use super::plan::Plan;
use crate::problem::instance::Placement;
use crate::solver::control::Meter;
use crate::solver::support::Random;

/// The work for each task between two copies of the best schedule, so that a large plan is not copied at every gain.
const WORK_PER_COPY: u64 = 20;

pub(super) struct Walk<'w> {
    pub plan: Plan<'w>,
    mover: Mover,
    /// Both count from the runs that the plan was made of.
    pub cost: i128,
    pub least_cost: i128,
    /// Empty until the plan has its times.
    pub best: Vec<Placement>,
    next_copy: u64,
}

impl<'w> Walk<'w> {
    pub fn new(plan: Plan<'w>) -> Self {
        Self { plan, mover: Mover::default(), cost: 0, least_cost: i128::MAX, best: Vec::new(), next_copy: 0 }
    }

    /// Releases a node while some are anchored, and else tries a move. Says whether the plan has times at all.
    pub fn step(&mut self, temperature: f64, random: &mut Random, meter: &mut Meter) -> bool {
        if let Some(node) = self.plan.anchored.pop() {
            return self.plan.network.release(node, meter).map(|cost| self.cost += cost).is_some();
        }
        if meter.spent() >= self.next_copy {
            self.note_best(meter);
        }
        if self.mover.propose(&mut self.plan, random, meter) {
            let limit = (temperature * random.exponential()) as i128;
            match self.plan.price(limit, meter).filter(|&cost| cost <= limit) {
                Some(cost) => {
                    self.cost += cost;
                    self.plan.keep();
                }
                None => self.plan.undo(),
            }
        }
        true
    }

    pub fn note_best(&mut self, meter: &mut Meter) {
        if self.cost < self.least_cost && self.plan.anchored.is_empty() {
            let count = self.plan.model.len();
            self.best.clear();
            self.best.extend((0..count as u32).map(|task| self.plan.run(task)));
            meter.spend(2 * count);
            (self.least_cost, self.next_copy) = (self.cost, meter.spent() + WORK_PER_COPY * count as u64);
        }
    }
}
