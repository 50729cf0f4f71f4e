//! What all places add up to: a ledger for each scarce resource, with its sequence, its setters and its loads.

use std::ops::Range;

use super::axis::Axis;
use super::ledger::{Ledger, Rates, Repricing};
use super::oven::{Member, Oven};
use super::sequence::{Sequence, Visit, Work};
use super::setters::Setters;
use super::stock::Stock;
use crate::problem::instance::{Calendar, Changeover, NO_FAMILY, Resource};
use crate::solver::model::{Model, Usage, Use, narrow};
use crate::solver::support::{Lists, TypedIndex};

/// Of a resource's users, for telling when it is closed.
const MOST_CALENDARS: usize = 16;
/// How far from a run its changeovers are looked for, beyond the longest setup, in typical durations.
const CHANGEOVER_REACH: f64 = 1.0;

/// What a resource has beside its ledger.
pub(super) struct Station<'a> {
    /// In the instance.
    pub index: u32,
    pub resource: &'a Resource,
    pub sequence: Option<Sequence<'a>>,
    pub setters: Option<Setters>,
    pub oven: Option<Oven>,
}

/// Both by resource as the [`Usage`] numbers them. Setters that are not scarce without setups have ledgers after those.
pub(super) struct Books<'a> {
    model: &'a Model<'a>,
    pub ledgers: Vec<Ledger>,
    pub stations: Vec<Station<'a>>,
    /// By material.
    pub stocks: Vec<Stock>,
    scratch: Vec<f32>,
}

impl<'a> Books<'a> {
    pub fn new(model: &'a Model<'a>, usage: &Usage, axis: &Axis) -> Self {
        let instance = model.instance;
        let families = instance.tasks.iter().filter(|task| task.family != NO_FAMILY).map(|task| task.family + 1).max();
        let mut origins = usage.origins.clone();
        let mut ledger_of = |resource: u32| {
            let place = origins.iter().position(|origin| origin.0 == resource.index()).unwrap_or(origins.len());
            origins.resize(origins.len().max(place + 1), (resource.index(), 1));
            (place, origins[place].1 as f32)
        };
        let station = |&(index, divisor): &(usize, i64)| {
            let resource = &instance.resources[index];
            let setups = resource.setups.as_deref();
            let setters = setups.filter(|setups| setups.are_staffed()).map(|setups| {
                let demands = setups.demands.iter().map(|own| (ledger_of(own.resource), own.amount as f32));
                let own = model.users[index].iter().filter_map(|user| instance.own_setup(index as u32, user.mode));
                let longest = own.chain(setups.listed.values().copied()).fold(setups.default, i64::max);
                Setters {
                    demands: demands.map(|((ledger, divisor), amount)| (ledger, amount / divisor)).collect(),
                    reach: narrow(
                        (longest + (CHANGEOVER_REACH * model.typical_duration()) as i64).min(axis.len() as i64),
                    ),
                }
            });
            let sequence = setups
                .map(|own| Sequence::new(own, &instance.calendars[own.calendar.index()], families.unwrap_or(0), axis));
            let oven = resource.batch.then(|| Oven::new(resource.peak() / divisor));
            Station { index: index as u32, resource, sequence, setters, oven }
        };
        let stations: Vec<Station> = usage.origins.iter().map(station).collect();
        let ledger = |&(index, divisor): &(usize, i64)| {
            Ledger::new(&instance.resources[index], divisor, &calendars_on(model, index), axis)
        };
        let flows = Lists::grouped(
            instance.plant.materials.len(),
            instance.plant.flows.items().iter().map(|&flow| (flow.material, flow)),
        );
        let (materials, typical_duration) =
            (instance.plant.materials.iter().zip(flows.iter()), model.typical_duration());
        let stocks = materials.map(|(material, flows)| Stock::new(material, flows, typical_duration, axis)).collect();
        Self { model, ledgers: origins.iter().map(ledger).collect(), stations, stocks, scratch: Vec::new() }
    }

    pub fn work_on(&self, station: &Station, task: usize, mode: u32) -> Work {
        // The member that closes a load need not be the one that opened it, so loads go by their family alone.
        let own_setup = self.model.instance.own_setup(station.index, mode).filter(|_| station.oven.is_none());
        Work { family: self.model.instance.tasks[task].family, own_setup: own_setup.map(narrow) }
    }

    /// In an oven, it stands for a whole load.
    pub fn enter(&mut self, (task, mode): (usize, u32), held: Use, slots: Range<usize>, rates: Rates) {
        let work = self.work_on(&self.stations[held.resource.index()], task, mode);
        let Station { sequence, setters, .. } = &mut self.stations[held.resource.index()];
        self.ledgers[held.resource.index()].hold(slots.clone(), held.amount as f32);
        let Some(sequence) = sequence else { return };
        let place = sequence.place_of(&slots, work);
        sequence.insert(place, &slots, work, task as u32);
        if let Some(setters) = setters {
            setters.release(sequence, &mut self.ledgers, place + 1);
            for place in [place, place + 1] {
                setters.staff(sequence, &mut self.ledgers, place, rates, &mut self.scratch);
            }
        }
    }

    pub fn leave(&mut self, (task, mode): (usize, u32), held: Use, slots: Range<usize>, rates: Rates) {
        let work = self.work_on(&self.stations[held.resource.index()], task, mode);
        let Station { sequence, setters, oven, .. } = &mut self.stations[held.resource.index()];
        self.ledgers[held.resource.index()].hold(slots.clone(), -(held.amount as f32));
        let Some(sequence) = sequence else { return };
        let first = sequence.place_of(&slots, work);
        let is_own = |visit: &Visit| oven.is_some() || visit.task.index() == task;
        let place = first + sequence.visits[first..].iter().position(is_own).unwrap_or(0);
        setters.iter().for_each(|setters| setters.release(sequence, &mut self.ledgers, place));
        sequence.visits.remove(place);
        setters.iter().for_each(|setters| setters.staff(sequence, &mut self.ledgers, place, rates, &mut self.scratch));
    }

