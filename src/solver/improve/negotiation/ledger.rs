//! One resource over the slots: what is held, what that costs, and on a machine with setups who follows whom.

use std::ops::Range;

use super::axis::{Axis, Shape};
use crate::problem::instance::{Resource, Setups};
use crate::solver::tuning;

/// Setups are looked up in a square table up to this many families.
const MOST_TABLED_FAMILIES: u32 = 64;

/// What the charges are made of, beside the prices.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rates {
    /// The rise of a machine's charge with each unit that is held.
    pub stiffness: f32,
    /// For each unit and slot beyond the capacity, on top.
    pub fine: f32,
}

/// A run on a machine with setups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Visit {
    /// Its start plus its end, by which visits are in order even while they overlap.
    middle: i32,
    start: i32,
    end: i32,
    family: Option<u32>,
}

impl Visit {
    pub fn new(slots: &Range<usize>, family: u32) -> Self {
        let (start, end) = (slots.start as i32, slots.end as i32);
        Self { middle: start + end, start, end, family: Some(family) }
    }
}

pub(super) struct Ledger<'a> {
    /// By slot: what is held less the capacity, setups aside; and the price of one unit.
    excess: Vec<f32>,
    prices: Vec<f32>,
    /// How much less steeply its charge and its fine rise than a single machine's: a pool soon absorbs one unit too many.
    slope: f32,
    setups: Option<&'a Setups>,
    /// By family before + 1 and family after.
    table: Vec<i32>,
    families: u32,
    /// The first stands for the machine's initial state.
    visits: Vec<Visit>,
}

impl<'a> Ledger<'a> {
    /// Amounts count in multiples of `divisor`.
    pub fn new(resource: &'a Resource, divisor: i64, families: u32, axis: &Axis) -> Self {
        let capacity = |slot: usize| {
            let passed = resource.steps.partition_point(|step| step.0 <= axis.start_tick(slot));
            resource.steps[..passed].last().map_or(resource.capacity, |step| step.1) / divisor
        };
        let setups = resource.setups.as_deref();
        let free = setups.map_or(0, |setups| axis.slot_from(setups.initial_free) as i32);
        let mut ledger = Self {
            excess: (0..axis.len()).map(|slot| -capacity(slot) as f32).collect(),
            prices: vec![0.0; axis.len() + 1],
            slope: 1.0 / ((resource.peak() / divisor).max(1) as f32).sqrt(),
            setups,
            table: Vec::new(),
            families,
            visits: vec![Visit { middle: i32::MIN, start: free, end: free, family: None }],
        };
        if setups.is_some() && families <= MOST_TABLED_FAMILIES {
            let pairs =
                (0..=families).flat_map(|row| (0..families).map(move |after| (row.checked_sub(1), Some(after))));
            ledger.table = pairs.map(|(before, after)| ledger.setup(before, after)).collect();
        }
        ledger
    }

    #[inline(always)]
    fn setup(&self, before: Option<u32>, after: Option<u32>) -> i32 {
        let (Some(setups), Some(after)) = (self.setups, after) else { return 0 };
        let cell = before.map_or(0, |family| family as usize + 1) * self.families as usize + after as usize;
        let work_out = || setups.between(before.or(setups.initial_family), after).min(self.excess.len() as i64) as i32;
        self.table.get(cell).copied().unwrap_or_else(work_out)
    }

    /// A negative amount gives back what was held.
    pub fn hold(&mut self, slots: Range<usize>, amount: f32, family: u32) {
        let visit = Visit::new(&slots, family);
        self.excess[slots].iter_mut().for_each(|excess| *excess += amount);
        if self.setups.is_some() {
            let place = self.visits.partition_point(|other| *other < visit);
            if amount > 0.0 { self.visits.insert(place, visit) } else { _ = self.visits.remove(place) }
        }
    }

    /// Adds what an amount costs in each slot from `first` on.
    #[inline(always)]
    pub fn charge(&self, first: usize, amount: f32, rates: Rates, charges: &mut [f32]) {
        let (excess, prices) = (&self.excess[first..][..charges.len()], &self.prices[first..][..charges.len()]);
        let fine = rates.fine * self.slope;
        let (stiffness, positive) = (rates.stiffness * self.slope, |value: f32| if value > 0.0 { value } else { 0.0 });
        for (slot, charge) in charges.iter_mut().enumerate() {
            let over = positive(excess[slot] + amount) - positive(excess[slot]);
            *charge += amount * positive(prices[slot] + stiffness * (excess[slot] + 0.5 * amount)) + fine * over;
        }
    }

    /// Adds, for runs that end from `first` on, the price of the setups that they add and the fine for those that do
    /// not fit.
    #[inline(always)]
    pub fn charge_setups(&self, first: usize, (shape, family): (&Shape, u32), rates: Rates, costs: &mut [f32]) {
        if self.setups.is_none() || shape.length == 0 {
            return;
        }
        let (length, fine, until) = (shape.length as i32, rates.fine + rates.stiffness, first + costs.len());
        let mut end = first;
        let mut place = self.visits.partition_point(|visit| visit.middle < 2 * end as i32 - length);
        while end < until {
            let before = self.visits[place - 1];
            let after = self.visits.get(place).copied().unwrap_or(Visit {
                middle: 1 << 28,
                start: 1 << 28,
                end: 0,
                family: None,
            });
            let (entering, leaving) = (self.setup(before.family, Some(family)), self.setup(Some(family), after.family));
            let direct = self.setup(before.family, after.family);
            let (added, lacked) =
                ((entering + leaving - direct) as f32, (before.end + direct - after.start).clamp(0, direct));
            let last = (((after.middle + length) / 2 + 1) as usize).clamp(end, until);
            let costs = &mut costs[end - first..last - first];
            let (starts, prices) =
                (&shape.starts[end..][..costs.len()], &self.prices[end.saturating_sub(shape.length)..][..costs.len()]);
            for (offset, cost) in costs.iter_mut().enumerate() {
                let early = (before.end + entering - starts[offset].cast_signed()).max(0).min(entering);
                let late = (end as i32 + offset as i32 + leaving - after.start).max(0).min(leaving);
                *cost += added * prices[offset] + fine * (early + late - lacked) as f32;
            }
            (end, place) = (last, place + 1);
        }
    }

    /// Raises the prices where too much is held, setups included, and lowers them where too little is. Says whether
    /// nothing is overdrawn.
    pub fn reprice(&mut self, pace: f32, excess: &mut Vec<f32>) -> bool {
        excess.clone_from(&self.excess);
        for pair in self.visits.windows(2) {
            let first = (pair[1].start - self.setup(pair[0].family, pair[1].family)).max(0);
            excess[first as usize..pair[1].start as usize].iter_mut().for_each(|excess| *excess += 1.0);
        }
        let (pace, fits) = (pace * self.slope, excess.iter().fold(true, |fits, &excess| fits & (excess <= 0.0)));
        excess.iter_mut().zip(&self.prices).for_each(|(own, price)| *own = (price + pace * *own).max(0.0));
        // A price that is spread out makes some order leave a crowded day, where a peak would only move the overlap.
        let (raised, spread) = (&excess[..], tuning::PRICE_SPREAD as f32);
        self.prices[..raised.len()].copy_from_slice(raised);
        for (price, near) in self.prices[1..].iter_mut().zip(raised.windows(3)) {
            *price += spread * (near[0] + near[2] - 2.0 * near[1]);
        }
        fits
    }
}
