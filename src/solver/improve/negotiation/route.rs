//! An order's cheapest route through slots and modes, by dynamic programming along its chain.
//!
//! It does not see setups between the order's own tasks. Where an order returns to a machine with another family, the
//! repair makes room for those.

use std::ops::Range;

use super::axis::{Axis, IMPOSSIBLE};
use super::ledger::{Ledger, Rates};
use crate::problem::instance::{NEVER, Time};
use crate::solver::model::{Model, Usage};
use crate::solver::support::vector::widely_vectorised;

/// A task's place.
#[derive(Clone, Debug, Default)]
pub(super) struct Leg {
    pub mode: u32,
    pub slots: Range<usize>,
}

/// One task of the chain to be routed.
pub(super) struct Stop {
    pub task: usize,
    /// The ticks that it must wait after the one before it.
    pub lag: Time,
    /// Whether the one before may take no time. It then counts as lying at the start of its slot, after any break.
    pub follows_instant: bool,
    pub first_start: usize,
    /// The ends that are tried.
    pub ends: Range<usize>,
}

/// All that a route pays for.
pub(super) struct Tariff<'t> {
    pub model: &'t Model<'t>,
    pub usage: &'t Usage,
    pub axis: &'t Axis,
    pub ledgers: &'t [Ledger<'t>],
    pub rates: Rates,
    /// For each tick past a hard limit.
    pub penalty: f32,
    /// What the order pays for each end of its last task that is tried.
    pub lateness: &'t [f32],
    /// Added to the cost of each task's ends, so that equal routes take turns.
    pub noise: &'t [f32],
}

#[derive(Default)]
pub(super) struct Router {
    /// For each stop and each of its modes, by end: the cost of the chain so far.
    costs: Vec<f32>,
    /// For each stop, by end: the least of those for this or an earlier end.
    least: Vec<f32>,
    /// By start: the cost of the chain before the stop in hand; and the charges up to there.
    entries: Vec<f32>,
    sums: Vec<f32>,
    /// The route found, last task first.
    pub legs: Vec<Leg>,
}

