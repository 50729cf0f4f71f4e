//! Chooses modes and starts together, for projects with shared capacities and budgets.
//!
//! It aims at a length and a cost that would beat the incumbent, and lets a [`Sketch`] of that length break limits at a
//! price until it breaks none. Each task in turn draws a mode and a start by their cost, as in a heat bath; the fines are
//! those of Morris's breakout method (1993), and the prices are Lagrange's multipliers.
//!
//! Invariant: only what list scheduling makes of a sketch, or a sketch that the verifier accepts, is offered. So a grid
//! that rounds lengths costs quality, but never truth.

mod grid;
mod sketch;
#[cfg(test)]
mod tests;

use grid::{Grid, cell_for, cells};
use sketch::Sketch;

use crate::problem::instance::Time;
use crate::solver::Hint;
use crate::solver::construct::{least_late, serial};
use crate::solver::control::{Meter, NO_SCHEDULE, Search, Status};
use crate::solver::model::{Feature, Model, Usage};
use crate::solver::support::{Random, TypedIndex};
use crate::solver::tuning;

/// Of all scarce resources together.
const MOST_CELLS: f64 = 2e6;
/// Amounts up to here add up exactly in 24 bits.
const WIDEST: usize = 1 << 16;

pub(in crate::solver) struct ModeSearch<'a> {
    model: &'a Model<'a>,
    usage: &'a Usage,
    sketch: Sketch,
    random: Random,
    /// The incumbent's objective when the aim was set, and the sweeps since then.
    aimed_below: Option<i64>,
    sweeps: usize,
    /// The sketch is next made a schedule after this much work.
    next_listing: u64,
    /// The makespan to aim at while there is no schedule. It grows with each aim.
    first_length: Time,
}

impl<'a> ModeSearch<'a> {
    /// Machines are left to the searches that sequence them, and materials that come and go to those that follow levels.
    pub fn applies(model: &Model, usage: &Usage) -> bool {
        use Feature::*;
        let (instance, weights) = (model.instance, model.instance.objective);
        let known =
            [Modes, OversizedModes, Materials, CapacitySteps, Deadlines, GeneralLinks, Cycles, OrderCosts, ModeCosts];
        let machines = usage.capacities.iter().filter(|&&capacity| capacity <= 1).count();
        // Without budgets or costs there are other searches, which it was seen to beat only on such projects.
        let is_small_project = model.len() <= tuning::LARGEST_FLAWLESS_SKETCH
            && !model.traits.has_cycles
            && usage.uses.items().iter().any(|held| held.amount > 1);
        model.traits.has_modes
            && (model.traits.is_plant() || is_small_project)
            && model.traits.uses_only(&known)
            && !weights.counts_lateness()
            && weights.total_flow_time == 0
            && 2 * machines <= usage.capacities.len()
            && usage.widest() <= WIDEST
            && instance.plant.flows.items().iter().all(|flow| flow.given == 0)
            && instance.plant.materials.iter().flat_map(|material| &material.supplies).all(|supply| supply.0 == 0)
    }

    pub fn new(model: &'a Model<'a>, usage: &'a Usage, mut random: Random, meter: &mut Meter) -> Option<Self> {
        let best = meter.coordinator.best().map(|best| best.placements.clone());
        let start = best.or_else(|| meter.uninterrupted(|meter| least_late(model, meter)))?;
        let first_length = start.iter().map(|run| run.end).max()?;
        if (first_length / cell_for(model).0) as f64 * usage.capacities.len().max(1) as f64 > MOST_CELLS {
            return None;
        }
        meter.spend(100 * model.instance.modes.len() + 30 * model.instance.links.len());
        let sketch = Sketch::new(Grid::new(model, usage)?, &start, &mut random);
        Some(Self { model, usage, sketch, random, aimed_below: None, sweeps: 0, next_listing: 0, first_length })
    }

    /// Whether a sketch without any fault is both likely to come and sure to be a schedule.
    fn is_sharp(&self) -> bool {
        self.sketch.grid.is_exact && self.model.len() <= tuning::LARGEST_FLAWLESS_SKETCH
    }

