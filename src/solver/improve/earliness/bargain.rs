//! Settles which chains of tasks go when, which annealing is slow to do: they pass each other only one task at a time.
//!
//! As in [negotiation](crate::solver::improve::negotiation), each chain in turn takes its cheapest way through a grid of
//! time on which machines may be overdrawn, under prices and a growing fine. Here every task has a cost of its own.
//!
//! Invariant: the result is only a suggestion. It keeps the links, but tasks may overlap.

use crate::problem::instance::{Placement, Point, Time};
use crate::solver::control::Meter;
use crate::solver::improve::cooling::geometric;
use crate::solver::model::{Model, Usage};
use crate::solver::support::{IndexVec, Lists, Random};
use crate::solver::tuning;

pub(super) struct Bargain<'b> {
    model: &'b Model<'b>,
    usage: &'b Usage,
    /// They give the modes.
    runs: Vec<Placement>,
    /// Ticks in a slot.
    slot: Time,
    slots: usize,
    /// Of (task, the slots that it works, the slots that it waits afterwards).
    chains: Lists<(u32, usize, usize)>,
    /// By task and first slot, in the cost of one order for a slot.
    costs: IndexVec<u32, Vec<f32>>,
    starts: IndexVec<u32, Option<usize>>,
    /// By machine and slot.
    loads: IndexVec<u32, Vec<f32>>,
    prices: IndexVec<u32, Vec<f32>>,
    /// By place in a chain, and slot.
    least: Vec<Vec<f32>>,
    /// What a task is charged up to each slot.
    charges: Vec<f32>,
    passes: u32,
}

/// (ticks in a slot, slots), with room to spare beyond a makespan.
fn grid(model: &Model, makespan: Time) -> (Time, usize) {
    let slot = (model.typical_duration() / tuning::BARGAIN_SLOTS).round().max(1.0);
    (slot as Time, (1.1 * makespan as f64 / slot + 2.0 * tuning::BARGAIN_SLOTS) as usize)
}

impl<'b> Bargain<'b> {
    pub fn work(model: &Model, makespan: Time) -> f64 {
        3.0 * f64::from(tuning::BARGAIN_PASSES) * model.len() as f64 * grid(model, makespan).1 as f64
    }

    pub fn new(model: &'b Model<'b>, usage: &'b Usage, runs: Vec<Placement>, makespan: Time) -> Self {
        let (slot, slots) = grid(model, makespan);
        let in_slots = |ticks: Time| ((ticks + slot / 2) / slot) as usize;
        let next = |task: u32| match model.outgoing[task as usize] {
            [link] if model.incoming[link.to as usize].len() == 1 => Some(link),
            _ => None,
        };
        let is_first = |&task: &u32| model.incoming[task as usize].iter().all(|link| next(link.from).is_none());
        let entry = |task: u32| {
            let run = runs[task as usize];
            (task, in_slots(run.end - run.start), next(task).map_or(0, |link| in_slots(link.lag)))
        };
        let chain = |first| std::iter::successors(Some(first), |&task| Some(next(task)?.to)).map(entry);
        let chains: Lists<_> = (0..model.len() as u32).filter(is_first).map(chain).collect();
        let rows = IndexVec::filled(vec![0.0; slots], usage.capacities.len());
        Self {
            costs: runs.iter().zip(0..).map(|(&run, task)| own_costs(model, task, run, slot, slots)).collect(),
            starts: IndexVec::filled(None, runs.len()),
            loads: rows.clone(),
            prices: rows,
            least: vec![Vec::new(); chains.iter().map(<[_]>::len).max().unwrap_or(0)],
            charges: Vec::new(),
            passes: 0,
            model,
            usage,
            runs,
            slot,
            slots,
            chains,
        }
    }

    /// One pass over all chains. Gives the result after the last.
    pub fn pass(&mut self, random: &mut Random, meter: &mut Meter) -> Option<Vec<Placement>> {
        let passes = f64::from(tuning::BARGAIN_PASSES);
        let fine = geometric(tuning::BARGAIN_FINE, f64::from(self.passes) / passes) as f32;
        let mut chains: Vec<usize> = (0..self.chains.len()).collect();
        random.shuffle(&mut chains);
        for chain in chains {
            self.hold(chain, -1.0);
            self.route(chain, fine);
            self.hold(chain, 1.0);
            meter.spend(3 * self.slots * self.chains[chain].len());
        }
        let pace = tuning::BARGAIN_STIFFNESS + tuning::BARGAIN_PACE * fine;
        let spread = tuning::BARGAIN_SPREAD;
        for (prices, loads) in self.prices.iter_mut().zip(self.loads.iter()) {
            prices.iter_mut().zip(loads).for_each(|(price, load)| *price = (*price + pace * (load - 1.0)).max(0.0));
            self.charges.clone_from(prices);
            for (price, near) in prices[1..].iter_mut().zip(self.charges.windows(3)) {
                *price += spread * (near[0] + near[2] - 2.0 * near[1]);
            }
        }
        self.passes += 1;
        (f64::from(self.passes) >= passes).then(|| self.suggestion())
    }

