//! A mode and a start for each task within a given length, which may overdraw capacities and budgets and break links.
//!
//! Each of these limits has a *fine* on its excess, which grows while it is broken and fades otherwise. Capacities and
//! budgets also have a *price* on all use, which rises with the excess and falls with the slack. Fines drive out the
//! last faults; prices make tasks with time to spare leave what is scarce to those without.

use super::grid::{Arc, Grid, Way, cells};
use crate::problem::instance::{Placement, Point, Time};
use crate::solver::control::Meter;
use crate::solver::model::{Model, Usage};
use crate::solver::support::{IndexVec, Random, TypedIndex, ln};
use crate::solver::tuning::{self, Penalty};

/// A task looks this many cells beyond the place that its links leave it, and no further than this from where it is.
const OVERREACH: i32 = 3;
const REACH: i32 = 64;
const NOISES: usize = 4096;

#[derive(Clone, Copy, Debug, Default)]
struct Run {
    way: u32,
    start: i32,
    end: i32,
}

impl Run {
    fn at(self, point: Point) -> i32 {
        if point == Point::Start { self.start } else { self.end }
    }
}

/// One scarce resource, by cell.
#[derive(Clone, Default)]
struct Row {
    /// What is held beyond the capacity; negative where some is free.
    excess: Vec<f32>,
    fines: Vec<f32>,
    prices: Vec<f32>,
}

#[derive(Clone, Copy, Default)]
struct Account {
    excess: i64,
    fine: f32,
    price: f32,
}

/// Which kinds of limit a sketch keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Verdict {
    pub keeps_materials: bool,
    pub keeps_all: bool,
}

pub(super) struct Sketch {
    pub grid: Grid,
    runs: IndexVec<u32, Run>,
    length: i32,
    rows: IndexVec<u32, Row>,
    accounts: IndexVec<u32, Account>,
    arc_fines: IndexVec<u32, f32>,
    /// Gumbel's distribution: the least of costs with these added is a draw from Boltzmann's.
    noises: Vec<f32>,
    /// By cell from the first that a task looks at: the cost of its starting and of its ending there, and of holding
    /// its resources until there.
    start_costs: Vec<f32>,
    end_costs: Vec<f32>,
    held_costs: Vec<f32>,
}

impl Sketch {
    pub fn new(grid: Grid, placements: &[Placement], random: &mut Random) -> Self {
        let run = |(own, placement): (&std::ops::Range<u32>, &Placement)| {
            let way = own.clone().find(|&way| grid.ways[way].mode == placement.mode).unwrap_or(own.start);
            let start = cells(placement.start, grid.ticks);
            Run { way, start, end: start + grid.ways[way].cells }
        };
        let runs: IndexVec<u32, Run> = grid.ways_of.iter().zip(placements).map(run).collect();
        let widest_view = 2 * (REACH + OVERREACH + 1) + 2 * grid.ways.iter().map(|way| way.cells).fold(0, i32::max);
        let noises =
            (0..NOISES + widest_view as usize).map(|_| tuning::MODE_NOISE * ln(random.exponential() + 1e-9) as f32);
        Self {
            length: runs.iter().map(|run| run.end).fold(1, i32::max),
            runs,
            rows: IndexVec::filled(Row::default(), grid.resource_scales.len()),
            accounts: IndexVec::filled(Account::default(), grid.budgets.len()),
            arc_fines: IndexVec::filled(0.0, grid.arcs.len()),
            noises: noises.collect(),
            start_costs: Vec::new(),
            end_costs: Vec::new(),
            held_costs: Vec::new(),
            grid,
        }
    }

    /// Stretches or squeezes it to a length that every task has a way for, and sets the budget for `total_cost`.
    pub fn aim(&mut self, model: &Model, usage: &Usage, length: i32, cost: i64) {
        let scale = |cell: i32| (i64::from(cell) * i64::from(length) / i64::from(self.length)) as i32;
        for (run, own) in self.runs.iter_mut().zip(self.grid.ways_of.iter()) {
            let fitting = [run.way].into_iter().chain(own.clone()).find(|&way| self.grid.ways[way].cells <= length);
            let way = fitting.unwrap_or(run.way);
            let Way { cells, first_start, last_start, .. } = self.grid.ways[way];
            let start = (scale(run.start + run.end + 1) - cells).div_euclid(2);
            let start = start.min(last_start).max(first_start).min(length - cells).max(0);
            *run = Run { way, start, end: start + cells };
        }
        self.length = length;
        for (row, &(resource, divisor)) in self.rows.iter_mut().zip(&usage.origins) {
            row.excess.clear();
            for (_, until, capacity) in model.instance.resources[resource].levels(Time::from(length) * self.grid.ticks)
            {
                let until = cells(until + self.grid.ticks / 2, self.grid.ticks);
                row.excess.resize(until as usize, -(capacity / divisor).min(1 << 22) as f32);
            }
            row.fines.resize(row.excess.len(), 0.0);
            row.prices.resize(row.excess.len(), 0.0);
        }
        self.grid.budgets.pop();
        self.grid.budgets.push(cost);
        self.accounts.iter_mut().zip(self.grid.budgets.iter()).for_each(|(account, total)| account.excess = -total);
        self.runs.indices().for_each(|task| self.book(self.runs[task], 1));
    }