    fn aim(&mut self, meter: &mut Meter) {
        let (model, instance, ticks) = (self.model, self.model.instance, self.sketch.grid.ticks);
        let (weights, best) = (instance.objective, meter.coordinator.best());
        let (objective, makespan) =
            best.map_or((NO_SCHEDULE, self.first_length), |best| (best.objective, best.makespan));
        let mut ambition =
            if self.is_sharp() { 0.0 } else { tuning::MODE_AMBITION * (1.3 * self.random.fraction() - 0.3) };
        let mut length = cells(makespan - 1, ticks);
        let mut cost = i64::MAX / 4;
        if weights.total_cost > 0 || objective == NO_SCHEDULE {
            // A longer schedule may be the cheaper or the possible one.
            let spread = (self.random.exponential() * (1.0 + tuning::LENGTH_SPREAD * f64::from(length))) as i32;
            length += if weights.makespan == 0 || self.random.chance(0.5) { 1 + spread } else { -spread };
        } else {
            (length, ambition) = (length - (ambition * f64::from(length)) as i32, 0.0);
        }
        let grid = &self.sketch.grid;
        let shortest = |ways: &std::ops::Range<u32>| {
            ways.clone().map(|way| grid.ways[way].first_start + grid.ways[way].cells).min()
        };
        let longest_task = grid.ways_of.iter().filter_map(shortest).fold(1, i32::max);
        let last_end = instance.tasks.iter().map(|task| task.end.latest.min(instance.horizon)).fold(0, Time::max);
        let widest = (2.0 * MOST_CELLS) as i32 / self.usage.capacities.len().max(1) as i32;
        length = length.min(cells(last_end, ticks)).min(widest).max(longest_task);
        if weights.total_cost > 0 && objective != NO_SCHEDULE {
            let makespan = (Time::from(length) * ticks).min(instance.horizon);
            let left = (objective - 1 - model.makespan_cost(makespan)).div_euclid(weights.total_cost);
            // Costs are mostly so fine that a step of 1 would take for ever.
            ambition +=
                tuning::MODE_AMBITION * self.random.fraction() * self.random.fraction() * self.random.fraction();
            cost = left - instance.plant.fact_terms.total_cost - (ambition * left.max(0) as f64) as i64;
        }
        if self.aimed_below == Some(objective) {
            self.sketch.lower_prices();
        }
        self.sketch.aim(model, self.usage, length, cost);
        self.first_length = (self.first_length + self.first_length / 8 + 1).min(last_end);
        (self.aimed_below, self.sweeps) = (Some(objective), 0);
        meter.spend(60 * model.len() + self.usage.capacities.len() * length as usize);
    }

    /// Offers what list scheduling makes of the sketch's modes and order, and the sketch itself where it has no fault.
    fn publish(&mut self, is_flawless: bool, meter: &mut Meter) {
        let (model, before, sketched) = (self.model, meter.spent(), self.sketch.placements(self.model));
        let list = model.list_by(|task| sketched[task].start);
        let wish = |task: usize| Some(Hint { start: 0, mode: Some(sketched[task].mode) });
        let listed = serial(model, &list, wish, meter);
        meter.spend(150 * model.len());
        let weighs_cost = model.instance.objective.total_cost > 0;
        let could_win = |end: Time| weighs_cost || model.makespan_cost(end) < meter.coordinator.objective();
        for placements in listed.into_iter().chain(is_flawless.then_some(sketched)) {
            let ends = placements.iter().zip(0u32..).filter(|it| model.instance.tasks[it.1.index()].order.is_some());
            if could_win(ends.map(|(run, _)| run.end).fold(0, Time::max)) {
                meter.offer_if_feasible(placements);
            }
        }
        let pause = if self.is_sharp() { tuning::SHARP_LISTING_PAUSE } else { tuning::LISTING_PAUSE };
        self.next_listing = meter.spent() + pause * (meter.spent() - before);
    }
}

impl Search for ModeSearch<'_> {
    fn run(&mut self, meter: &mut Meter) -> Status {
        let patience = tuning::SWEEPS_PER_AIM.min(tuning::SWEEPS_PER_AIM_AND_TASK * self.model.len());
        while !meter.should_pause() {
            let objective = meter.coordinator.objective();
            let has_one_aim = self.is_sharp() && self.model.traits.is_makespan && objective != NO_SCHEDULE;
            if self.aimed_below != Some(objective) || !has_one_aim && self.sweeps >= patience {
                self.aim(meter);
            }
            let Some(verdict) = self.sketch.sweep(&mut self.random, meter) else { break };
            if verdict.keeps_all || verdict.keeps_materials && meter.spent() >= self.next_listing {
                self.publish(verdict.keeps_all, meter);
            }
            self.sweeps = if verdict.keeps_all { patience } else { self.sweeps + 1 };
        }
        Status::Paused
    }
}
