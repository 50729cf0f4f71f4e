//! Every task's place, overlaps allowed, and the ledgers that those places add up to.

use std::ops::Range;

use super::axis::Axis;
use super::books::Books;
use super::ledger::{Rates, Repricing};
use super::oven::Member;
use super::route::{Leg, Router, Stop, Tariff};
use crate::problem::instance::{Extras, Handover, NEVER, Objective, Placement, Time};
use crate::solver::control::Meter;
use crate::solver::model::{Model, Usage, Use};
use crate::solver::support::{Lists, Random, ln};
use crate::solver::tuning;

/// Each route reads the noise from one of this many offsets.
const NOISE_OFFSETS: usize = 4096;

pub(super) struct Timetable<'a> {
    model: &'a Model<'a>,
    usage: &'a Usage,
    axis: Axis,
    books: Books<'a>,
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
    modes: Vec<u32>,
    /// By their `to` task; empty where there are none.
    handovers: Vec<Option<Handover>>,
    scratch: Vec<f32>,
    /// Gumbel noise: the cheapest route under it is drawn by Boltzmann's rule.
    noise: Vec<f32>,
}

impl<'a> Timetable<'a> {
    pub fn new(model: &'a Model<'a>, usage: &'a Usage, axis: Axis, start: &[Placement], random: &mut Random) -> Self {
        let (instance, tick) = (model.instance, model.cost_of_a_tick());
        let mut handovers = vec![None; if instance.plant.handovers.is_empty() { 0 } else { model.len() }];
        instance.plant.handovers.iter().for_each(|&handover| handovers[handover.to as usize] = Some(handover));
        let chain =
            |first: usize| std::iter::successors(Some(first), |&task| Some(model.outgoing[task].first()?.to as usize));
        let leg = |(run, task): (&Placement, u32)| {
            let release =
                instance.plant.followers.get(task).map_or(run.end, |next| start[next as usize].start.max(run.end));
            Leg {
                mode: run.mode,
                slots: axis.slot_from(run.start)..axis.slot_from(run.end),
                release: axis.slot_from(release),
                load: None,
            }
        };
        let noise = |_| (tuning::ROUTE_NOISE * tick * ln(random.exponential().max(1e-9))) as f32;
        let mut timetable = Self {
            model,
            usage,
            books: Books::new(model, usage, &axis),
            chains: (0..model.len()).filter(|&task| model.incoming[task].is_empty()).map(chain).collect(),
            legs: start.iter().zip(0..).map(leg).collect(),
            first_starts: model.heads.iter().map(|&head| axis.slot_from(head)).collect(),
            last_end: 0,
            tick,
            router: Router::default(),
            stops: Vec::new(),
            modes: Vec::new(),
            handovers,
            scratch: Vec::new(),
            noise: (0..axis.len() + 2 * NOISE_OFFSETS).map(noise).collect(),
            axis,
        };
        // In the order of time, each task joins the end of its machine's sequence.
        model.by_start(start).into_iter().for_each(|task| timetable.book(task as usize, 1, Rates::default()));
        timetable
    }

    /// A sign of -1 takes a task off.
    fn book(&mut self, task: usize, sign: i64, rates: Rates) {
        let Leg { mode, ref slots, load, .. } = self.legs[task].clone();
        for (held, slots) in self.holds(task) {
            let is_oven = self.books.stations[held.resource as usize].oven.is_some();
            match (is_oven, sign > 0) {
                (false, true) => self.books.enter((task, mode), held, slots, rates),
                (false, false) => self.books.leave((task, mode), held, slots, rates),
                (true, true) => {
                    let member = Member { task, mode, amount: held.amount.into(), room: self.room(task) };
                    self.legs[task].load = Some(self.books.load(held.resource, load, member, slots, rates));
                }
                (true, false) => self.books.unload((task, mode), held.resource, load.unwrap_or(0), &self.axis, rates),
            }
            self.follow_load(held, self.legs[task].load);
        }
        for &flow in self.model.instance.plant.flows.get(mode) {
            self.books.stocks[flow.material as usize].book(flow, slots, sign);
        }
    }

