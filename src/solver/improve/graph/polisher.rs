//! One schedule after another through the annealer, and on to the coordinator and the pool of good schedules.

use super::annealer::{Anneal, Annealer};
use super::shop::{MOST_HOLDS, Shop};
use crate::problem::instance::Placement;
use crate::solver::Solution;
use crate::solver::control::Meter;
use crate::solver::improve::Elite;
use crate::solver::support::Random;

/// The least work between two changes of the temperature, and the work for each node.
const WORK_PER_STEP: (u64, u64) = (30_000, 20);

pub(in crate::solver) struct Polisher<'s> {
    shop: &'s Shop<'s>,
    elite: &'s Elite,
    annealer: Box<dyn Anneal + 's>,
    is_loaded: bool,
}

impl<'s> Polisher<'s> {
    pub fn new(shop: &'s Shop<'s>, elite: &'s Elite) -> Self {
        let annealer: Box<dyn Anneal> = match (shop.most_holds, shop.is_additive) {
            (..=1, true) => Box::new(Annealer::<1, true>::new(shop)),
            (..=1, false) => Box::new(Annealer::<1, false>::new(shop)),
            (2, true) => Box::new(Annealer::<2, true>::new(shop)),
            (2, false) => Box::new(Annealer::<2, false>::new(shop)),
            _ => Box::new(Annealer::<MOST_HOLDS, false>::new(shop)),
        };
        Self { shop, elite, annealer, is_loaded: false }
    }

    /// Takes the order and the modes of placements, which need not be feasible. Says whether they could be timed.
    pub fn load(&mut self, placements: &[Placement], meter: &mut Meter) -> bool {
        self.is_loaded = self.annealer.load(placements, meter);
        self.is_loaded
    }

    /// One short step. `heat` is in the cost of one order ending a typical duration later.
    pub fn anneal(&mut self, heat: f64, random: &mut Random, meter: &mut Meter) {
        debug_assert!(self.is_loaded);
        let work = WORK_PER_STEP.0.max(WORK_PER_STEP.1 * self.shop.specs.len() as u64);
        self.annealer.anneal(heat, work, random, meter);
    }

    /// The best schedule since the last load, if it misses no deadline, with its objective.
    fn best(&self) -> Option<(&[Placement], i64)> {
        let (best, instance) = (self.annealer.best(), self.shop.model.instance);
        let objective = best.rank.1 + instance.objective.makespan * instance.origin;
        (self.is_loaded && best.rank.0 == 0).then_some((&best.placements, objective))
    }

    pub fn objective(&self) -> Option<i64> {
        self.best().map(|best| best.1)
    }

    pub fn publish(&self, meter: &mut Meter) {
        if let Some((placements, _)) = self.best().filter(|best| best.1 < meter.coordinator.objective()) {
            meter.spend(60 * placements.len());
            meter.offer_if_feasible(placements.to_vec());
        }
    }

    /// Publishes its best, and lets later rounds blend it with others.
    pub fn finish_round(&self, meter: &mut Meter) {
        self.publish(meter);
        if let Some((placements, _)) = self.best() {
            self.elite.admit(Solution::new(self.shop.model.instance, placements.to_vec()), meter.progress());
        }
    }
}
