//! One resource over the slots: what is held, and what that costs.

use std::ops::Range;

use super::axis::Axis;
use crate::problem::instance::{Calendar, Resource};

/// The room in a slot in which nobody works on a resource. What overlaps there overlaps in the open slots beside it too.
const ROOM_WHILE_CLOSED: f32 = 1e4;

/// What the charges are made of, beside the prices.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rates {
    /// The rise of a machine's charge with each unit that is held.
    pub stiffness: f32,
    /// For each unit and slot beyond the capacity, on top.
    pub fine: f32,
    /// For each tick of setup, by the objective.
    pub setup: f32,
}

/// How prices move in one pass.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Repricing {
    /// For each unit too many or too few.
    pub pace: f32,
    /// The share of its price that a slot hands to each neighbour.
    pub spread: f32,
}

pub(super) struct Ledger {
    /// By slot: what is held less the capacity, a machine's own setups aside; and the price of one unit.
    excess: Vec<f32>,
    pub prices: Vec<f32>,
    /// The slots in which anyone works on it; empty where that is all.
    open: Vec<usize>,
    /// The slots in which too much was held at the last repricing.
    overdrawn: Vec<usize>,
    /// How much less steeply its charge and its fine rise than a single machine's: a pool soon absorbs one unit too many.
    slope: f32,
}

#[inline(always)]
fn positive(value: f32) -> f32 {
    if value > 0.0 { value } else { 0.0 }
}

impl Ledger {
    /// Amounts count in multiples of `divisor`, and an oven's in loads. `calendars` are those of all who work on it.
    pub fn new(resource: &Resource, divisor: i64, calendars: &[&Calendar], axis: &Axis) -> Self {
        let units = |capacity: i64| if resource.batch { capacity.min(1) } else { capacity / divisor } as f32;
        let is_open = |&slot: &usize| calendars.iter().any(|calendar| axis.is_open(calendar, slot));
        let mut open: Vec<usize> = (0..axis.len()).filter(is_open).collect();
        let mut excess = vec![-ROOM_WHILE_CLOSED; axis.len()];
        for &slot in &open {
            let passed = resource.steps.partition_point(|step| step.0 <= axis.start_tick(slot));
            excess[slot] = -units(resource.steps[..passed].last().map_or(resource.capacity, |step| step.1));
        }
        if open.len() == axis.len() {
            open = Vec::new();
        }
        Self {
            excess,
            prices: vec![0.0; axis.len() + 1],
            open,
            overdrawn: Vec::new(),
            slope: 1.0 / units(resource.peak()).max(1.0).sqrt(),
        }
    }

    /// A negative amount gives back what was held.
    pub fn hold(&mut self, slots: Range<usize>, amount: f32) {
        self.excess[slots].iter_mut().for_each(|excess| *excess += amount);
    }

    #[inline(always)]
    fn charge_at(&self, (excess, price): (f32, f32), amount: f32, rates: Rates) -> f32 {
        let over = positive(excess + amount) - positive(excess);
        amount * positive(price + rates.stiffness * self.slope * (excess + 0.5 * amount))
            + rates.fine * self.slope * over
    }

    /// What an amount costs in a slot, of which the payer holds some already.
    #[inline(always)]
    pub fn charge_of(&self, slot: usize, amount: f32, held: f32, rates: Rates) -> f32 {
        self.charge_at((self.excess[slot] - held, self.prices[slot]), amount, rates)
    }

    /// Turns the sums of one unit's charges from a slot on into those that would hold without the unit in `held`.
    #[inline(always)]
    pub fn sum_without(
        &self,
        held: &Range<usize>,
        (first, sums): (usize, &[f32]),
        rates: Rates,
        relieved: &mut Vec<f32>,
    ) {
        relieved.clear();
        relieved.extend_from_slice(sums);
        let mut sum = sums[held.start - first];
        for (slot, own) in held.clone().zip(&mut relieved[held.start - first + 1..]) {
            sum += self.charge_of(slot, 1.0, 1.0, rates);
            *own = sum;
        }
        let relief = sums[held.end - first] - sum;
        relieved[held.end - first + 1..].iter_mut().for_each(|own| *own -= relief);
    }

    /// Adds what an amount costs in each slot from `first` on.
    #[inline(always)]
    pub fn charge(&self, first: usize, amount: f32, rates: Rates, charges: &mut [f32]) {
        let (excess, prices) = (&self.excess[first..][..charges.len()], &self.prices[first..][..charges.len()]);
        for (slot, charge) in charges.iter_mut().enumerate() {
            *charge += self.charge_at((excess[slot], prices[slot]), amount, rates);
        }
    }

    pub fn is_overdrawn(&self, slots: Range<usize>) -> bool {
        self.overdrawn
            .get(self.overdrawn.partition_point(|&slot| slot < slots.start))
            .is_some_and(|&slot| slot < slots.end)
    }

    /// Raises the prices where too much is held, these setups included, and lowers them where too little is. Says whether
    /// nothing is overdrawn.
    pub fn reprice(
        &mut self,
        Repricing { pace, spread }: Repricing,
        setups: impl Iterator<Item = Range<usize>>,
        excess: &mut Vec<f32>,
    ) -> bool {
        excess.clone_from(&self.excess);
        setups.for_each(|slots| excess[slots].iter_mut().for_each(|excess| *excess += 1.0));
        let (pace, fits) = (pace * self.slope, excess.iter().fold(true, |fits, &excess| fits & (excess <= 0.0)));
        self.overdrawn.clear();
        if !fits {
            self.overdrawn.extend((0..excess.len()).filter(|&slot| excess[slot] > 0.0));
        }
        excess.iter_mut().zip(&self.prices).for_each(|(own, price)| *own = positive(price + pace * *own));
        // A price that is spread out makes some order leave a crowded day, where a peak would only move the overlap.
        let raised = &excess[..];
        self.prices[..raised.len()].copy_from_slice(raised);
        if self.open.is_empty() {
            for (price, near) in self.prices[1..].iter_mut().zip(raised.windows(3)) {
                *price += spread * (near[0] + near[2] - 2.0 * near[1]);
            }
        }
        for near in self.open.windows(3) {
            self.prices[near[1]] += spread * (raised[near[0]] + raised[near[2]] - 2.0 * raised[near[1]]);
        }
        fits
    }
}
