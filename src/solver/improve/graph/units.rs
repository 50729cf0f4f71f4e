//! Resources as single units, each with the spans that no sequence can use. A crew of three is three units.

use std::ops::Range;

use crate::problem::instance::{Setups, Time};
use crate::solver::model::{FAR, Model, Usage, narrow};
use crate::solver::support::{IndexVec, define_index};

define_index!(pub(super) struct UnitId);

/// Setups are looked up in square tables while those have no more cells than this in all.
const MOST_TABLED_SETUPS: usize = 2_000_000;

#[derive(Clone, Debug, Default)]
pub(super) struct Unit {
    /// Its place in [`SetupTables`].
    pub setups: Option<u32>,
    pub setup_calendar: u32,
    pub first_free: i32,
    /// Where the capacity is too low for this unit; rising.
    pub outages: Vec<Obstacle>,
    /// Pinned tasks; rising.
    pub pinned: Vec<Obstacle>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Obstacle {
    pub start: i32,
    pub end: i32,
    pub task: usize,
}

/// The setups of all machines. Before a machine's first task the family is `None`.
#[derive(Default)]
pub(super) struct SetupTables<'a> {
    machines: Vec<&'a Setups>,
    /// By machine, family before + 1 and family after; empty where there are too many.
    ticks: Vec<i32>,
    families: usize,
}

impl SetupTables<'_> {
    #[inline(always)]
    pub fn between(&self, machine: u32, before: Option<u32>, after: u32) -> i32 {
        let row = machine as usize * (self.families + 1) + before.map_or(0, |family| family as usize + 1);
        match self.ticks.get(row * self.families + after as usize) {
            Some(&ticks) => ticks,
            None => self.work_out(machine, before, after),
        }
    }

    fn work_out(&self, machine: u32, before: Option<u32>, after: u32) -> i32 {
        let setups = self.machines[machine as usize];
        narrow(setups.between(before.or(setups.initial_family), after))
    }

    fn tabulate(&mut self, families: u32) {
        if self.machines.len() * (families as usize + 1).pow(2) <= MOST_TABLED_SETUPS {
            let rows = (0..self.machines.len() as u32)
                .flat_map(|machine| (0..=families).map(move |row| (machine, row.checked_sub(1))));
            let cells = rows.flat_map(|(machine, before)| (0..families).map(move |after| (machine, before, after)));
            self.ticks = cells.map(|(machine, before, after)| self.work_out(machine, before, after)).collect();
            self.families = families as usize;
        }
    }
}

pub(super) struct Units<'a> {
    pub units: IndexVec<UnitId, Unit>,
    /// By scarce resource.
    pub of_resource: Vec<Range<u32>>,
    pub setups: SetupTables<'a>,
    /// By task: whether it is pinned in its only mode, on single machines.
    pub is_obstacle: Vec<bool>,
}

impl<'a> Units<'a> {
    pub fn new(model: &Model<'a>, usage: &Usage) -> Self {
        let instance = model.instance;
        let (mut units, mut of_resource, mut tables) = (IndexVec::default(), Vec::new(), SetupTables::default());
        for (&capacity, &(index, divisor)) in usage.capacities.iter().zip(&usage.origins) {
            let resource = &instance.resources[index];
            let mut unit = Unit::default();
            if let Some(setups) = resource.setups.as_deref() {
                unit.setups = Some(tables.machines.len() as u32);
                (unit.setup_calendar, unit.first_free) = (setups.calendar, narrow(setups.initial_free));
                tables.machines.push(setups);
            }
            of_resource.push(units.len() as u32..(units.len() + capacity) as u32);
            let levels = || [(Time::from(-FAR), resource.capacity)].into_iter().chain(resource.steps.iter().copied());
            for number in 0..capacity as i64 {
                let spans = levels().zip(levels().skip(1).map(|step| step.0).chain([Time::from(FAR)]));
                let short = spans.filter(|((_, level), _)| level / divisor <= number);
                let outages =
                    short.map(|((from, _), until)| Obstacle { start: narrow(from), end: narrow(until), task: 0 });
                units.push(Unit { outages: outages.collect(), ..unit.clone() });
            }
        }
        tables.tabulate(instance.tasks.iter().map(|task| task.family.wrapping_add(1)).max().unwrap_or(0));
        let mut all = Self { units, of_resource, setups: tables, is_obstacle: vec![false; model.len()] };
        (0..model.len()).for_each(|task| all.pin(model, usage, task));
        all.units.iter_mut().for_each(|unit| unit.pinned.sort_unstable_by_key(|obstacle| obstacle.start));
        all
    }

    fn pin(&mut self, model: &Model, usage: &Usage, task: usize) {
        let own = &model.instance.tasks[task];
        let uses = &usage.uses[own.modes.start as usize];
        let is_on_machines = uses.iter().all(|held| usage.capacities[held.resource as usize] == 1);
        if own.start.earliest == own.start.latest && own.modes.len() == 1 && is_on_machines {
            let run = model.earliest_run(task, own.modes.start, model.released(task));
            self.is_obstacle[task] = true;
            for held in uses {
                let unit = UnitId(self.of_resource[held.resource as usize].start);
                self.units[unit].pinned.push(Obstacle { start: narrow(run.start), end: narrow(run.end), task });
            }
        }
    }
}
