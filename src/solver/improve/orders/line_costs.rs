//! Any objective on a line. Each lane of a vector follows the line with the block at another place.
//!
//! All lanes see the same orders after their block, so they share every load from memory. Once all have the same orders
//! behind them as the loaded sequence, a lane that is d ticks behind on every machine will pay at least d ticks for each
//! late order ahead, which ends most losing calls early.

use std::ops::Range;

use super::line::Line;
use super::routes::{Bill, Charge, RouteId, Step};
use super::timing::{Relocation, Timing, cheapest, without};
use crate::solver::support::vector::{LANES, Lanes, widely_vectorised};

/// Orders between two tests of whether any lane can still win.
const TEST_PERIOD: usize = 4;

pub(super) struct LineCosts<'a> {
    line: Line<'a>,
    /// For each prefix of the loaded sequence: when each machine comes free, and what its orders pay.
    heads: Vec<i32>,
    bills: Vec<Bill>,
    /// For each suffix: what one tick's delay adds to its orders' costs.
    rates: Vec<f32>,
    /// The same as `heads`, for the prefixes of the sequence without the block.
    shortened: Vec<i32>,
    free: Vec<Lanes<i32>>,
    work: usize,
}

#[derive(Clone, Copy, Default)]
struct Bills {
    sum: Lanes<f32>,
    worst: Lanes<f32>,
    last_end: Lanes<f32>,
}

impl Bills {
    #[inline(always)]
    fn set(&mut self, lane: usize, sum: f32, maxima: &Bill) {
        (self.sum[lane], self.worst[lane], self.last_end[lane]) = (sum, maxima.worst, maxima.last_end);
    }

    /// `counts` has all bits set in the lanes that take the order.
    #[inline(always)]
    fn add(&mut self, charge: &Charge, ends: Lanes<i32>, counts: Lanes<i32>, has_maxima: bool) {
        let ends = ends.map(|end| end as f32);
        let late = (ends - charge.due).max(Lanes::splat(0.0));
        let mut cost = late * charge.per_late_tick + ends * charge.per_tick;
        if has_maxima {
            cost = cost + late.map(|late| if late > 0.0 { charge.if_late } else { 0.0 });
            self.worst = self.worst.max((late * charge.if_worst).masked(counts));
            self.last_end = self.last_end.max(ends.masked(counts));
        }
        self.sum = self.sum + cost.masked(counts);
    }
}

/// The lanes' machines and bills, part of the way through the sequence.
struct Front<'f> {
    free: &'f mut [Lanes<i32>],
    bills: Bills,
    /// What the orders before the first lane's change pay. Taking it out keeps the lanes' sums precise.
    common: f64,
    has_maxima: bool,
}

impl Front<'_> {
    /// Appends an order in the lanes of `counts`, after each machine's setup.
    #[inline(always)]
    fn append(&mut self, line: &Line, job: RouteId, counts: Lanes<i32>, setup: impl Fn(usize) -> Lanes<i32>) {
        let (own, work) = (&line.jobs[job], &line.work(job)[..self.free.len()]);
        let mut end = Lanes::splat(own.release);
        for (machine, free) in self.free.iter_mut().enumerate() {
            end = end.max(*free + setup(machine)) + work[machine];
            *free = counts.select(end, *free);
        }
        self.bills.add(&own.charge, end + own.delivery, counts, self.has_maxima);
    }
}

const ALL: Lanes<i32> = Lanes([-1; LANES]);

impl<'a> LineCosts<'a> {
    pub fn new(line: Line<'a>) -> Self {
        let rows = line.jobs.len() + 1;
        Self {
            heads: vec![0; rows * line.machines],
            bills: vec![Bill::default(); rows],
            rates: vec![0.0; rows],
            shortened: vec![0; rows * line.machines],
            free: vec![Lanes::default(); line.machines],
            work: 0,
            line,
        }
    }

