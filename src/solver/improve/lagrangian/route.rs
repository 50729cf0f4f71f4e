//! A chain's cheapest route through time and modes, by dynamic programming over the grid's steps.

use super::grid::{Grid, Slot};
use crate::solver::model::Model;
use crate::solver::support::Lists;
use crate::solver::support::vector::vectorised;

const IMPOSSIBLE: f32 = 1e30;

#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    pub mode: u32,
    pub slot: Slot,
}

/// What the objective charges for a step, beyond the orders' own terms.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rates {
    /// For each step by which a deadline is missed.
    pub violation: f32,
    /// For each step of an order's end.
    pub earliness: f32,
}

#[derive(Default)]
pub(super) struct Router {
    /// A row for each task: by start, the least cost of the tasks before it. Then one for the chain's end.
    costs: Vec<f32>,
    entries: Vec<f32>,
    exits: Vec<f32>,
    /// For each task of the chain, the modes that it tries.
    pub modes: Lists<u32>,
    /// The route found, last task first. Empty where the chain does not fit the grid.
    pub legs: Vec<Leg>,
}

#[inline(always)]
fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

impl Router {
    /// `charges` has, by resource and step, the price of one unit from step 0 until then.
    pub fn route(&mut self, model: &Model, grid: &Grid, tasks: &[u32], charges: &[Vec<f32>], rates: Rates) {
        vectorised(
            #[inline(always)]
            || self.fill(model, grid, tasks, charges, rates),
        );
        self.trace_back(grid, tasks, charges);
    }

    #[inline(always)]
    fn fill(&mut self, model: &Model, grid: &Grid, tasks: &[u32], charges: &[Vec<f32>], rates: Rates) {
        let (instance, length) = (model.instance, grid.length);
        self.costs.clear();
        self.costs.resize((tasks.len() + 1) * length, IMPOSSIBLE);
        self.costs[..length].fill(0.0);
        for (place, &task) in tasks.iter().enumerate() {
            let (before, after) = self.costs[place * length..][..2 * length].split_at_mut(length);
            let (limits, wait) = (&instance.tasks[task as usize], grid.waits[task as usize].min(length));
            let first = ((model.heads[task as usize] / grid.step) as usize).max(wait).min(length);
            before.copy_within(..length - wait, wait);
            before[..first].fill(IMPOSSIBLE);
            for &mode in &self.modes[place] {
                self.entries.clear();
                self.entries.extend_from_slice(before);
                self.entries.push(IMPOSSIBLE);
                self.exits.clear();
                self.exits.resize(length, 0.0);
                for claim in &grid.claims[mode as usize] {
                    let (charges, from) = (&charges[claim.resource], first.max(claim.lead).min(length));
                    self.entries[from..length]
                        .iter_mut()
                        .zip(&charges[from.saturating_sub(claim.lead)..])
                        .for_each(|(cost, charge)| *cost -= claim.amount * charge);
                    self.exits[first..]
                        .iter_mut()
                        .zip(&charges[first..])
                        .for_each(|(cost, charge)| *cost += claim.amount * charge);
                }
                let starts = &grid.starts[grid.shapes[mode as usize] as usize];
                for ((cost, &start), exit) in after[first..].iter_mut().zip(&starts[first..]).zip(&self.exits[first..])
                {
                    *cost = least(*cost, self.entries[usize::from(start)] + exit);
                }
            }
            let deadline = limits.end.latest.min(limits.start.latest + model.shortest[task as usize]) / grid.step;
            let late = after.iter_mut().skip(deadline.clamp(0, length as i64) as usize);
            late.zip(0..).for_each(|(cost, steps)| *cost += rates.violation * steps as f32);
            if let Some(order) = grid.finishes[task as usize] {
                let (order, objective) = (&instance.orders[order as usize], instance.objective);
                let (step, weight, due) = (grid.step as f32, order.weight as f32, order.due as f32);
                let tardy = weight * (objective.total_tardiness + objective.max_tardiness) as f32;
                let (once, flow) = (
                    weight * objective.tardy_orders as f32,
                    weight * objective.total_flow_time as f32 * step + rates.earliness,
                );
                for (cost, end) in after.iter_mut().zip(0i32..) {
                    let (end, lateness) = (end as f32, end as f32 * step - due);
                    *cost += flow * end + if lateness > 0.0 { once + tardy * lateness } else { 0.0 };
                }
            }
            let mut lowest = IMPOSSIBLE;
            for cost in &mut after[first..] {
                lowest = least(*cost, lowest);
                *cost = lowest;
            }
        }
    }

    fn trace_back(&mut self, grid: &Grid, tasks: &[u32], charges: &[Vec<f32>]) {
        let length = grid.length;
        self.legs.clear();
        // The next task's start, and the wait by which its row was shifted.
        let (mut until, mut wait) = (length - 1, 0);
        for (place, &task) in tasks.iter().enumerate().rev() {
            let (before, after) = self.costs[place * length..][..2 * length].split_at(length);
            let option = |mode: u32, end: usize| {
                let start = usize::from(grid.starts[grid.shapes[mode as usize] as usize][end]);
                let earlier = before.get(start).filter(|&&cost| cost < IMPOSSIBLE / 2.0)?;
                let claims = grid.claims[mode as usize].iter();
                let cost: f32 = claims
                    .map(|claim| {
                        claim.amount
                            * (charges[claim.resource][end] - charges[claim.resource][start.saturating_sub(claim.lead)])
                    })
                    .sum();
                Some((earlier + cost, Leg { mode, slot: Slot { start: start as u16, end: end as u16 } }))
            };
            let end = after[..until]
                .iter()
                .rposition(|&cost| cost > after[until])
                .map_or(0, |place| (place + 1).saturating_sub(wait));
            let best_at = |end: usize| {
                self.modes[place]
                    .iter()
                    .copied()
                    .filter_map(|mode| option(mode, end))
                    .min_by(|a, b| a.0.total_cmp(&b.0))
            };
            let Some((_, leg)) = (0..=end).rev().find_map(best_at) else { return self.legs.clear() };
            self.legs.push(leg);
            (until, wait) = (leg.slot.start.into(), grid.waits[task as usize].min(length));
        }
    }
}