    /// Puts a task in a load that then has these slots: in the one chosen, or else in one that has them already, or in
    /// a new one. Returns the load.
    pub fn load(
        &mut self,
        oven: u32,
        chosen: Option<usize>,
        member: Member,
        slots: Range<usize>,
        rates: Rates,
    ) -> usize {
        let (run, family) = ((member.task, member.mode), self.model.instance.tasks[member.task].family);
        let Some(own) = &mut self.stations[oven.index()].oven else { return 0 };
        let mut alike = own
            .with_room(slots.end..slots.end + 1, family, member.amount)
            .filter(|&load| own.loads[load].slots == slots);
        let is_open = |&load: &usize| {
            own.with_room(own.loads[load].slots.end..own.loads[load].slots.end + 1, family, member.amount)
                .any(|open| open == load)
        };
        let found = chosen.filter(is_open).or_else(|| alike.next());
        drop(alike);
        let load = found.unwrap_or_else(|| own.open(family));
        own.loads[load].members.push(member);
        self.move_load(run, oven, load, slots, rates);
        load
    }

    /// The load shrinks to its longest member.
    pub fn unload(&mut self, run: (usize, u32), oven: u32, load: usize, axis: &Axis, rates: Rates) {
        let Some(own) = &mut self.stations[oven.index()].oven else { return };
        own.loads[load].members.retain(|member| member.task != run.0);
        let slots = own.loads[load].needed_slots(axis);
        self.move_load(run, oven, load, slots, rates);
    }

    fn move_load(&mut self, run: (usize, u32), resource: u32, load: usize, slots: Range<usize>, rates: Rates) {
        let Some(oven) = &mut self.stations[resource.index()].oven else { return };
        let (old, whole) = (oven.loads[load].slots.clone(), Use { resource, amount: 1 });
        if old == slots {
            return;
        }
        oven.set_slots(load, slots.clone());
        if !old.is_empty() {
            self.leave(run, whole, old, rates);
        }
        if !slots.is_empty() {
            self.enter(run, whole, slots, rates);
        }
    }

    /// Whether a task, or its setup, lay where too much was held at the last repricing.
    pub fn is_contested(&self, (task, mode): (usize, u32), held: Use, slots: Range<usize>) -> bool {
        let (station, ledger) = (&self.stations[held.resource.index()], &self.ledgers[held.resource.index()]);
        let Some(sequence) = &station.sequence else { return ledger.is_overdrawn(slots) };
        let place = sequence.place_of(&slots, self.work_on(station, task, mode));
        let place = place.min(sequence.visits.len() - 2).max(1);
        let changeover = sequence.slots_of(&sequence.visits[place].changeover);
        let mut setters = station.setters.iter().flat_map(|setters| &setters.demands);
        ledger.is_overdrawn(slots)
            || ledger.is_overdrawn(sequence.slots_of(&sequence.latest_setup(place)))
            || setters.any(|&(setter, _)| self.ledgers[setter].is_overdrawn(changeover.clone()))
    }

    /// Moves all prices by one step, and says whether nothing is overdrawn.
    pub fn reprice(&mut self, repricing: Repricing) -> bool {
        let sequences = self.stations.iter().map(|station| station.sequence.as_ref()).chain(std::iter::repeat(None));
        let suffice = self.stocks.iter_mut().fold(true, |fits, stock| stock.reprice(repricing.pace) & fits);
        self.ledgers.iter_mut().zip(sequences).fold(suffice, |fits, (ledger, sequence)| {
            ledger.reprice(repricing, sequence.into_iter().flat_map(Sequence::setup_slots), &mut self.scratch) & fits
        })
    }

    pub fn changeovers(&self, axis: &Axis) -> Vec<Changeover> {
        let machines =
            self.stations.iter().filter_map(|own| Some((own.index, own.setters.as_ref().and(own.sequence.as_ref())?)));
        let of_machine = |(resource, sequence): (u32, &Sequence)| {
            let visits = sequence.visits.iter().filter(|visit| !visit.changeover.is_empty());
            let spans = visits.map(|visit| (visit.task, sequence.slots_of(&visit.changeover)));
            let changeover = |(task, slots): (u32, Range<usize>)| Changeover {
                resource,
                start: axis.start_tick(slots.start),
                end: axis.end_tick(slots.end),
                task,
            };
            spans.map(changeover).collect::<Vec<_>>()
        };
        machines.flat_map(of_machine).collect()
    }
}

/// Those of the modes that hold a resource, and of the setups that it does. With many, it counts as always open.
fn calendars_on<'a>(model: &Model<'a>, resource: usize) -> Vec<&'a Calendar> {
    let instance = model.instance;
    let setups = instance.resources.iter().filter_map(|machine| machine.setups.as_deref());
    let done = setups.filter(|setups| setups.demands.iter().any(|setter| setter.resource.index() == resource));
    let own = instance.resources[resource].setups.as_deref();
    let modes = model.users[resource].iter().map(|user| instance.modes[user.mode.index()].calendar);
    let mut calendars: Vec<u32> = modes.chain(done.chain(own).map(|setups| setups.calendar)).collect();
    calendars.sort_unstable();
    calendars.dedup();
    if calendars.len() > MOST_CALENDARS {
        calendars = vec![0];
    }
    calendars.into_iter().map(|calendar| &instance.calendars[calendar.index()]).collect()
}
