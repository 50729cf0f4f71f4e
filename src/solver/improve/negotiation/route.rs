//! An order's cheapest route through slots and modes, by dynamic programming along its chain.
//!
//! It does not see setups between the order's own tasks. Where an order returns to a machine with another family, the
//! repair makes room for those.

use std::ops::Range;

use super::axis::{Axis, IMPOSSIBLE, lower};
use super::books::Books;
use super::ledger::Rates;
use crate::problem::instance::{NEVER, Placement, Time};
use crate::solver::model::{Model, Usage, Use};
use crate::solver::support::vector::widely_vectorised;

/// A task's place.
#[derive(Clone, Debug, Default)]
pub(super) struct Leg {
    pub mode: u32,
    pub slots: Range<usize>,
    /// Until when it holds its blocking resources.
    pub release: usize,
    /// In an oven.
    pub load: Option<usize>,
}

/// One task of the chain to be routed.
pub(super) struct Stop {
    pub task: usize,
    /// The ticks that it must wait after the one before it.
    pub lag: Time,
    /// Whether the one before may take no time. It then counts as lying at the start of its slot, after any break.
    pub follows_instant: bool,
    pub first_start: usize,
    /// The ends that are tried. Where it may block, they reach as far as the next stop's.
    pub ends: Range<usize>,
    pub may_block: bool,
    /// The modes that are tried, as a range of [`Tariff::modes`].
    pub modes: Range<usize>,
}

/// All that a route pays for.
pub(super) struct Tariff<'t> {
    pub model: &'t Model<'t>,
    pub usage: &'t Usage,
    pub axis: &'t Axis,
    pub books: &'t Books<'t>,
    pub modes: &'t [u32],
    pub rates: Rates,
    /// For each tick past a hard limit.
    pub penalty: f32,
    /// What the order pays for each end of its last task that is tried.
    pub lateness: &'t [f32],
    /// Added to the cost of each task's ends, so that equal routes take turns.
    pub noise: &'t [f32],
}

impl Tariff<'_> {
    fn blocks(&self, held: &Use) -> bool {
        self.books.stations[held.resource as usize].resource.blocking
    }

    /// Adds what a mode's use of a resource costs in each slot from `first` on.
    #[inline(always)]
    fn charge(&self, held: &Use, first: usize, charges: &mut [f32]) {
        let amount = if self.books.stations[held.resource as usize].oven.is_some() { 1.0 } else { held.amount as f32 };
        self.books.ledgers[held.resource as usize].charge(first, amount, self.rates, charges);
    }
}

#[derive(Default)]
pub(super) struct Router {
    /// For each stop and each of its modes, by end: the cost of the chain so far.
    costs: Vec<f32>,
    /// For each stop, by end: the least of those for this or an earlier end.
    least: Vec<f32>,
    /// (place in `least`, mode's number, end), where a stop that may block is best left at a slot; by rising place.
    departures: Vec<(usize, usize, usize)>,
    /// (place in `costs`, start, load), where it is cheapest to join a load.
    joins: Vec<(usize, usize, usize)>,
    /// By start: the cost of the chain before the stop in hand; and the charges up to there.
    entries: Vec<f32>,
    sums: Vec<f32>,
    /// By end: what the setups on a machine cost, which the next mode may share; and room to work that out.
    setups: Vec<f32>,
    scratch: Vec<f32>,
    /// The route found, last task first.
    pub legs: Vec<Leg>,
}