    #[inline(always)]
    fn front<'f>(&self, free: &'f mut [Lanes<i32>]) -> Front<'f> {
        let objective = &self.line.routes.objective;
        let has_maxima = objective.makespan + objective.max_tardiness + objective.tardy_orders > 0;
        Front { free, bills: Bills::default(), common: 0.0, has_maxima }
    }

    /// Puts each lane at its place, with the block's first setup done.
    #[inline(always)]
    fn enter(&mut self, sequence: &[RouteId], block: &Range<usize>, places: &Range<usize>, front: &mut Front) {
        let (line, machines, first) = (&self.line, front.free.len(), places.start.min(block.start));
        let (mut bill, block_class) = (Bill::default(), line.jobs[sequence[block.start]].class);
        let mut before = first.checked_sub(1).map_or(Line::IDLE, |place| line.jobs[sequence[place]].class);
        front.free.fill(Lanes::default());
        for place in first..places.end {
            let mut row = &self.heads[place * machines..][..machines];
            if place <= block.start {
                bill = self.bills[place];
                before = if place > first { line.jobs[sequence[place - 1]].class } else { before };
            } else {
                let (earlier, next) = self.shortened[(place - 1) * machines..][..2 * machines].split_at_mut(machines);
                let free =
                    if place == block.start + 1 { &self.heads[block.start * machines..][..machines] } else { earlier };
                let job = sequence[place - 1 + block.len()];
                bill.add(&line.jobs[job].charge, line.append(free, before, job, next));
                (row, before) = (next, line.jobs[job].class);
            }
            let Some(lane) = place.checked_sub(places.start) else { continue };
            front.common = if lane == 0 { bill.sum } else { front.common };
            front.bills.set(lane, (bill.sum - front.common) as f32, &bill);
            let setups = &line.setups(before, block_class)[..machines];
            (0..machines).for_each(|machine| front.free[machine][lane] = row[machine] + setups[machine]);
        }
        self.work += (places.end - first) * (machines + 4) + 40;
    }

    #[inline(always)]
    fn price_places(
        &mut self,
        sequence: &[RouteId],
        (block, places): (&Range<usize>, &Range<usize>),
        limit: f64,
        free: &mut [Lanes<i32>],
    ) -> Option<(f64, Lanes<f32>)> {
        let (machines, mut front) = (free.len(), self.front(free));
        self.enter(sequence, block, places, &mut front);
        let line = &self.line;
        front.append(line, sequence[block.start], ALL, |_| Lanes::splat(0));
        for place in block.start + 1..block.end {
            let setups =
                &line.setups(line.jobs[sequence[place - 1]].class, line.jobs[sequence[place]].class)[..machines];
            front.append(line, sequence[place], ALL, |machine| Lanes::splat(setups[machine]));
        }
        let (block_class, mut before) = (line.jobs[sequence[block.end - 1]].class, Line::IDLE);
        // From here on all lanes have the same orders behind them as the loaded sequence.
        let same_from = places.end.max(block.start + 1).min(sequence.len() - block.len());
        for place in places.start..same_from {
            let job = without(sequence, block, place);
            let (class, lane) = (line.jobs[job].class, (place - places.start) as i32);
            let (counts, is_next) = (Lanes::INDICES.mask(|own| own <= lane), Lanes::INDICES.mask(|own| own == lane));
            let (usual, after_block) =
                (&line.setups(before, class)[..machines], &line.setups(block_class, class)[..machines]);
            front.append(line, job, counts, |machine| {
                is_next.select(Lanes::splat(after_block[machine]), Lanes::splat(usual[machine]))
            });
            before = class;
        }
        self.work += (block.len() + same_from - places.start) * (machines + 4);
        self.finish(sequence, same_from + block.len(), places.len(), limit, front)
    }

    /// Each lane exchanges the order at `first` with the one at its own place, which must lie at least two later.
    #[inline(always)]
    fn price_swaps(
        &mut self,
        sequence: &[RouteId],
        (first, places): (usize, &Range<usize>),
        limit: f64,
        free: &mut [Lanes<i32>],
    ) -> Option<(f64, Lanes<f32>)> {
        let (line, machines, mut front) = (&self.line, free.len(), self.front(free));
        let class_at = |place: usize| sequence.get(place).map_or(Line::IDLE, |&job| line.jobs[job].class);
        let (heads, row) = (&self.heads[first * machines..][..machines], &mut self.shortened[..machines]);
        front.common = self.bills[first].sum;
        front.free.fill(Lanes::default());
        for (lane, place) in places.clone().enumerate() {
            let mut bill = self.bills[first];
            bill.add(
                &line.jobs[sequence[place]].charge,
                line.append(heads, class_at(first.wrapping_sub(1)), sequence[place], row),
            );
            front.bills.set(lane, (bill.sum - front.common) as f32, &bill);
            let setups = &line.setups(class_at(place), class_at(first + 1))[..machines];
            (0..machines).for_each(|machine| front.free[machine][lane] = row[machine] + setups[machine]);
        }
        front.append(line, sequence[first + 1], ALL, |_| Lanes::splat(0));
        let same_from = (places.end + 1).min(sequence.len());
        for place in first + 2..same_from {
            let (lane, before, class) = (place as i32 - places.start as i32, class_at(place - 1), class_at(place));
            let (swaps, is_next) = (Lanes::INDICES.mask(|own| own == lane), Lanes::INDICES.mask(|own| own == lane - 1));
            if places.contains(&place) {
                let setups = &line.setups(before, class_at(first))[..machines];
                front.append(line, sequence[first], swaps, |machine| Lanes::splat(setups[machine]));
            }
            let (usual, after_swap) =
                (&line.setups(before, class)[..machines], &line.setups(class_at(first), class)[..machines]);
            let setup =
                |machine: usize| is_next.select(Lanes::splat(after_swap[machine]), Lanes::splat(usual[machine]));
            front.append(line, sequence[place], swaps.map(|swaps| !swaps), setup);
        }
        self.work += (2 * places.len() + same_from - first) * (machines + 4) + 40;
        self.finish(sequence, same_from, places.len(), limit, front)
    }

    /// Appends the loaded sequence from a place on, and returns the lanes' costs above their common part.
    #[inline(always)]
    fn finish(
        &mut self,
        sequence: &[RouteId],
        from: usize,
        lanes: usize,
        limit: f64,
        mut front: Front,
    ) -> Option<(f64, Lanes<f32>)> {
        let (line, machines) = (&self.line, front.free.len());
        let allowed = limit - front.common - self.bills[sequence.len()].total(&line.routes.objective);
        let is_used = Lanes::INDICES.mask(|lane| lane < lanes as i32);
        for place in from..sequence.len() {
            if (place - from).is_multiple_of(TEST_PERIOD) {
                let (heads, mut delay) = (&self.heads[place * machines..][..machines], Lanes::splat(i32::MAX));
                (0..machines).for_each(|machine| delay = delay.min(front.free[machine] - heads[machine]));
                let least = front.bills.sum + delay.map(|delay| delay as f32) * self.rates[place];
                let allowed = (allowed + self.bills[place].sum) as f32;
                if !is_used.select(least.mask(|least| least <= allowed), is_used).any(|wins| wins != 0) {
                    return None;
                }
            }
            let setups =
                &line.setups(line.jobs[sequence[place - 1]].class, line.jobs[sequence[place]].class)[..machines];
            front.append(line, sequence[place], ALL, |machine| Lanes::splat(setups[machine]));
            self.work += machines + 4;
        }
        let Bills { sum, worst, last_end } = front.bills;
        Some((front.common, sum + worst + last_end * line.routes.objective.makespan as f32))
    }
}

