//! One machine with setups, or a line without waiting: each order ends a fixed step after the one before it, as the
//! stops of a salesman's tour do. Moving a block changes three steps (Or, 1976), and shifts three stretches of the sequence.
//!
//! A stretch that shifts by d ticks pays at least d for each of its late orders, which rules out most places at once. Of
//! the rest only those with the shortest setups are priced (Subramanian and Farias, 2017).

use std::ops::Range;

use super::line::Line;
use super::routes::{Bill, RouteId, Step};
use super::timing::{Relocation, Timing, any_block};
use crate::solver::support::Random;
use crate::solver::tuning;

pub(super) struct Chain<'a> {
    line: Line<'a>,
    /// The idle machine, and then the loaded sequence: order `place` is stop `place + 1`.
    stops: Vec<Stop>,
    is_tour: bool,
    work: usize,
}

#[derive(Clone, Copy, Default)]
struct Stop {
    class: usize,
    /// From the stop before.
    setup: i32,
    end: i32,
    /// Of the orders up to this one: what they pay, and what one tick's delay would add.
    bill: Bill,
    rate: f32,
}

impl<'a> Chain<'a> {
    pub fn applies(line: &Line) -> bool {
        line.machines == 1 && line.has_setups()
    }

    pub fn new(line: Line<'a>) -> Self {
        let stops = vec![Stop { class: Line::IDLE, ..Stop::default() }; line.jobs.len() + 2];
        Self { is_tour: line.routes.is_bare_makespan(), line, stops, work: 0 }
    }

    /// The setup between two stops. That to the stop after the last is the delivery, where only the makespan counts.
    #[inline(always)]
    fn setup(&self, from: usize, to: usize) -> i32 {
        self.line.setups(self.stops[from].class, self.stops[to].class)[0]
    }

    /// The ticks by which three stretches shift, where `middle..end` goes before `start..middle`.
    #[inline(always)]
    fn shifts(&self, [start, middle, end]: [usize; 3]) -> [i32; 3] {
        let stops = &self.stops;
        let second = stops[start].end + self.setup(start, middle + 1) - stops[middle].end - stops[middle + 1].setup;
        let first = stops[end].end + second + self.setup(end, start + 1) - stops[start].end - stops[start + 1].setup;
        [first, second, stops[middle].end + first + self.setup(middle, end + 1) - stops[end].end - stops[end + 1].setup]
    }

    fn price(&mut self, sequence: &[RouteId], [start, middle, end]: [usize; 3]) -> f64 {
        let Stop { mut class, end: mut free, mut bill, .. } = self.stops[start];
        for stretch in [middle..end, start..middle, end..sequence.len()] {
            for &job in &sequence[stretch] {
                let own = &self.line.jobs[job];
                free = (free + self.line.setups(class, own.class)[0]).max(own.release) + self.line.work(job)[0];
                bill.add(&own.charge, free + own.delivery);
                class = own.class;
            }
        }
        self.work += 3 * (sequence.len() - start);
        bill.total(&self.line.routes.objective)
    }
}

impl Timing for Chain<'_> {
    fn load(&mut self, sequence: &[RouteId], first: usize) -> f64 {
        for (place, &job) in sequence.iter().enumerate().skip(first) {
            let (own, Stop { class, end, mut bill, rate, .. }) = (&self.line.jobs[job], self.stops[place]);
            let setup = self.line.setups(class, own.class)[0];
            let end = (end + setup).max(own.release) + self.line.work(job)[0];
            bill.add(&own.charge, end + own.delivery);
            self.stops[place + 1] =
                Stop { class: own.class, setup, end, bill, rate: rate + own.charge.rate(end + own.delivery) };
        }
        let count = sequence.len();
        self.stops[count + 1].setup = self.setup(count, count + 1);
        self.work += 5 * (count - first);
        self.stops[count].bill.total(&self.line.routes.objective)
    }

    fn best_place(
        &mut self,
        sequence: &[RouteId],
        block: Range<usize>,
        places: Range<usize>,
        limit: f64,
    ) -> Option<Relocation> {
        let (last, weight) = (self.stops[sequence.len()], self.line.routes.objective.makespan as f32);
        let cost = last.bill.total(&self.line.routes.objective);
        let cuts = |to: usize| {
            if to < block.start { [to, block.start, block.end] } else { [block.start, block.end, to + block.len()] }
        };
        let (mut shortest, mut runner_up) = ((i32::MAX, 0), (i32::MAX, 0));
        for to in places.clone().filter(|&to| to != block.start) {
            let ([start, middle, end], [first, second, rest]) = (cuts(to), self.shifts(cuts(to)));
            let (start, middle, end) = (self.stops[start].rate, self.stops[middle].rate, self.stops[end].rate);
            let least = first as f32 * (middle - start)
                + second as f32 * (end - middle)
                + rest as f32 * (last.rate + weight - end);
            let own = (if least <= (limit - cost) as f32 { rest } else { i32::MAX }, to);
            if own.0 < runner_up.0 {
                (shortest, runner_up) = (shortest.min(own), shortest.max(own));
            }
        }
        self.work += 20 + 4 * places.len();
        [shortest, runner_up].into_iter().filter(|own| own.0 < i32::MAX).find_map(|(longer, to)| {
            let cost = if self.is_tour {
                cost + f64::from(weight) * f64::from(longer)
            } else {
                self.price(sequence, cuts(to))
            };
            (cost <= limit).then(|| Relocation { block: block.clone(), to, cost })
        })
    }

    fn best_swap(&mut self, sequence: &[RouteId], first: usize, places: Range<usize>, limit: f64) -> Option<usize> {
        let (own, stops) = (first + 1, &self.stops);
        let detour = |new: usize, at: usize| {
            self.setup(at - 1, new) + self.setup(new, at + 1) - stops[at].setup - stops[at + 1].setup
        };
        let other = places.clone().min_by_key(|place| detour(place + 1, own) + detour(own, place + 1))?;
        let mut swapped = sequence.to_vec();
        swapped.swap(first, other);
        self.work += 30 + 4 * places.len();
        (self.price(&swapped, [first; 3]) <= limit).then_some(other)
    }

    /// The best of a few draws by the setups that taking it out saves.
    fn draw_block(&mut self, count: usize, longest: usize, random: &mut Random) -> Range<usize> {
        let draws = 1 + random.below(tuning::BLOCK_DRAWS);
        let blocks = (0..draws).map(|_| any_block(count, longest, random));
        let added = |block: &Range<usize>| {
            self.setup(block.start, block.end + 1) - self.stops[block.start + 1].setup - self.stops[block.end + 1].setup
        };
        let block = blocks.min_by_key(added).unwrap_or(0..1);
        self.work += 6 * draws;
        block
    }

    fn cost_of_a_tick(&self) -> Option<f64> {
        Some(f64::from(self.stops[self.line.jobs.len()].rate) + self.line.routes.objective.makespan as f64)
    }

    fn width(&self) -> usize {
        self.line.jobs.len().min(256)
    }

    fn starts(&mut self, sequence: &[RouteId]) -> Vec<(Step, i32)> {
        self.line.starts(sequence)
    }

    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}
