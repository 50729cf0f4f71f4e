//! Every task's place, overlaps allowed, and the ledgers that those places add up to.

use super::axis::Axis;
use super::ledger::{Ledger, Rates};
use super::route::{Leg, Router, Stop, Tariff};
use crate::problem::instance::{Objective, Placement, Time};
use crate::solver::control::Meter;
use crate::solver::model::{Model, Usage};
use crate::solver::support::{Lists, Random, ln};
use crate::solver::tuning;

/// Each route reads the noise from one of this many offsets.
const NOISE_OFFSETS: usize = 4096;

pub(super) struct Timetable<'a> {
    model: &'a Model<'a>,
    usage: &'a Usage,
    axis: Axis,
    ledgers: Vec<Ledger<'a>>,
    pub chains: Lists<usize>,
    /// By task.
    legs: Vec<Leg>,
    first_starts: Vec<usize>,
    /// From about here on, a later end lengthens the whole schedule.
    last_end: Time,
    /// The cost of one order ending a tick later.
    tick: f64,
    router: Router,
    stops: Vec<Stop>,
    scratch: Vec<f32>,
    /// Gumbel noise: the cheapest route under it is drawn by Boltzmann's rule.
    noise: Vec<f32>,
}

impl<'a> Timetable<'a> {
    pub fn new(model: &'a Model<'a>, usage: &'a Usage, axis: Axis, start: &[Placement], random: &mut Random) -> Self {
        let (instance, tick) = (model.instance, model.cost_of_a_tick());
        let families = instance.tasks.iter().map(|task| task.family.wrapping_add(1)).max().unwrap_or(0);
        let ledger =
            |&(resource, divisor): &(usize, i64)| Ledger::new(&instance.resources[resource], divisor, families, &axis);
        let chain =
            |first: usize| std::iter::successors(Some(first), |&task| Some(model.outgoing[task].first()?.to as usize));
        let leg = |run: &Placement| Leg { mode: run.mode, slots: axis.slot_from(run.start)..axis.slot_from(run.end) };
        let noise = |_| (tuning::ROUTE_NOISE * tick * ln(random.exponential().max(1e-9))) as f32;
        let mut timetable = Self {
            model,
            usage,
            ledgers: usage.origins.iter().map(ledger).collect(),
            chains: (0..model.len()).filter(|&task| model.incoming[task].is_empty()).map(chain).collect(),
            legs: start.iter().map(leg).collect(),
            first_starts: model.heads.iter().map(|&head| axis.slot_from(head)).collect(),
            last_end: 0,
            tick,
            router: Router::default(),
            stops: Vec::new(),
            scratch: Vec::new(),
            noise: (0..axis.len() + 2 * NOISE_OFFSETS).map(noise).collect(),
            axis,
        };
        // In the order of time, each task joins the end of its machine's sequence.
        model.by_start(start).into_iter().for_each(|task| timetable.hold(task as usize, 1.0));
        timetable
    }

    fn hold(&mut self, task: usize, sign: f32) {
        let (leg, family) = (&self.legs[task], self.model.instance.tasks[task].family);
        for held in &self.usage.uses[leg.mode as usize] {
            self.ledgers[held.resource as usize].hold(leg.slots.clone(), sign * held.amount as f32, family);
        }
    }

    /// Gives a chain its cheapest route on which no task ends more than `reach` slots from where it does.
    pub fn reroute(&mut self, chain: usize, reach: usize, rates: Rates, random: &mut Random, meter: &mut Meter) {
        let model = self.model;
        self.stops.clear();
        for &task in &self.chains[chain] {
            let (end, first_start) = (self.legs[task].slots.end, self.first_starts[task]);
            let ends = end.saturating_sub(reach).max(first_start.min(end))..(end + reach).min(self.axis.len()) + 1;
            meter.spend(Self::work(ends.len(), model.instance.tasks[task].modes.len()));
            let link = model.incoming[task].first();
            let follows_instant = link.is_some_and(|link| model.shortest[link.from as usize] == 0);
            self.stops.push(Stop { task, lag: link.map_or(0, |link| link.lag), follows_instant, first_start, ends });
        }
        self.price_lateness();
        (0..self.stops.len()).for_each(|place| self.hold(self.stops[place].task, -1.0));
        let tariff = Tariff {
            model,
            usage: self.usage,
            axis: &self.axis,
            ledgers: &self.ledgers,
            rates,
            penalty: (tuning::VIOLATION_PENALTY * self.tick) as f32 + 4.0 * rates.fine,
            lateness: &self.scratch,
            noise: &self.noise[random.below(NOISE_OFFSETS)..],
        };
        if self.router.route(&tariff, &self.stops) {
            self.stops.iter().rev().zip(&self.router.legs).for_each(|(stop, leg)| self.legs[stop.task] = leg.clone());
        }
        (0..self.stops.len()).for_each(|place| self.hold(self.stops[place].task, 1.0));
    }

    /// The work of routing one task over this many ends.
    pub fn work(ends: usize, modes: usize) -> usize {
        (ends.saturating_mul(5) / 2 + 150).saturating_mul(modes)
    }

    /// What the chain's order pays for each end of its last stop, left in `scratch`.
    fn price_lateness(&mut self) {
        let instance = self.model.instance;
        self.scratch.clear();
        let Some(last) = self.stops.last() else { return };
        let Some(order) = instance.tasks[last.task].order.map(|order| &instance.orders[order as usize]) else { return };
        let Objective { makespan, total_tardiness, tardy_orders, max_tardiness, total_flow_time, .. } =
            instance.objective;
        let weighted = |term: i64| order.weight as f32 * term as f32;
        let (tardy, once, due) = (weighted(total_tardiness + max_tardiness), weighted(tardy_orders), order.due as f32);
        let flow = weighted(total_flow_time) + (tuning::LAGRANGIAN_EARLINESS * self.tick) as f32;
        let (last_end, lengthening) = (self.last_end as f32, (tuning::MAKESPAN_SHARE * makespan as f64) as f32);
        self.scratch.extend(self.axis.end_ticks()[last.ends.clone()].iter().map(|&end| {
            flow * end
                + lengthening * (end - last_end).max(0.0)
                + if end > due { once + tardy * (end - due) } else { 0.0 }
        }));
    }

    /// Moves all prices by one step, and says whether nothing is overdrawn.
    pub fn reprice(&mut self, pace: f32, typical_duration: f64, meter: &mut Meter) -> bool {
        let last_slot = self.legs.iter().map(|leg| leg.slots.end).max().unwrap_or(0);
        self.last_end = self.axis.end_tick(last_slot.saturating_sub(typical_duration as usize));
        meter.spend(self.ledgers.len() * self.axis.len() + 4 * self.legs.len());
        self.ledgers.iter_mut().fold(true, |fits, ledger| ledger.reprice(pace, &mut self.scratch) & fits)
    }

    /// They keep the links and the calendars, but may overlap.
    pub fn placements(&self) -> Vec<Placement> {
        let (model, mut placements) = (self.model, vec![Placement::default(); self.legs.len()]);
        for &task in self.chains.items() {
            let Leg { mode, slots } = self.legs[task].clone();
            let (start, end) = if slots.is_empty() {
                let after =
                    model.incoming[task].first().map_or(0, |link| placements[link.from as usize].end + link.lag);
                (after.max(model.heads[task]), after.max(model.heads[task]))
            } else {
                (self.axis.start_tick(slots.start), self.axis.end_tick(slots.end))
            };
            placements[task] = Placement { start, end, mode };
        }
        placements
    }
}
