//! A line whose stages are pools of equal machines. The sequence rules the first stage, and each later one serves the
//! orders as they arrive.
//!
//! A pool is the sorted ends of its machines' work, each with its order in the low bits. The next order takes the machine
//! that comes free first, and so pushes out the order that leaves the stage next. That takes no branch and no sort, so
//! each lane of a vector can follow another sequence.

use std::ops::Range;

use super::routes::{Bill, RouteId, Routes, Step};
use super::timing::{Relocation, Timing, cheapest, relocated};
use crate::solver::support::TypedIndex;
use crate::solver::support::vector::{LANES, Lanes, widely_vectorised};
use crate::solver::tuning;

/// A step costs by the size of its pool.
const LARGEST_POOL: usize = 32;

pub(super) struct Stages<'a> {
    routes: Routes<'a>,
    /// For each stage: its resource, and by order its work, shifted past the order's bits.
    stages: Vec<(usize, Vec<i32>)>,
    order_bits: u32,
    /// The orders as they arrive at the stage in hand.
    arrivals: Vec<Lanes<i32>>,
    work: usize,
}

impl<'a> Stages<'a> {
    pub fn new(routes: &Routes<'a>) -> Option<Self> {
        let order_bits = routes.routes.len().next_power_of_two().ilog2();
        let fits =
            routes.horizon < i32::MAX >> order_bits && routes.capacities.iter().all(|&size| size <= LARGEST_POOL);
        let resources = routes.stages().filter(|_| fits && !routes.has_setups() && !routes.is_no_wait)?;
        let stage = |resource: usize| {
            let steps = routes.routes.iter().map(|route| route.steps.iter().find(|step| step.resource == resource));
            let mut work: Vec<i32> = steps.map(|step| step.map_or(0, |step| step.work << order_bits)).collect();
            work.resize(1 << order_bits, 0);
            (resource, work)
        };
        let stages = resources.into_iter().map(stage).collect();
        Some(Self { routes: routes.clone(), stages, order_bits, arrivals: Vec::new(), work: 0 })
    }

    fn arrival(&self, order: RouteId) -> i32 {
        self.routes.routes[order].release << self.order_bits | order.index() as i32
    }

    fn order_and_time(&self, key: i32) -> (RouteId, i32) {
        (RouteId((key & ((1 << self.order_bits) - 1)) as u32), key >> self.order_bits)
    }

    /// Turns the arrivals at a stage into those at the next.
    #[inline(always)]
    fn pass(&mut self, stage: usize) {
        let (resource, work) = &self.stages[stage];
        let (size, arrivals) = (self.routes.capacities[*resource].min(self.arrivals.len()), &mut self.arrivals[..]);
        // Sizes that are known here keep the pool in registers.
        match size {
            1 => serve(arrivals, work, &mut [Lanes::default(); 1]),
            2 => serve(arrivals, work, &mut [Lanes::default(); 2]),
            3 => serve(arrivals, work, &mut [Lanes::default(); 3]),
            4 => serve(arrivals, work, &mut [Lanes::default(); 4]),
            5 => serve(arrivals, work, &mut [Lanes::default(); 5]),
            _ => serve(arrivals, work, &mut [Lanes::default(); LARGEST_POOL][..size]),
        }
        self.work += arrivals.len() * (6 + size / 2);
    }

    fn costs(&mut self) -> [f64; LANES] {
        widely_vectorised(
            #[inline(always)]
            || {
                for stage in 0..self.stages.len() {
                    self.pass(stage);
                }
            },
        );
        let objective = &self.routes.objective;
        if self.routes.is_bare_makespan() {
            // The ends of the last stage's other machines give a slope to the plateaus of the makespan.
            let last_pool = self.stages.last().map_or(1, |stage| self.routes.capacities[stage.0]);
            let ends = &self.arrivals[self.arrivals.len().saturating_sub(last_pool)..];
            return std::array::from_fn(|lane| {
                let ends = ends.iter().map(|keys| f64::from(keys[lane] >> self.order_bits));
                let (mean, last) = (ends.clone().sum::<f64>() / ends.len() as f64, ends.fold(0.0, f64::max));
                objective.makespan as f64 * (last + tuning::STAGE_SLOPE * (mean - last))
            });
        }
        self.work += 2 * LANES * self.arrivals.len();
        std::array::from_fn(|lane| {
            let mut bill = Bill::default();
            for (order, end) in self.arrivals.iter().map(|keys| self.order_and_time(keys[lane])) {
                bill.add(&self.routes.routes[order].charge, end + self.routes.routes[order].delivery());
            }
            bill.total(objective)
        })
    }

    fn line_up(&mut self, sequence: &[RouteId]) {
        self.arrivals.clear();
        for &order in sequence {
            self.arrivals.push(Lanes::splat(self.arrival(order)));
        }
    }
}

#[inline(always)]
fn serve(arrivals: &mut [Lanes<i32>], work: &[i32], pool: &mut [Lanes<i32>]) {
    let (size, count, order_mask) = (pool.len(), arrivals.len(), work.len() as i32 - 1);
    for place in 0..count {
        let (arrival, leaving) = (arrivals[place], pool[0]);
        let orders = arrival.map(|key| key & order_mask);
        let mut key = arrival.max(leaving.map(|key| key & !order_mask) + orders) + orders.look_up(work);
        for unit in 1..size {
            (pool[unit - 1], key) = (pool[unit].min(key), pool[unit].max(key));
        }
        pool[size - 1] = key;
        if place >= size {
            arrivals[place - size] = leaving;
        }
    }
    arrivals[count - size..].copy_from_slice(pool);
}

impl Timing for Stages<'_> {
    fn load(&mut self, sequence: &[RouteId], _: usize) -> f64 {
        self.line_up(sequence);
        self.costs()[0]
    }

    fn best_place(
        &mut self,
        sequence: &[RouteId],
        block: Range<usize>,
        places: Range<usize>,
        limit: f64,
    ) -> Option<Relocation> {
        self.line_up(sequence);
        for place in places.start.min(block.start)..(places.end - 1).max(block.start) + block.len() {
            let to = |lane: usize| (places.start + lane).min(places.end - 1);
            self.arrivals[place] = Lanes::from_fn(|lane| self.arrival(relocated(sequence, &block, to(lane), place)));
            self.work += LANES;
        }
        cheapest(block, places.zip(self.costs()), limit)
    }

    fn starts(&mut self, sequence: &[RouteId]) -> Vec<(Step, i32)> {
        self.line_up(sequence);
        let mut starts = Vec::new();
        for stage in 0..self.stages.len() {
            self.pass(stage);
            for (order, end) in self.arrivals.iter().map(|keys| self.order_and_time(keys[0])) {
                let step = self.routes.routes[order].steps.iter().find(|step| step.resource == self.stages[stage].0);
                starts.extend(step.map(|&step| (step, end - step.work)));
            }
        }
        starts
    }

    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}
