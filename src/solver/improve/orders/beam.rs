//! Beam search for the makespan of a job shop without waiting (after Libralesso, Focke, Secardin and Jost, 2022).
//!
//! Rigid orders fit together only by chance, so a move undoes every good fit after it. A beam instead keeps the many
//! prefixes that have got most work in for their length. Left to itself it would keep the awkward orders for the end, so
//! after each run those that came late count for more.

use rustc_hash::FxHashSet;

use super::Sequencer;
use super::rigid::{Placed, Rigid};
use super::routes::{RouteId, Routes, Step};
use super::timing::Timing;
use crate::solver::control::Meter;
use crate::solver::support::{IndexVec, Random, TypedIndex};
use crate::solver::tuning;

const FIRST_WIDTH: f64 = 8.0;
/// The prefixes of all levels together: a bound on memory.
const MOST_PREFIXES: usize = 600_000;

/// A prefix: its last order, and where on the level before the rest is.
#[derive(Clone, Copy)]
struct Prefix {
    last: Placed,
    parent: usize,
    /// In ticks: what its orders are worth, and by how much it is longer than that.
    worth: f32,
    waste: f32,
    /// The sum of its orders' hashes, which tells its set.
    set: u64,
}

pub(super) struct Beam<'a> {
    rigid: Rigid<'a>,
    /// By order: the ticks that it may add to a good sequence, and a random hash.
    worths: IndexVec<RouteId, f32>,
    hashes: IndexVec<RouteId, u64>,
    /// Worth for each tick of an order's length.
    rate: f32,
    width: f64,
    levels: Vec<Vec<Prefix>>,
    /// The next level so far, the waste beyond which nothing joins it, and the next prefix to extend.
    children: Vec<Prefix>,
    cutoff: f32,
    next: usize,
    best: (Vec<RouteId>, f32),
}

impl<'a> Beam<'a> {
    pub fn new(mut rigid: Rigid<'a>, start: Vec<RouteId>, mut random: Random) -> Self {
        let makespan = rigid.load(&start, 0) as f32 / rigid.routes.objective.makespan as f32;
        let routes = &rigid.routes.routes;
        let mut beam = Self {
            worths: routes.iter().map(|_| 0.0).collect(),
            hashes: routes.iter().map(|_| random.bits()).collect(),
            rate: 0.0,
            width: FIRST_WIDTH,
            levels: Vec::new(),
            children: Vec::new(),
            cutoff: f32::MAX,
            next: 0,
            best: (start, makespan),
            rigid,
        };
        beam.fit_rate();
        beam
    }

    /// Makes the orders together worth about the best makespan.
    fn fit_rate(&mut self) {
        let routes = &self.rigid.routes.routes;
        let total: f32 = routes.iter().map(|route| route.length as f32).sum();
        let rate = (self.best.1 - total / routes.len() as f32).max(1.0) / total;
        self.worths
            .iter_mut()
            .zip(routes.iter())
            .for_each(|(worth, route)| *worth += (rate - self.rate) * route.length as f32);
        self.rate = rate;
    }

    fn orders_of(&self, mut place: usize) -> Vec<Placed> {
        let lasts = self.levels.iter().rev().map(|level| {
            let prefix = &level[place];
            place = prefix.parent;
            prefix.last
        });
        let mut placed: Vec<Placed> = lasts.collect();
        placed.reverse();
        placed
    }

    fn extend(&mut self, parent: usize, meter: &mut Meter) {
        let (placed, routes) = (self.orders_of(parent), &self.rigid.routes.routes);
        let (worth, set) = self.levels.last().map_or((0.0, 0), |level| (level[parent].worth, level[parent].set));
        let mut is_placed = vec![false; routes.len()];
        placed.iter().for_each(|own| is_placed[own.order.index()] = true);
        let (mut work, is_last) = (15 * routes.len(), placed.len() + 1 == routes.len());
        for order in routes.indices().filter(|order| !is_placed[order.index()]) {
            let last = self.rigid.append(&placed, order, &mut work);
            // Work that is still under way will hinder the next orders.
            let running = placed.iter().rev().take_while(|own| own.clear_from > last.start).chain([&last]);
            let pending: i32 = running.map(|own| (own.start + routes[own.order].length - last.start).max(0)).sum();
            let worth = worth + self.worths[order];
            let waste = if is_last {
                last.bill.last_end
            } else {
                last.start as f32 + tuning::PENDING_WORK as f32 * self.rate * pending as f32 - worth
            };
            if waste < self.cutoff {
                self.children.push(Prefix { last, parent, worth, waste, set: set.wrapping_add(self.hashes[order]) });
            }
            work += 25;
        }
        meter.spend(work);
    }

    /// Keeps the best children, and of those with the same orders and the same last two only one.
    fn select(&mut self, meter: &mut Meter) {
        meter.spend(40 * self.children.len());
        self.children.sort_by(|a, b| a.waste.total_cmp(&b.waste));
        let (mut seen, parents) = (FxHashSet::default(), self.levels.last());
        self.children.retain(|child| {
            seen.insert((child.set, child.last.order, parents.map(|level| level[child.parent].last.order)))
        });
        if let Some(first_out) = self.children.get(self.width as usize) {
            self.cutoff = first_out.waste;
            self.children.truncate(self.width as usize);
        }
    }

    fn end_run(&mut self, meter: &Meter) {
        let placed = self.orders_of(0);
        let (count, makespan) = (placed.len() as f32, placed.last().map_or(0.0, |last| last.bill.last_end));
        if makespan < self.best.1 {
            self.best = (placed.iter().map(|own| own.order).collect(), makespan);
            self.fit_rate();
        }
        for (own, place) in placed.iter().zip(0_u16..) {
            self.worths[own.order] +=
                tuning::WORTH_STEP as f32 * makespan / count * ((f32::from(place) + 0.5) / count - 0.5);
        }
        let affordable = meter.spent() as f64 / (tuning::BEAM_RUNS * 25.0 * f64::from(count * count));
        self.width = affordable.min(1.3 * self.width).clamp(FIRST_WIDTH, (MOST_PREFIXES / placed.len()) as f64);
        self.levels.clear();
    }
}

impl Sequencer for Beam<'_> {
    fn advance(&mut self, meter: &mut Meter) -> bool {
        let record = self.best.1;
        while !meter.should_pause() {
            if self.levels.len() == self.worths.len() {
                self.end_run(meter);
            }
            self.extend(self.next, meter);
            self.next += 1;
            let is_complete = self.next >= self.levels.last().map_or(1, Vec::len);
            if is_complete || self.children.len() > 3 * self.width as usize {
                self.select(meter);
            }
            if is_complete {
                self.levels.push(self.children.clone());
                self.children.clear();
                (self.cutoff, self.next) = (f32::MAX, 0);
            }
        }
        self.best.1 < record
    }

    fn best(&mut self) -> (&Routes<'_>, Vec<(Step, i32)>) {
        self.rigid.load(&self.best.0, 0);
        let starts = self.rigid.starts(&self.best.0);
        (&self.rigid.routes, starts)
    }
}