    fn hold(&mut self, chain: usize, amount: f32) {
        for &(task, length, _) in &self.chains[chain] {
            let Some(start) = self.starts[task] else { continue };
            for held in &self.usage.uses[self.runs[task as usize].mode as usize] {
                self.loads[held.resource].iter_mut().skip(start).take(length).for_each(|load| *load += amount);
            }
        }
    }

    /// Backwards, each task's row has the least cost of the rest of the chain if that task starts at a slot or later. The
    /// last slot stands for all later ones, so every chain has a way.
    fn route(&mut self, chain: usize, fine: f32) {
        let (chain, last) = (&self.chains[chain], self.slots - 1);
        let stiffness = tuning::BARGAIN_STIFFNESS;
        for (place, &(task, length, wait)) in chain.iter().enumerate().rev() {
            self.charges.clear();
            self.charges.resize(self.slots + 1, 0.0);
            for held in &self.usage.uses[self.runs[task as usize].mode as usize] {
                let machine = self.prices[held.resource].iter().zip(&self.loads[held.resource]);
                for (charge, (price, &load)) in self.charges[1..].iter_mut().zip(machine) {
                    *charge += larger(price + stiffness * (load - 0.5), 0.0) + if load > 0.0 { fine } else { 0.0 };
                }
            }
            let mut sum = 0.0;
            for charge in &mut self.charges {
                sum += *charge;
                *charge = sum;
            }
            let (own, later) = self.least.split_at_mut(place + 1);
            let own = &mut own[place];
            own.clone_from(&self.costs[task]);
            add_ahead(own, &self.charges, length);
            own.iter_mut().zip(&self.charges).for_each(|(cost, charge)| *cost -= charge);
            if place + 1 < chain.len() {
                add_ahead(own, &later[0], length + wait);
            }
            let mut least = f32::INFINITY;
            for cost in own.iter_mut().rev() {
                least = if *cost < least { *cost } else { least };
                *cost = least;
            }
        }
        let mut ready = 0;
        for (&(task, length, wait), least) in chain.iter().zip(&self.least) {
            let start = ready + least[ready..].partition_point(|&cost| cost <= least[ready]).saturating_sub(1);
            (self.starts[task], ready) = (Some(start), (start + length + wait).min(last));
        }
    }

    fn suggestion(&self) -> Vec<Placement> {
        let mut runs = self.runs.clone();
        for &task in &self.model.topological {
            let (own, index) = (runs[task as usize], task as usize);
            let links = self.model.incoming[index].iter();
            let ready = links.map(|link| runs[link.from as usize].at(Point::End) + link.lag);
            let start =
                ready.fold(self.starts[task].unwrap_or(0) as Time * self.slot, Time::max).max(self.model.heads[index]);
            runs[index] = Placement { start, end: start + own.end - own.start, ..own };
        }
        runs
    }
}

#[inline]
fn larger(first: f32, second: f32) -> f32 {
    if first > second { first } else { second }
}

/// Adds to each cost the term so many slots ahead, or the last one.
fn add_ahead(costs: &mut [f32], terms: &[f32], ahead: usize) {
    let (last, terms) = (terms[terms.len() - 1], &terms[ahead.min(terms.len())..]);
    costs.iter_mut().zip(terms).for_each(|(cost, term)| *cost += term);
    costs.iter_mut().skip(terms.len()).for_each(|cost| *cost += last);
}

/// What a task adds to the objective at each slot: its shift, and its order's costs where it is the first or the last.
fn own_costs(model: &Model, task: u32, run: Placement, slot: Time, slots: usize) -> Vec<f32> {
    let (instance, index) = (model.instance, task as usize);
    let order = instance.tasks[index].order;
    let is_first = model.incoming[index].iter().all(|link| instance.tasks[link.from as usize].order != order);
    let (is_last, unit) = (!model.is_followed(index, true), super::cost_of_a_tick(model) * slot as f64);
    let cost = |start: Time| {
        let run = Placement { start, end: start + run.end - run.start, ..run };
        let of_order = order.map_or(0, |order| {
            let lead = instance.objective.total_lead_time * instance.orders[order as usize].weight;
            i64::from(is_last) * instance.order_cost(order, 0, run.end) - i64::from(is_first) * lead * start
        });
        instance.task_cost(task, run) as f64 + of_order as f64
    };
    let (head, latest) = (model.heads[index], instance.horizon - (run.end - run.start));
    let (first, base) = (((head / slot) as usize).min(slots - 1), cost(run.start));
    let relative = |at: usize| {
        let slots_too_late = (at as Time - latest / slot).max(0);
        ((cost((at as Time * slot).min(latest)) - base) / unit) as f32 + slots_too_late as f32
    };
    (0..slots).map(|at| if at < first { f32::INFINITY } else { relative(at) }).collect()
}