    /// Where a load may take a task. One that holds or touches anything else stays where it is.
    fn room(&self, task: usize) -> Option<Range<usize>> {
        let (model, instance, Leg { mode, slots, .. }) = (self.model, self.model.instance, &self.legs[task]);
        let (before, after) = (model.incoming[task].first(), model.outgoing[task].first());
        let oven = instance.oven_of(*mode).map(|oven| &instance.resources[oven as usize]);
        let blocks = |task: u32| {
            instance
                .demands_of(self.legs[task as usize].mode)
                .iter()
                .any(|own| instance.resources[own.resource as usize].blocking)
        };
        let limits = &instance.tasks[task];
        if instance.demands_of(*mode).len() > 1
            || !instance.plant.flows.get(*mode).is_empty()
            || oven.is_some_and(|own| own.setups.is_some())
            || limits.start.latest < NEVER
        {
            return None;
        }
        let ready =
            before.map_or(0, |link| self.axis.end_tick(self.legs[link.from as usize].slots.end) + self.lag(task));
        let first = self.axis.slot_from(ready).max(self.first_starts[task]).min(slots.start);
        // The last task of an order would cost more by ending later.
        let needed = after
            .map(|link| self.axis.start_tick(self.legs[link.to as usize].slots.start) - self.lag(link.to as usize));
        let last = needed.map_or(0, |tick| self.axis.slot_from(tick.min(limits.end.latest))).max(slots.end);
        (!before.is_some_and(|link| blocks(link.from))).then_some(first..last)
    }

    /// The members of a load go where it has gone, as far as they are free to.
    fn follow_load(&mut self, held: Use, load: Option<usize>) {
        let Some((oven, load)) = self.books.stations[held.resource as usize].oven.as_ref().zip(load) else { return };
        let load = &oven.loads[load];
        for member in load.members.iter().filter(|member| self.usage.uses[member.mode as usize].len() == 1) {
            if self.model.instance.plant.flows.get(member.mode).is_empty() {
                self.legs[member.task].slots = load.slots.clone();
            }
        }
    }

