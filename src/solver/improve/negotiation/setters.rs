//! A machine's changeovers on the ledgers of its setters. Each lies where it costs least between its two visits.

use std::ops::Range;

use super::axis::{IMPOSSIBLE, Shape, lower};
use super::ledger::{Ledger, Rates};
use super::sequence::{Gap, Sequence, Work};

pub(super) struct Setters {
    /// (ledger, amount).
    pub demands: Vec<(usize, f32)>,
    /// How many readings away from a run a changeover's place is looked for.
    pub reach: i32,
}

/// The setters' charges up to each of some readings, as if the machine had no changeover.
struct Sums<'s> {
    readings: Range<i32>,
    sums: &'s [f32],
}

impl Sums<'_> {
    /// What lies outside the readings is moved into them.
    #[inline(always)]
    fn of(&self, start: i32, ticks: i32) -> f32 {
        let last = self.sums.len() as i32 - 1;
        let start = (start - self.readings.start).min(last - ticks).max(0);
        self.sums[(start + ticks).min(last) as usize] - self.sums[start as usize]
    }

    /// The cheapest start from `first` to `last`, the latest among equals; `last` where there is no other.
    fn cheapest(&self, first: i32, last: i32, ticks: i32) -> (i32, f32) {
        let starts = (first.max(self.readings.start)..last.min(self.readings.end)).rev();
        starts
            .map(|start| (start, self.of(start, ticks)))
            .fold((last, self.of(last, ticks)), |best, new| if new.1 < best.1 { new } else { best })
    }
}

impl Setters {
    #[inline(always)]
    fn sums<'s>(
        &self,
        (sequence, ledgers): (&Sequence, &[Ledger]),
        readings: Range<i32>,
        rates: Rates,
        sums: &'s mut Vec<f32>,
    ) -> Sums<'s> {
        let readings = readings.start.max(0)..readings.end.min(sequence.last_reading());
        let charge_of_own = |reading: i32| -> f32 {
            let of = |&(ledger, amount): &(usize, f32)| {
                ledgers[ledger].charge_of(sequence.slot(reading), amount, amount, rates)
            };
            self.demands.iter().map(of).sum()
        };
        sums.clear();
        let slots = sequence.slots_of(&readings);
        sums.resize(slots.len() + 1, 0.0);
        self.demands
            .iter()
            .for_each(|&(ledger, amount)| ledgers[ledger].charge(slots.start, amount, rates, &mut sums[1..]));
        if slots.len() > readings.len() {
            (1..)
                .zip(readings.clone())
                .for_each(|(place, reading)| sums[place] = sums[sequence.slot(reading) - slots.start + 1]);
            sums.truncate(readings.len() + 1);
        }
        let later = &sequence.visits[sequence.visits.partition_point(|visit| visit.start < readings.start)..];
        for visit in later.iter().take_while(|visit| visit.start < readings.end + 4 * self.reach) {
            for reading in visit.changeover.start.max(readings.start)..visit.changeover.end.min(readings.end) {
                sums[(reading - readings.start) as usize + 1] = charge_of_own(reading);
            }
        }
        sums.iter_mut().fold(0.0, |sum, own| {
            *own += sum;
            *own
        });
        Sums { readings, sums }
    }

    /// Adds, for runs that end from `first` on, what the changeovers around them cost more than the one that they replace.
    #[inline(always)]
    pub fn charge(
        &self,
        machine @ (sequence, _): (&Sequence, &[Ledger]),
        (first, shape, work): (usize, &Shape, Work),
        rates: Rates,
        scratch: &mut Vec<f32>,
        costs: &mut [f32],
    ) {
        let (ends, start_of) = (first..first + costs.len(), |end: usize| sequence.reading(shape.starts[end] as usize));
        let readings = start_of(first) - self.reach..sequence.reading(ends.end - 1) + self.reach;
        let sums = self.sums(machine, readings, rates, scratch);
        for Gap { ends, before, after, entering, leaving, direct } in
            sequence.gaps(ends, shape, work).filter(|gap| !gap.ends.is_empty())
        {
            let saved = if direct > 0 { sums.cheapest(before.end, after.start - direct, direct).1 } else { 0.0 };
            let costs = &mut costs[ends.start - first..ends.end - first];
            let (mut least, mut next) = (IMPOSSIBLE, before.end.max(start_of(ends.start) - self.reach));
            for (cost, end) in costs.iter_mut().zip(ends.clone()) {
                let last = start_of(end) - entering;
                while entering > 0 && next <= last {
                    (least, next) = (lower(least, sums.of(next, entering)), next + 1);
                }
                *cost += if least < IMPOSSIBLE { least } else { sums.of(last, entering) } - saved;
            }
            let last = (after.start - leaving).min(sequence.reading(ends.end - 1) + self.reach - leaving);
            let (mut least, mut next) = (sums.of(last, leaving), last - 1);
            for (cost, end) in costs.iter_mut().zip(ends).rev().filter(|_| leaving > 0) {
                while next >= sequence.reading(end) {
                    (least, next) = (lower(least, sums.of(next, leaving)), next - 1);
                }
                *cost += least;
            }
        }
    }

    pub fn release(&self, sequence: &mut Sequence, ledgers: &mut [Ledger], place: usize) {
        let readings = std::mem::replace(&mut sequence.visits[place].changeover, 0..0);
        self.hold(ledgers, sequence.slots_of(&readings), -1.0);
    }

    /// Gives a visit the cheapest changeover after the visit before it.
    pub fn staff(
        &self,
        sequence: &mut Sequence,
        ledgers: &mut [Ledger],
        place: usize,
        rates: Rates,
        scratch: &mut Vec<f32>,
    ) {
        self.release(sequence, ledgers, place);
        let latest = sequence.latest_setup(place);
        if latest.is_empty() {
            return;
        }
        let (ticks, first) = (
            latest.end - latest.start,
            sequence.visits[place - 1].end.clamp(latest.start - 4 * self.reach, latest.start),
        );
        let (start, _) =
            self.sums((sequence, ledgers), first..latest.end, rates, scratch).cheapest(first, latest.start, ticks);
        sequence.visits[place].changeover = start..start + ticks;
        self.hold(ledgers, sequence.slots_of(&(start..start + ticks)), 1.0);
    }

    fn hold(&self, ledgers: &mut [Ledger], slots: Range<usize>, sign: f32) {
        self.demands.iter().for_each(|&(ledger, amount)| ledgers[ledger].hold(slots.clone(), sign * amount));
    }
}
