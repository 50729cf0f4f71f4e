//! Who follows whom on a machine with setups.
//!
//! Setups count in *readings* of a clock that runs only in the slots in which they can be done.

use std::ops::Range;

use super::axis::{Axis, Shape};
use super::ledger::Rates;
use crate::problem::instance::{Calendar, NO_FAMILY, Setups};

/// Setups are looked up in a square table up to this many families.
const MOST_TABLED_FAMILIES: u32 = 64;
/// A slot and a reading after all others.
const LAST: i32 = 1 << 28;

/// What a setup depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Work {
    pub family: u32,
    pub own_setup: Option<i32>,
}

/// Before the first visit and after the last. It needs no setup.
const IDLE: Work = Work { family: NO_FAMILY, own_setup: Some(0) };

#[derive(Clone, Debug)]
pub(super) struct Visit {
    /// Its first slot plus its end, by which visits are in order even while they overlap.
    middle: i32,
    /// In readings.
    pub start: i32,
    pub end: i32,
    pub work: Work,
    pub task: u32,
    /// The readings for which it holds the setters.
    pub changeover: Range<i32>,
}

/// The time between two visits, as the runs that end in some slots see it.
pub(super) struct Gap<'s> {
    pub ends: Range<usize>,
    pub before: &'s Visit,
    pub after: &'s Visit,
    /// The setups with such a run between the two, and without it.
    pub entering: i32,
    pub leaving: i32,
    pub direct: i32,
}

pub(super) struct Sequence<'a> {
    setups: &'a Setups,
    /// By family before and family after.
    table: Vec<i32>,
    families: u32,
    /// The first stands for the machine's initial state, and the last for the end of time.
    pub visits: Vec<Visit>,
    /// The reading at each slot, and the slot of each reading; both with one for the end.
    readings: Vec<i32>,
    slots: Vec<usize>,
}

impl<'a> Sequence<'a> {
    pub fn new(setups: &'a Setups, calendar: &Calendar, families: u32, axis: &Axis) -> Self {
        let slots: Vec<usize> =
            (0..axis.len()).filter(|&slot| axis.is_open(calendar, slot)).chain([axis.len()]).collect();
        let mut readings = Vec::with_capacity(axis.len() + 1);
        (0..).zip(&slots).for_each(|(reading, &slot)| readings.resize(slot + 1, reading));
        let free = readings[axis.slot_from(setups.initial_free)];
        let edge = |middle, at, work| Visit { middle, start: at, end: at, work, task: 0, changeover: 0..0 };
        let first = edge(i32::MIN, free, Work { family: setups.initial_family.unwrap_or(NO_FAMILY), ..IDLE });
        let visits = vec![first, edge(LAST, LAST, IDLE)];
        let mut sequence = Self { setups, table: Vec::new(), families: 0, visits, readings, slots };
        if families <= MOST_TABLED_FAMILIES {
            let pairs = (0..families).flat_map(|before| (0..families).map(move |after| (before, after)));
            let cells = pairs.map(|(before, family)| sequence.setup(before, Work { family, own_setup: None }));
            (sequence.table, sequence.families) = (cells.collect(), families);
        }
        sequence
    }

    #[inline(always)]
    pub fn reading(&self, slot: usize) -> i32 {
        self.readings[slot]
    }

    pub fn last_reading(&self) -> i32 {
        self.slots.len() as i32 - 1
    }

    #[inline(always)]
    pub fn slot(&self, reading: i32) -> usize {
        self.slots[reading as usize]
    }

    /// From the first of these readings to the last.
    pub fn slots_of(&self, readings: &Range<i32>) -> Range<usize> {
        if readings.is_empty() { 0..0 } else { self.slot(readings.start)..self.slot(readings.end - 1) + 1 }
    }

    #[inline(always)]
    fn setup(&self, before: u32, after: Work) -> i32 {
        if before < self.families && after.family < self.families && after.own_setup.is_none() {
            return self.table[(before * self.families + after.family) as usize];
        }
        let before = Some(before).filter(|&family| family != NO_FAMILY);
        let ticks = self.setups.with_own(before, after.family, after.own_setup.map(i64::from));
        ticks.min(self.last_reading().into()) as i32
    }

