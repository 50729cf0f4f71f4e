//! A material's level and price over periods of slots.
//!
//! What is taken in a period must be there at its beginning. That is exact for supplies, which begin a period each, and
//! on the safe side for what tasks make.

use std::ops::Range;

use super::axis::Axis;
use super::ledger::Rates;
use crate::problem::instance::{Flow, Material};

/// A material that is made has no more periods than this, beside its supplies'.
const MOST_PERIODS: usize = 400;
/// A price moves by no more than this many typical amounts ask for.
const MOST_UNITS: f32 = 2.0;

pub(super) struct Stock {
    /// The first slot of each period.
    firsts: Vec<usize>,
    /// By period: the level after all that is taken in it, and the price of a unit.
    levels: Vec<i64>,
    prices: Vec<f32>,
    /// A typical amount, and the slots of work that it counts as.
    unit: f32,
    weight: f32,
}

impl Stock {
    pub fn new(material: &Material, flows: &[Flow], typical_duration: f64, axis: &Axis) -> Self {
        let length = ((typical_duration / 2.0) as usize).max(axis.len() / MOST_PERIODS) + 1;
        let regular = (0..if flows.iter().any(|flow| flow.given > 0) { axis.len() } else { 1 }).step_by(length);
        let mut firsts: Vec<usize> =
            regular.chain(material.supplies.iter().map(|supply| axis.slot_from(supply.0))).collect();
        firsts.sort_unstable();
        firsts.dedup();
        let (mut supplies, mut level) = (material.supplies.iter().peekable(), material.stock);
        let level_at = |&first: &usize| {
            while let Some(supply) = supplies.next_if(|supply| axis.slot_from(supply.0) <= first) {
                level += supply.1;
            }
            level
        };
        let amounts: f64 = flows.iter().map(|flow| flow.taken.max(flow.given) as f64).sum();
        Self {
            levels: firsts.iter().map(level_at).collect(),
            prices: vec![0.0; firsts.len()],
            unit: (amounts / flows.len().max(1) as f64).max(1.0) as f32,
            weight: if firsts.len() > material.supplies.len() + 1 { length as f32 } else { typical_duration as f32 },
            firsts,
        }
    }

    /// The first period that feels what is taken at a slot, and the first that has what is given there.
    fn taking(&self, slot: usize) -> usize {
        self.firsts.partition_point(|&first| first <= slot) - 1
    }

    fn giving(&self, slot: usize) -> usize {
        self.firsts.partition_point(|&first| first < slot)
    }

    /// A sign of -1 takes a run back.
    pub fn book(&mut self, flow: Flow, slots: &Range<usize>, sign: i64) {
        for (first, amount) in [(self.taking(slots.start), -flow.taken), (self.giving(slots.end), flow.given)] {
            self.levels[first..].iter_mut().for_each(|level| *level += sign * amount);
        }
    }

    /// What an amount costs in a period where it is taken from this level.
    fn charge_in(&self, period: usize, level: i64, amount: i64, rates: Rates) -> f32 {
        let (units, lack) = (amount as f32 / self.unit, -level as f32 / self.unit);
        let short = ((amount - level).max(0) - (-level).max(0)) as f32 / self.unit;
        let price = (self.prices[period] + rates.stiffness * (lack + 0.5 * units)).max(0.0);
        self.weight * (units * price + rates.fine * short)
    }

    /// Adds the charges of runs that end from `first` on and have these starts.
    pub fn charge(&self, flow: Flow, first: usize, starts: &[u32], rates: Rates, costs: &mut [f32]) {
        let (mut taking, mut giving, mut sum) = (self.firsts.len(), self.firsts.len(), 0.0);
        for (offset, cost) in costs.iter_mut().enumerate().rev() {
            while flow.taken > 0 && self.firsts.get(taking).is_none_or(|&next| next > starts[offset] as usize) {
                taking -= 1;
                sum += self.charge_in(taking, self.levels[taking], flow.taken, rates);
            }
            while flow.given > 0 && giving > 0 && self.firsts[giving - 1] >= first + offset {
                giving -= 1;
                sum -= self.charge_in(giving, self.levels[giving] + flow.given, flow.given, rates);
            }
            *cost += sum;
        }
    }

    /// Whether less would be short if a run took later or gave sooner.
    pub fn is_contested(&self, flow: Flow, slots: &Range<usize>) -> bool {
        let is_short = |period: Option<usize>| period.is_some_and(|period| self.levels[period] < 0);
        (flow.taken > 0 && is_short(Some(self.taking(slots.start))))
            || (flow.given > 0 && is_short(self.giving(slots.end).checked_sub(1)))
    }

    /// Says whether nothing is short.
    pub fn reprice(&mut self, pace: f32) -> bool {
        for (price, &level) in self.prices.iter_mut().zip(&self.levels) {
            *price = (*price - pace * (level as f32 / self.unit).clamp(-MOST_UNITS, MOST_UNITS)).max(0.0);
        }
        self.levels.iter().all(|&level| level >= 0)
    }
}