    fn holds(&self, task: usize) -> impl Iterator<Item = (Use, Range<usize>)> + use<'a> {
        let (Leg { mode, slots, release, .. }, usage, instance) =
            (self.legs[task].clone(), self.usage, self.model.instance);
        let blocks = |held: Use| instance.resources[usage.origins[held.resource as usize].0].blocking;
        usage.uses[mode as usize]
            .iter()
            .map(move |&held| (held, slots.start..if blocks(held) { release } else { slots.end }))
    }

    /// Whether it was in a conflict at the last repricing.
    pub fn is_contested(&self, chain: usize) -> bool {
        self.chains[chain].iter().any(|&task| {
            let Leg { mode, ref slots, .. } = self.legs[task];
            let mut flows = self.model.instance.plant.flows.get(mode).iter();
            self.holds(task).any(|(held, slots)| self.books.is_contested((task, mode), held, slots))
                || flows.any(|&flow| self.books.stocks[flow.material as usize].is_contested(flow, slots))
        })
    }

    /// The ticks between a task and the one before it. Those of a move or of lots are taken for the present modes.
    fn lag(&self, task: usize) -> Time {
        let Some(link) = self.model.incoming[task].first() else { return 0 };
        let Some(handover) = self.handovers.get(task).copied().flatten() else { return link.lag };
        let (&Leg { mode, ref slots, .. }, instance) = (&self.legs[link.from as usize], self.model.instance);
        let from = Placement { start: self.axis.start_tick(slots.start), end: self.axis.end_tick(slots.end), mode };
        handover.window(instance, from, self.legs[task].mode).earliest - from.end
    }

    /// Of a task that has so many, on average.
    pub fn modes_routed(modes: usize) -> usize {
        if modes <= tuning::MODES_ROUTED + 1 { modes } else { tuning::MODES_ROUTED.max(modes.isqrt()) }
    }

    /// Adds the modes that a task tries: its own, and of many only a sample. All keep what the order has agreed on.
    fn add_modes(&mut self, task: usize, random: &mut Random) -> Range<usize> {
        let (instance, own, first) = (self.model.instance, self.legs[task].mode, self.modes.len());
        let (modes, said) = (instance.tasks[task].modes.clone(), |mode: u32| instance.plant.agreements.get(mode));
        let share = (Self::modes_routed(modes.len()) - 1) as f64 / (modes.len() - 1).max(1) as f64;
        self.modes.extend(
            modes.filter(|&mode| mode == own || (share >= 1.0 || random.chance(share)) && said(mode) == said(own)),
        );
        first..self.modes.len()
    }

    /// Gives a chain its cheapest route on which no task ends more than `reach` slots from where it does.
    pub fn reroute(&mut self, chain: usize, reach: usize, rates: Rates, random: &mut Random, meter: &mut Meter) {
        let (model, instance) = (self.model, self.model.instance);
        self.stops.clear();
        self.modes.clear();
        for place in 0..self.chains[chain].len() {
            let task = self.chains[chain][place];
            let (end, first_start) = (self.legs[task].slots.end, self.first_starts[task]);
            let ends = end.saturating_sub(reach).max(first_start.min(end))..(end + reach).min(self.axis.len()) + 1;
            let modes = self.add_modes(task, random);
            meter.spend(Self::work(ends.len(), modes.len()) * if model.traits.is_plant() { 2 } else { 1 });
            let follows_instant =
                model.incoming[task].first().is_some_and(|link| model.shortest[link.from as usize] == 0);
            let mut held = self.modes[modes.clone()].iter().flat_map(|&mode| instance.demands_of(mode));
            let may_block = instance.plant.followers.get(task as u32).is_some()
                && held.any(|demand| instance.resources[demand.resource as usize].blocking);
            self.stops.push(Stop { task, lag: self.lag(task), follows_instant, first_start, ends, may_block, modes });
        }
        for place in (1..self.stops.len()).rev() {
            if self.stops[place - 1].may_block {
                self.stops[place - 1].ends.end = self.stops[place].ends.end.max(self.stops[place - 1].ends.end);
            }
        }
        self.price_lateness();
        (0..self.stops.len()).for_each(|place| self.book(self.stops[place].task, -1, rates));
        let tariff = Tariff {
            model,
            usage: self.usage,
            axis: &self.axis,
            books: &self.books,
            modes: &self.modes,
            rates,
            penalty: (tuning::VIOLATION_PENALTY * self.tick) as f32 + 4.0 * rates.fine,
            lateness: &self.scratch,
            noise: &self.noise[random.below(NOISE_OFFSETS)..],
        };
        if self.router.route(&tariff, &self.stops).is_some() {
            self.stops.iter().rev().zip(&self.router.legs).for_each(|(stop, leg)| self.legs[stop.task] = leg.clone());
        }
        (0..self.stops.len()).for_each(|place| self.book(self.stops[place].task, 1, rates));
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
        let earliness_weight = instance.tasks[last.task].order.map_or(0, |order| instance.earliness_weight(order));
        let early =
            if order.due < NEVER { earliness_weight as f32 * instance.objective.total_earliness as f32 } else { 0.0 };
        let flow = weighted(total_flow_time) + (tuning::LAGRANGIAN_EARLINESS * self.tick) as f32;
        let (last_end, lengthening) = (self.last_end as f32, (tuning::MAKESPAN_SHARE * makespan as f64) as f32);
        self.scratch.extend(self.axis.end_ticks()[last.ends.clone()].iter().map(|&end| {
            flow * end
                + lengthening * (end - last_end).max(0.0)
                + if end > due { once + tardy * (end - due) } else { early * (due - end) }
        }));
    }

    /// Moves all prices by one step, and says whether nothing is overdrawn.
    pub fn reprice(&mut self, repricing: Repricing, typical_duration: f64, meter: &mut Meter) -> bool {
        let last_slot = self.legs.iter().map(|leg| leg.slots.end).max().unwrap_or(0);
        self.last_end = self.axis.end_tick(last_slot.saturating_sub(typical_duration as usize));
        meter.spend(self.books.ledgers.len() * self.axis.len() + 4 * self.legs.len());
        self.books.reprice(repricing)
    }

    pub fn extras(&self) -> Extras {
        Extras { changeovers: self.books.changeovers(&self.axis), ..Extras::default() }
    }

    /// They keep the links and the calendars, but may overlap.
    pub fn placements(&self) -> Vec<Placement> {
        let (model, mut placements) = (self.model, vec![Placement::default(); self.legs.len()]);
        for &task in self.chains.items() {
            let Leg { mode, slots, .. } = self.legs[task].clone();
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