#[inline(always)]
fn lower(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

impl Router {
    /// Says whether the chain has a route within its stops' ends.
    pub fn route(&mut self, tariff: &Tariff, stops: &[Stop]) -> bool {
        self.costs.clear();
        self.least.clear();
        widely_vectorised(
            #[inline(always)]
            || {
                for place in 0..stops.len() {
                    self.fill(tariff, stops, place);
                }
            },
        );
        self.trace_back(tariff, stops)
    }

    /// The last end of the stop before with which this one may start at a slot.
    fn last_end(axis: &Axis, stop: &Stop, start: usize) -> Option<usize> {
        let until = axis.start_tick(start) - stop.lag;
        match stop.lag {
            0 => Some(start),
            _ if stop.follows_instant => axis.slot_from(until + 1).checked_sub(1),
            _ => (until >= 0).then(|| axis.slot_from(until)),
        }
    }

    #[inline(always)]
    fn enter(&mut self, axis: &Axis, (before, stop): (Option<&Stop>, &Stop), starts: Range<usize>) {
        self.entries.clear();
        self.entries.resize(stop.first_start.clamp(starts.start, starts.end) - starts.start, IMPOSSIBLE);
        let first = starts.start + self.entries.len();
        let Some(before) = before else { return self.entries.resize(starts.len(), 0.0) };
        let least = &self.least[self.least.len() - before.ends.len()..];
        if stop.lag > 0 {
            let place = |start: usize| Self::last_end(axis, stop, start)?.checked_sub(before.ends.start);
            let cost = |start: usize| place(start).map_or(IMPOSSIBLE, |place| least[place.min(least.len() - 1)]);
            return self.entries.extend((first..starts.end).map(cost));
        }
        let [from, until] = [before.ends.start, before.ends.end].map(|end| end.clamp(first, starts.end));
        self.entries.resize(from - starts.start, IMPOSSIBLE);
        self.entries.extend_from_slice(
            least.get(from.wrapping_sub(before.ends.start)..until.wrapping_sub(before.ends.start)).unwrap_or(&[]),
        );
        self.entries.resize(starts.len(), least[least.len() - 1]);
    }

    #[inline(always)]
    fn fill(&mut self, tariff: &Tariff, stops: &[Stop], place: usize) {
        let (stop, axis) = (&stops[place], tariff.axis);
        let (task, ends) = (&tariff.model.instance.tasks[stop.task], stop.ends.clone());
        let longest = task.modes.clone().map(|mode| axis.shape(mode).length).max().unwrap_or(0);
        let first = ends.start.saturating_sub(longest);
        self.enter(axis, (stops[..place].last(), stop), first..ends.end);
        let (row, entries) = (self.least.len(), &self.entries[..ends.end - first]);
        self.least.resize(row + ends.len(), IMPOSSIBLE);
        let (least, noise) = (&mut self.least[row..], &tariff.noise[place % 16 * 31..][..ends.len()]);
        for mode in task.modes.clone() {
            let (shape, uses) = (axis.shape(mode), &tariff.usage.uses[mode as usize]);
            self.sums.clear();
            self.sums.resize(entries.len(), 0.0);
            for held in uses {
                tariff.ledgers[held.resource as usize].charge(
                    first,
                    held.amount as f32,
                    tariff.rates,
                    &mut self.sums[1..],
                );
            }
            let mut sum = 0.0;
            for charge in &mut self.sums {
                sum += *charge;
                *charge = sum;
            }
            let row = self.costs.len();
            self.costs.extend_from_slice(&shape.bars[ends.clone()]);
            let (costs, sums, exits) =
                (&mut self.costs[row..][..ends.len()], &self.sums, &self.sums[ends.start - first..][..ends.len()]);
            if shape.is_even {
                let barred = shape.length.saturating_sub(ends.start).min(ends.len());
                let (from, count) = ((ends.start + barred).saturating_sub(shape.length + first), ends.len() - barred);
                let (entries, sums, exits) =
                    (&entries[from..][..count], &sums[from..][..count], &exits[barred..][..count]);
                for (place, cost) in costs[barred..].iter_mut().enumerate() {
                    *cost += entries[place] + (exits[place] - sums[place]);
                }
            } else {
                for ((cost, &start), exit) in costs.iter_mut().zip(&shape.starts[ends.clone()]).zip(exits) {
                    *cost += entries[start as usize - first] + (exit - sums[start as usize - first]);
                }
            }
            for held in uses {
                tariff.ledgers[held.resource as usize].charge_setups(
                    ends.start,
                    (shape, task.family),
                    tariff.rates,
                    costs,
                );
            }
            if task.start.latest.min(task.end.latest) < NEVER {
                for (cost, end) in costs.iter_mut().zip(ends.clone()) {
                    let late = (axis.start_tick(shape.starts[end] as usize) - task.start.latest)
                        .max(axis.end_tick(end) - task.end.latest);
                    *cost += tariff.penalty * late.max(0) as f32;
                }
            }
            if place + 1 == stops.len() {
                costs.iter_mut().zip(tariff.lateness).for_each(|(cost, lateness)| *cost += lateness);
            }
            for place in 0..ends.len() {
                costs[place] += noise[place];
                least[place] = lower(costs[place], least[place]);
            }
        }
        let mut lowest = IMPOSSIBLE;
        for cost in least {
            lowest = lower(*cost, lowest);
            *cost = lowest;
        }
    }

    fn trace_back(&mut self, tariff: &Tariff, stops: &[Stop]) -> bool {
        let (mut costs, mut least, mut until) = (&self.costs[..], &self.least[..], usize::MAX);
        self.legs.clear();
        for stop in stops.iter().rev() {
            let (modes, width) = (tariff.model.instance.tasks[stop.task].modes.clone(), stop.ends.len());
            let (own_costs, own_least);
            (costs, own_costs) = costs.split_at(costs.len() - modes.len() * width);
            (least, own_least) = least.split_at(least.len() - width);
            let Some(last) = until.checked_sub(stop.ends.start) else { return false };
            let cost = own_least[last.min(width - 1)];
            let place = own_least.partition_point(|&other| other > cost);
            let found =
                modes.zip(own_costs.chunks(width)).find(|(_, row)| row[place] == cost && cost < IMPOSSIBLE / 2.0);
            let Some((mode, _)) = found else { return false };
            let end = stop.ends.start + place;
            let start = tariff.axis.shape(mode).starts[end] as usize;
            self.legs.push(Leg { mode, slots: start..end });
            until = Self::last_end(tariff.axis, stop, start).unwrap_or(0);
        }
        true
    }
}