impl Timing for LineCosts<'_> {
    fn load(&mut self, sequence: &[RouteId], first: usize) -> f64 {
        let (line, machines) = (&self.line, self.line.machines);
        let mut before = first.checked_sub(1).map_or(Line::IDLE, |place| line.jobs[sequence[place]].class);
        let mut bill = self.bills[first];
        for (place, &job) in sequence.iter().enumerate().skip(first) {
            let (free, next) = self.heads[place * machines..][..2 * machines].split_at_mut(machines);
            bill.add(&line.jobs[job].charge, line.append(free, before, job, next));
            (self.bills[place + 1], before) = (bill, line.jobs[job].class);
        }
        let mut rate = line.routes.objective.makespan as f32;
        for (place, &job) in sequence.iter().enumerate().rev() {
            let own = &line.jobs[job];
            let is_worst =
                self.bills[place + 1].worst > self.bills[place].worst && self.bills[place + 1].worst == bill.worst;
            rate += own.charge.rate(self.heads[(place + 2) * machines - 1] + own.delivery);
            rate += if is_worst { own.charge.if_worst } else { 0.0 };
            self.rates[place] = rate;
        }
        self.work += (sequence.len() - first) * (machines / 2 + 3) + 2 * sequence.len();
        bill.total(&line.routes.objective)
    }

    fn best_place(
        &mut self,
        sequence: &[RouteId],
        block: Range<usize>,
        places: Range<usize>,
        limit: f64,
    ) -> Option<Relocation> {
        let mut free = std::mem::take(&mut self.free);
        let priced = widely_vectorised(
            #[inline(always)]
            || self.price_places(sequence, (&block, &places), limit, &mut free),
        );
        self.free = free;
        let (common, costs) = priced?;
        cheapest(block, places.zip(costs.0.iter().map(|&cost| common + f64::from(cost))), limit)
    }

    fn best_swap(&mut self, sequence: &[RouteId], first: usize, places: Range<usize>, limit: f64) -> Option<usize> {
        let mut free = std::mem::take(&mut self.free);
        let priced = widely_vectorised(
            #[inline(always)]
            || self.price_swaps(sequence, (first, &places), limit, &mut free),
        );
        self.free = free;
        let (common, costs) = priced?;
        cheapest(first..first + 1, places.zip(costs.0.iter().map(|&cost| common + f64::from(cost))), limit)
            .map(|best| best.to)
    }

    fn cost_of_a_tick(&self) -> Option<f64> {
        Some(self.rates[0].into())
    }

    fn starts(&mut self, sequence: &[RouteId]) -> Vec<(Step, i32)> {
        self.line.starts(sequence)
    }

    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}