    /// An aim that no schedule meets drives prices up without end.
    pub fn lower_prices(&mut self) {
        let of_cells = self.rows.iter_mut().flat_map(|row| &mut row.prices);
        let prices = of_cells.chain(self.accounts.iter_mut().map(|account| &mut account.price));
        prices.for_each(|price| *price *= tuning::PRICE_KEPT_AFTER_FAILURE);
    }

    #[inline]
    fn book(&mut self, run: Run, sign: i8) {
        for &(resource, amount) in &self.grid.holds[run.way.index()] {
            let held = &mut self.rows[resource].excess[run.start as usize..run.end as usize];
            held.iter_mut().for_each(|excess| *excess += f32::from(sign) * amount);
        }
        for &(budget, amount) in &self.grid.takes[run.way.index()] {
            self.accounts[budget].excess += i64::from(sign) * amount;
        }
    }

    /// Lets each task choose again, and then adjusts all fines and prices. `None` where the run has ended.
    pub fn sweep(&mut self, random: &mut Random, meter: &mut Meter) -> Option<Verdict> {
        for task in self.runs.indices() {
            self.book(self.runs[task], -1);
            let (run, cells) = self.choose(task, random);
            self.runs[task] = run;
            self.book(run, 1);
            meter.spend(40 + 4 * self.grid.arcs_of[task.index()].len() + cells);
            if meter.is_halted() {
                return None;
            }
        }
        meter.spend(self.rows.len() * self.length as usize + 2 * self.arc_fines.len());
        Some(self.adjust())
    }

    /// The cheapest run with noise, and the work that it took.
    #[inline]
    fn choose(&mut self, task: u32, random: &mut Random) -> (Run, usize) {
        let (first, last) = self.price_links(task);
        let (grid, count) = (&self.grid, (last - first) as usize);
        let (mut best, mut least, mut work) = (self.runs[task], f32::INFINITY, 0);
        for way in grid.ways_of[task].clone() {
            let Way { cells, first_start, last_start, .. } = grid.ways[way];
            let (from, to) = (first.max(first_start), (last - cells).min(last_start));
            if from > to {
                continue;
            }
            let held = &mut self.held_costs;
            held.clear();
            held.resize(count + 1, 0.0);
            for &(resource, amount) in &grid.holds[way.index()] {
                let (row, span) = (&self.rows[resource], first as usize..last as usize);
                let scale = grid.resource_scales[resource] / grid.mean_cells;
                let weights = row.fines[span.clone()].iter().zip(&row.prices[span.clone()]);
                for ((cost, excess), (fine, price)) in held[1..].iter_mut().zip(&row.excess[span]).zip(weights) {
                    let added = larger(smaller(excess + amount, amount), 0.0);
                    *cost += scale * ((tuning::CAPACITY_PENALTY.least_fine + fine) * added + price * amount);
                }
            }
            held.iter_mut().fold(0.0, |sum, cost| {
                *cost += sum;
                *cost
            });
            let taken = grid.takes[way.index()].iter().map(|&(budget, amount)| {
                let Account { excess, fine, price } = self.accounts[budget];
                let added = ((excess + amount).max(0) - excess.max(0)) as f32;
                grid.budget_scales[budget]
                    * ((tuning::BUDGET_PENALTY.least_fine + fine) * added + price * amount as f32)
            });
            let (base, starts) = (taken.sum::<f32>(), (from - first) as usize..=(to - first) as usize);
            let ends = starts.start() + cells as usize..;
            let at_starts = self.start_costs[starts.clone()].iter().zip(&held[starts]);
            let at_ends = self.end_costs[ends.clone()].iter().zip(&held[ends]);
            let noises = self.noises[random.below(NOISES)..].iter().zip(from..);
            for (((starting, before), (ending, until)), (noise, start)) in at_starts.zip(at_ends).zip(noises) {
                let cost = base + (starting + ending) + (until - before) + noise;
                if cost < least {
                    (best, least) = (Run { way, start, end: start + cells }, cost);
                }
            }
            work += 20 + count * (2 + grid.holds[way.index()].len() / 2);
        }
        (best, work)
    }