    /// The readings of the setup before a visit, where it is done as late as it can be.
    pub fn latest_setup(&self, place: usize) -> Range<i32> {
        let visit = &self.visits[place];
        (visit.start - self.setup(self.visits[place - 1].work.family, visit.work)).max(0)..visit.start
    }

    pub fn setup_slots(&self) -> impl Iterator<Item = Range<usize>> {
        (1..self.visits.len() - 1).map(|place| self.slots_of(&self.latest_setup(place)))
    }

    /// Where a run is in the sequence, or belongs.
    pub fn place_of(&self, slots: &Range<usize>, work: Work) -> usize {
        let key = ((slots.start + slots.end) as i32, self.reading(slots.start), work.family);
        self.visits.partition_point(|other| (other.middle, other.start, other.work.family) < key)
    }

    pub fn insert(&mut self, place: usize, slots: &Range<usize>, work: Work, task: u32) {
        let (start, end) = (self.reading(slots.start), self.reading(slots.end));
        let visit = Visit { middle: (slots.start + slots.end) as i32, start, end, work, task, changeover: 0..0 };
        self.visits.insert(place, visit);
    }

    /// The gaps in which runs with these ends lie.
    #[inline(always)]
    pub fn gaps<'s>(&'s self, ends: Range<usize>, shape: &'s Shape, work: Work) -> impl Iterator<Item = Gap<'s>> {
        let middle = |end: usize| shape.starts[end].cast_signed() + end as i32;
        let (first, mut end) = (self.visits.partition_point(|visit| visit.middle < middle(ends.start)), ends.start);
        self.visits[first - 1..].windows(2).map_while(move |pair| {
            let (before, after) = (&pair[0], &pair[1]);
            let guess = (((after.middle + shape.work as i32) / 2 + 1) as usize).clamp(end, ends.end);
            let last = (guess..ends.end).find(|&end| middle(end) > after.middle).unwrap_or(ends.end);
            (end < ends.end).then(|| Gap {
                ends: std::mem::replace(&mut end, last)..last,
                before,
                after,
                entering: self.setup(before.work.family, work),
                leaving: self.setup(work.family, after.work),
                direct: self.setup(before.work.family, after.work),
            })
        })
    }

    /// Adds, for runs that end from `first` on, the price of the setups that they add and the fine for those that do
    /// not fit.
    #[inline(always)]
    pub fn charge(&self, first: usize, (shape, work): (&Shape, Work), prices: &[f32], rates: Rates, costs: &mut [f32]) {
        let (fine, is_even) = (rates.fine + rates.stiffness, shape.is_even && self.slots.len() == self.readings.len());
        for Gap { ends, before, after, entering, leaving, direct } in self.gaps(first..first + costs.len(), shape, work)
        {
            let (added, lacked) =
                ((entering + leaving - direct) as f32, (before.end + direct - after.start).clamp(0, direct));
            let charge = |start: i32, end: i32, price: f32| {
                let early = (before.end + entering - start).max(0).min(entering);
                let late = (end + leaving - after.start).max(0).min(leaving);
                added * (price + rates.setup) + fine * (early + late - lacked) as f32
            };
            let costs = &mut costs[ends.start - first..ends.end - first];
            let starts = &shape.starts[ends.start..][..costs.len()];
            if is_even {
                let prices = &prices[ends.start.saturating_sub(shape.length)..][..costs.len()];
                for (offset, cost) in costs.iter_mut().enumerate() {
                    *cost += charge(starts[offset].cast_signed(), ends.start as i32 + offset as i32, prices[offset]);
                }
            } else {
                for ((cost, &start), &end) in costs.iter_mut().zip(starts).zip(&self.readings[ends]) {
                    *cost += charge(self.readings[start as usize], end, prices[start as usize]);
                }
            }
        }
    }
}
