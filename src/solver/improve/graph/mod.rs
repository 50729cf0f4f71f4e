//! Local search on the sequence graph: a way for each task and a sequence on each unit of capacity, timed by longest
//! paths (Roy and Sussmann, 1964; Dauzère-Pérès, Roux and Lasserre, 1998, for tasks that hold several resources).
//!
//! Each round anneals one schedule. A small shop gets many rounds, each from a blend of two earlier results; a large one
//! gets few, each from the incumbent. Missed deadlines are a cost, so this also searches for a first schedule.

mod analysis;
mod annealer;
mod cost;
mod earliest;
mod load;
mod moves;
mod nodes;
mod reassign;
mod rethread;
mod shop;
#[cfg(test)]
mod tests;
mod timing;
mod units;

use annealer::{Anneal, Annealer};
use shop::MOST_HOLDS;
pub(in crate::solver) use shop::Shop;

use super::Elite;
use super::cooling::{Rounds, geometric};
use super::elite::blend;
use crate::solver::control::{Meter, Search, Status};
use crate::solver::support::Random;
use crate::solver::{Solution, construct, tuning};

/// The least work between two changes of the temperature, and the work for each node.
const WORK_PER_STEP: (u64, u64) = (30_000, 20);

pub(in crate::solver) struct GraphSearch<'s> {
    shop: &'s Shop<'s>,
    /// `None` where there is no time for many rounds.
    elite: Option<&'s Elite>,
    annealer: Box<dyn Anneal + 's>,
    random: Random,
    rounds: Rounds,
    /// The first and last temperature of a round from the incumbent.
    full_heat: (f64, f64),
    /// The same for this round; `None` before the first.
    heat: Option<(f64, f64)>,
}

impl<'s> GraphSearch<'s> {
    /// One that `polishes` stays cool, so as to keep the order in which another search has put the orders.
    pub fn new(shop: &'s Shop<'s>, elite: &'s Elite, polishes: bool, meter: &Meter, random: Random) -> Self {
        let annealer: Box<dyn Anneal> = match (shop.most_holds, shop.is_additive) {
            (..=1, true) => Box::new(Annealer::<1, true>::new(shop)),
            (..=1, false) => Box::new(Annealer::<1, false>::new(shop)),
            (2, true) => Box::new(Annealer::<2, true>::new(shop)),
            (2, false) => Box::new(Annealer::<2, false>::new(shop)),
            _ => Box::new(Annealer::<MOST_HOLDS, false>::new(shop)),
        };
        let full_heat = match (shop.model.traits.is_makespan, polishes) {
            (true, false) => tuning::GRAPH_MAKESPAN_HEAT,
            (true, true) => tuning::POLISH_MAKESPAN_HEAT,
            (false, false) => tuning::GRAPH_HEAT,
            (false, true) => tuning::POLISH_HEAT,
        };
        let left = meter.coordinator.length() * (meter.epoch.end - meter.coordinator.progress());
        let round = tuning::GRAPH_ROUND * shop.jobs.len() as f64 * left.max(0.0).sqrt();
        let elite = (left > tuning::ROUNDS_FOR_BLENDING * round).then_some(elite);
        let rounds = Rounds::new(if elite.is_some() { round } else { f64::MAX });
        Self { shop, elite, annealer, random, rounds, full_heat, heat: None }
    }

    /// Says whether there is a schedule to anneal.
    fn start_round(&mut self, meter: &mut Meter) -> bool {
        let (model, best) = (self.shop.model, self.annealer.best());
        let incumbent = meter.coordinator.best();
        if self.heat.is_some() && incumbent.is_none() {
            return true;
        }
        if let Some(elite) = self.elite.filter(|_| self.heat.is_some() && best.rank.0 == 0) {
            elite.admit(Solution::new(model.instance, best.placements.clone()), meter.progress());
        }
        let parents = self.elite.and_then(|elite| elite.parents(&mut self.random));
        if parents.is_some_and(|parents| self.annealer.load(&blend(&parents, &mut self.random), meter)) {
            self.heat = Some((tuning::BLEND_HEAT * self.full_heat.0, self.full_heat.1));
            return true;
        }
        let start = incumbent.map(|best| best.placements.clone()).or_else(|| construct::least_late(model, meter));
        self.heat = start.filter(|start| self.annealer.load(start, meter)).map(|_| self.full_heat);
        self.heat.is_some()
    }

    fn publish(&self, meter: &mut Meter) {
        let (best, instance) = (self.annealer.best(), self.shop.model.instance);
        let objective = best.rank.1 + instance.objective.makespan * instance.origin;
        if self.heat.is_some() && best.rank.0 == 0 && objective < meter.coordinator.objective() {
            meter.spend(60 * best.placements.len());
            meter.offer_if_feasible(best.placements.clone());
        }
    }
}

impl Search for GraphSearch<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        let work = WORK_PER_STEP.0.max(WORK_PER_STEP.1 * self.shop.jobs.len() as u64);
        while !meter.should_pause() {
            if let (Some(share), Some(heat)) = (self.rounds.share(meter), self.heat) {
                self.annealer.anneal(geometric(heat, share), work, &mut self.random, meter);
                continue;
            }
            self.publish(meter);
            if !self.start_round(meter) {
                return Status::Exhausted;
            }
        }
        self.publish(meter);
        Status::Paused
    }
}