    /// Chooses the span of cells that a task looks at, and fills in what its links cost there.
    #[inline]
    fn price_links(&mut self, task: u32) -> (i32, i32) {
        let (grid, runs, run) = (&self.grid, &self.runs, self.runs[task]);
        let limit = |arc: Arc| {
            if arc.to == task {
                runs[arc.from].at(arc.from_point) + arc.lag
            } else {
                runs[arc.to].at(arc.to_point) - arc.lag
            }
        };
        let longest = grid.ways_of[task].clone().map(|way| grid.ways[way].cells).fold(0, i32::max);
        let (mut first, mut last) = (run.start - REACH, run.end + REACH);
        for arc in grid.arcs_of[task.index()].iter().map(|&arc| grid.arcs[arc]) {
            match (arc.to == task, arc.to_point, arc.from_point) {
                (true, point, _) => first = first.max(limit(arc) - if point == Point::End { longest } else { 0 }),
                (false, _, point) => last = last.min(limit(arc) + if point == Point::Start { longest } else { 0 }),
            }
        }
        // A mode much longer than the present one must stay within sight, or it would never be tried.
        let margin = OVERREACH.max((longest - (last - first) + 1) / 2);
        let (first, last) = ((first.min(run.start) - margin).max(0), (last.max(run.end) + margin).min(self.length));
        for costs in [&mut self.start_costs, &mut self.end_costs] {
            costs.clear();
            costs.resize((last - first + 1) as usize, 0.0);
        }
        for &index in &grid.arcs_of[task.index()] {
            let arc = grid.arcs[index];
            let (limit, is_incoming) = (limit(arc), arc.to == task);
            let broken = if is_incoming { first..limit.min(last + 1) } else { (limit + 1).max(first)..last + 1 };
            if !broken.is_empty() {
                let point = if is_incoming { arc.to_point } else { arc.from_point };
                let costs = if point == Point::Start { &mut self.start_costs } else { &mut self.end_costs };
                let fine = (tuning::LINK_PENALTY.least_fine + self.arc_fines[index]) / grid.mean_cells;
                let costs = costs[(broken.start - first) as usize..].iter_mut().zip(broken);
                costs.for_each(|(cost, cell)| *cost += fine * (cell - limit).abs() as f32);
            }
        }
        (first, last)
    }

    fn adjust(&mut self) -> Verdict {
        let (grid, mut is_broken) = (&self.grid, false);
        for (row, &scale) in self.rows.iter_mut().zip(grid.resource_scales.iter()) {
            for ((&excess, fine), price) in row.excess.iter().zip(&mut row.fines).zip(&mut row.prices) {
                *fine = next_fine(*fine, excess > 0.0, &tuning::CAPACITY_PENALTY);
                *price = next_price(*price, excess * scale, &tuning::CAPACITY_PENALTY);
                is_broken |= excess > 0.0;
            }
        }
        for (arc, fine) in grid.arcs.iter().zip(self.arc_fines.iter_mut()) {
            let is_early = self.runs[arc.to].at(arc.to_point) < self.runs[arc.from].at(arc.from_point) + arc.lag;
            *fine = next_fine(*fine, is_early, &tuning::LINK_PENALTY);
            is_broken |= is_early;
        }
        // The more tasks answer a change of price, the smaller it must be.
        let damping = (tuning::TASKS_PER_BUDGET / self.runs.len() as f32).min(1.0);
        for (account, &scale) in self.accounts.iter_mut().zip(grid.budget_scales.iter()) {
            account.fine = next_fine(account.fine, account.excess > 0, &tuning::BUDGET_PENALTY);
            account.price = next_price(account.price, account.excess as f32 * scale * damping, &tuning::BUDGET_PENALTY);
        }
        let keeps_materials = self.accounts.iter().rev().skip(1).all(|account| account.excess <= 0);
        Verdict { keeps_materials, keeps_all: !is_broken && self.accounts.iter().all(|account| account.excess <= 0) }
    }

    /// In ticks. It is a schedule where the grid is exact and the sketch keeps all limits.
    pub fn placements(&self, model: &Model) -> Vec<Placement> {
        let place = |run: &Run| {
            let (mode, start) = (self.grid.ways[run.way].mode, Time::from(run.start) * self.grid.ticks);
            Placement { start, end: start + model.instance.modes[mode.index()].duration, mode }
        };
        self.runs.iter().map(place).collect()
    }
}

/// A fine that has all but faded is dropped, since arithmetic on the smallest floats is slow.
#[inline]
fn next_fine(fine: f32, is_broken: bool, penalty: &Penalty) -> f32 {
    larger(fine * tuning::FINE_KEPT - 1e-6, 0.0) + if is_broken { penalty.fine_step } else { 0.0 }
}

#[inline]
fn next_price(price: f32, excess: f32, penalty: &Penalty) -> f32 {
    larger(price + penalty.price_step * smaller(larger(excess, -tuning::STEEPEST_EXCESS), tuning::STEEPEST_EXCESS), 0.0)
}

/// These two become one instruction each, unlike `max` and `min`, which must look for NaN.
#[inline]
fn larger(first: f32, second: f32) -> f32 {
    if first > second { first } else { second }
}

#[inline]
fn smaller(first: f32, second: f32) -> f32 {
    if first < second { first } else { second }
}