impl Router {
    /// The cost of the chain's cheapest route within its stops' ends, if it has one.
    pub fn route(&mut self, tariff: &Tariff, stops: &[Stop]) -> Option<f32> {
        self.departures.clear();
        self.joins.clear();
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
        self.trace_back(tariff, stops).and(self.least.last().copied())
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
        if stop.lag != 0 {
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
        let (instance, modes) = (tariff.model.instance, &tariff.modes[stop.modes.clone()]);
        let weights = &instance.objective;
        let oven_of = |mode: u32| {
            let mut uses = tariff.usage.uses[mode as usize].iter();
            uses.find_map(|held| Some((held, tariff.books.stations[held.resource as usize].oven.as_ref()?)))
        };
        let reach = |&mode: &u32| oven_of(mode).map_or(axis.shape(mode).length, |_| axis.longest_load);
        let first = ends.start.saturating_sub(modes.iter().map(reach).max().unwrap_or(0));
        self.enter(axis, (stops[..place].last(), stop), first..ends.end);
        let (row, entries) = (self.least.len(), &self.entries[..ends.end - first]);
        self.least.resize(row + ends.len(), IMPOSSIBLE);
        let (least, noise) = (&mut self.least[row..], &tariff.noise[place % 16 * 31..][..ends.len()]);
        let mut priced = None;
        for &mode in modes {
            let (shape, uses) = (axis.shape(mode), &tariff.usage.uses[mode as usize]);
            self.sums.clear();
            self.sums.resize(entries.len(), 0.0);
            for held in uses {
                tariff.charge(held, first, &mut self.sums[1..]);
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
                let (station, ledgers) = (&tariff.books.stations[held.resource as usize], &tariff.books.ledgers[..]);
                let Some(sequence) = &station.sequence else { continue };
                let work = tariff.books.work_on(station, stop.task, mode);
                let key = Some((held.resource, std::ptr::from_ref(shape), work));
                if std::mem::replace(&mut priced, key) != key {
                    self.setups.clear();
                    self.setups.resize(ends.len(), 0.0);
                    let prices = &ledgers[held.resource as usize].prices;
                    sequence.charge(ends.start, (shape, work), prices, tariff.rates, &mut self.setups);
                    if let Some(setters) = &station.setters {
                        let runs = (ends.start, shape, work);
                        setters.charge((sequence, ledgers), runs, tariff.rates, &mut self.scratch, &mut self.setups);
                    }
                }
                costs.iter_mut().zip(&self.setups).for_each(|(cost, setups)| *cost += setups);
            }
            if let Some((held, oven)) = oven_of(mode).filter(|_| uses.len() == 1) {
                let (ledger, within) = (&tariff.books.ledgers[held.resource as usize], first..ends.end - 1);
                for load in oven.with_room(first..ends.end, task.family, held.amount.into()) {
                    let slots = oven.loads[load].slots.clone();
                    if slots.start < first {
                        continue;
                    }
                    ledger.sum_without(&slots, (first, sums), tariff.rates, &mut self.scratch);
                    for join in oven.joins((load, mode), within.clone(), &self.scratch, axis) {
                        let cost = entries[join.slots.start - first] + join.charge;
                        if let Some(place) = join.slots.end.checked_sub(ends.start).filter(|&place| cost < costs[place])
                        {
                            costs[place] = cost;
                            self.joins.push((row + place, join.slots.start, join.load));
                        }
                    }
                }
            }
            for &flow in instance.plant.flows.get(mode) {
                let stock = &tariff.books.stocks[flow.material as usize];
                stock.charge(flow, ends.start, &shape.starts[ends.clone()], tariff.rates, costs);
            }
            if weights.total_cost + weights.total_shift + weights.moved_operations > 0 {
                for (cost, end) in costs.iter_mut().zip(ends.clone()) {
                    let start = axis.start_tick(shape.starts[end] as usize);
                    *cost += instance.task_cost(stop.task as u32, Placement { start, end: start, mode }) as f32;
                }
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
        if stop.may_block {
            return self.add_blocking(tariff, stop);
        }
        let mut lowest = IMPOSSIBLE;
        for cost in least {
            lowest = lower(*cost, lowest);
            *cost = lowest;
        }
    }

    /// Makes the last row of `least` the cost of leaving a stop at each slot, with the charges for blocking until then.
    fn add_blocking(&mut self, tariff: &Tariff, stop: &Stop) {
        let (modes, width) = (&tariff.modes[stop.modes.clone()], stop.ends.len());
        let (row, first) = (self.least.len() - width, self.departures.len());
        self.least[row..].fill(IMPOSSIBLE);
        self.departures.extend((row..row + width).map(|place| (place, 0, 0)));
        let rows = self.costs[self.costs.len() - modes.len() * width..].chunks(width);
        for ((&mode, costs), number) in modes.iter().zip(rows).zip(0..) {
            self.sums.clear();
            self.sums.resize(width, 0.0);
            for held in tariff.usage.uses[mode as usize].iter().filter(|held| tariff.blocks(held)) {
                tariff.charge(held, stop.ends.start, &mut self.sums[1..]);
            }
            let (mut waiting, mut end) = (IMPOSSIBLE, 0);
            for (place, (&cost, charge)) in costs.iter().zip(&self.sums).enumerate() {
                (waiting, end) = if cost < waiting + charge { (cost, place) } else { (waiting + charge, end) };
                if waiting < self.least[row + place] {
                    (self.least[row + place], self.departures[first + place]) = (waiting, (row + place, number, end));
                }
            }
        }
    }

    fn trace_back(&mut self, tariff: &Tariff, stops: &[Stop]) -> Option<()> {
        let (mut costs, mut least, mut until, mut next_start) = (&self.costs[..], &self.least[..], usize::MAX, 0);
        self.legs.clear();
        for stop in stops.iter().rev() {
            let (modes, width) = (&tariff.modes[stop.modes.clone()], stop.ends.len());
            let (own_costs, own_least);
            (costs, own_costs) = costs.split_at(costs.len() - modes.len() * width);
            (least, own_least) = least.split_at(least.len() - width);
            let last = until.checked_sub(stop.ends.start)?.min(width - 1);
            let cost = Some(own_least[last]).filter(|&cost| cost < IMPOSSIBLE / 2.0)?;
            let (number, place) = if stop.may_block {
                let found = self.departures[self.departures.partition_point(|own| own.0 < least.len() + last)];
                (found.1, found.2)
            } else {
                let place = own_least.partition_point(|&other| other > cost);
                (own_costs.chunks(width).position(|row| row[place] == cost)?, place)
            };
            let (mode, end) = (modes[number], stop.ends.start + place);
            let joined = self.joins.iter().rfind(|join| join.0 == costs.len() + number * width + place);
            let start = joined.map_or(tariff.axis.shape(mode).starts[end] as usize, |join| join.1);
            self.legs.push(Leg {
                mode,
                slots: start..end,
                release: next_start.max(end),
                load: joined.map(|join| join.2),
            });
            (until, next_start) = (Self::last_end(tariff.axis, stop, start).unwrap_or(0), start);
        }
        Some(())
    }
}
