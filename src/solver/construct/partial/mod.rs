//! A partial schedule under every rule of the plant model, which tasks enter and leave in any order.
//!
//! Invariant: once [settled](Partial::settle), the placed tasks obey all rules on resources, setups, materials and
//! agreements. Windows and links may be broken, and [`Partial::violation`] says by how much.
//!
//! Every change goes into a journal. So a step is simply tried, and rolled back where it fails.

mod booking;
mod choice;
mod estimate;
mod layout;
mod limits;
mod listing;
mod loads;
mod postpone;
mod regroup;
mod serial;

pub(in crate::solver) use choice::{LoadWish, Wish};
pub(in crate::solver) use layout::Layout;
pub(in crate::solver) use listing::Lister;
pub(in crate::solver) use serial::Generator;

use rustc_hash::FxHashMap;

use layout::{best_yield, materials_of, yield_of};

use super::Profile;
use crate::problem::instance::{Changeover, Column, Extras, Instance, Placement, Resource, Time};
use crate::solver::Solution;
use crate::solver::support::{IndexVec, TypedIndex};

/// A task's place in the schedule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::solver) struct Slot {
    /// Its last one, where it is not placed.
    pub run: Placement,
    pub is_placed: bool,
    /// From when it holds its tools, and until when its blocking resources.
    held_from: Time,
    held_until: Time,
    /// The next in its oven's load.
    mate: Option<u32>,
}

/// What a resource with setups, or an oven, does in one go.
#[derive(Clone, Copy, Debug)]
struct Load {
    start: Time,
    release: Time,
    /// The others follow by [`Slot::mate`].
    first: u32,
    amount: i64,
    /// `None` since what comes before it has changed.
    setup: Option<Setup>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Setup {
    ticks: Time,
    start: Time,
    end: Time,
}

/// How to undo a step.
#[derive(Clone, Copy, Debug)]
enum Change {
    Hold { resource: u32, start: Time, end: Time, amount: i64 },
    Level { material: u32, from: Time, amount: i64 },
    Inserted { resource: u32, place: usize },
    Removed { resource: u32, place: usize, load: Load },
    Replaced { resource: u32, place: usize, load: Load },
    Slot { task: u32, slot: Slot },
}

/// A state to roll back to.
#[derive(Clone, Copy, Debug)]
pub(in crate::solver) struct Mark(usize);

#[derive(Clone)]
pub(in crate::solver) struct Partial<'a> {
    pub layout: &'a Layout<'a>,
    instance: &'a Instance,
    pub slots: IndexVec<u32, Slot>,
    /// An oven's says only whether it is free.
    profiles: IndexVec<u32, Profile>,
    oven_sizes: IndexVec<u32, Option<Profile>>,
    /// By resource: where to begin looking for a gap, which rises only while [`Self::skips_crowds`].
    floors: IndexVec<u32, Time>,
    /// Whether old gaps of a crowded resource are given up, which keeps list scheduling from being quadratic.
    pub skips_crowds: bool,
    /// By resource with setups, and by oven, in the order of time.
    loads: IndexVec<u32, Vec<Load>>,
    levels: IndexVec<u32, Profile>,
    /// As in the layout, less what the placed tasks' modes have wasted.
    surplus: IndexVec<u32, i64>,
    /// By topic: the value, and how many placed tasks have it.
    agreed: IndexVec<u32, (u32, u32)>,
    setup_time: Time,
    /// By resource and task: where its changeover is tried first.
    preferred: FxHashMap<(u32, u32), Time>,
    journal: Vec<Change>,
    /// The changes that were dropped from its front.
    forgotten: usize,
    steps: usize,
}

impl<'a> Partial<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let instance = layout.model.instance;
        let free = Resource { capacity: 1, ..Resource::default() };
        let unplaced = |mode: u32| Slot { run: Placement { start: 0, end: 0, mode }, ..Slot::default() };
        Self {
            layout,
            instance,
            slots: instance.tasks.iter().map(|task| unplaced(task.modes.start)).collect(),
            profiles: instance.resources.iter().map(|own| Profile::new(if own.batch { &free } else { own })).collect(),
            oven_sizes: instance.resources.iter().map(|own| own.batch.then(|| Profile::new(own))).collect(),
            floors: IndexVec::filled(0, instance.resources.len()),
            skips_crowds: false,
            loads: IndexVec::filled(Vec::new(), instance.resources.len()),
            levels: instance.plant.materials.iter().map(Profile::of_material).collect(),
            surplus: layout.surplus.clone(),
            agreed: IndexVec::filled((0, 0), instance.plant.topics()),
            setup_time: 0,
            preferred: FxHashMap::default(),
            journal: Vec::new(),
            forgotten: 0,
            steps: 0,
        }
    }

    /// A feasible schedule, with its own changeovers.
    pub fn of(layout: &'a Layout<'a>, solution: &Solution) -> Self {
        let mut partial = Self::new(layout);
        partial.adopt(&solution.placements, &solution.extras);
        partial.forget();
        partial
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> usize {
        2 * std::mem::take(&mut self.steps)
    }

    /// From now on these changeovers are taken where they fit.
    pub fn prefer(&mut self, changeovers: &[Changeover]) {
        self.preferred.clear();
        self.preferred.extend(changeovers.iter().map(|own| ((own.resource, own.task), own.start)));
    }

    pub fn setup_time(&self) -> Time {
        self.setup_time
    }

    pub fn placements(&self) -> Vec<Placement> {
        self.slots.iter().map(|slot| slot.run).collect()
    }

    /// An order counts as left out where its tasks are not placed.
    pub fn extras(&self) -> Extras {
        let mut left_out = Column::default();
        for (order, tasks) in (0..).zip(self.layout.members.iter()) {
            left_out.set(order, tasks.first().is_some_and(|&task| !self.slots[task].is_placed));
        }
        let mut changeovers = Vec::new();
        for (resource, loads) in self.loads.enumerated().filter(|&(resource, _)| self.is_staffed(resource)) {
            let setups = loads.iter().filter_map(|load| Some((load.first, load.setup.filter(|own| own.ticks > 0)?)));
            changeovers.extend(setups.map(|(task, Setup { start, end, .. })| Changeover {
                resource,
                start,
                end,
                task,
            }));
        }
        Extras { changeovers, left_out }
    }

    fn resource(&self, resource: u32) -> &'a Resource {
        &self.instance.resources[resource.index()]
    }

    fn is_staffed(&self, resource: u32) -> bool {
        self.resource(resource).setups.as_ref().is_some_and(|setups| setups.are_staffed())
    }

    pub fn mark(&self) -> Mark {
        Mark(self.forgotten + self.journal.len())
    }

    /// Makes the present state, which is settled, final: no earlier mark is valid.
    pub fn forget(&mut self) {
        self.forget_before(self.mark());
    }

    fn forget_before(&mut self, mark: Mark) {
        self.journal.drain(..mark.0 - self.forgotten);
        self.forgotten = mark.0;
    }

    /// The tasks whose slots were written since a mark, each with what it had before. A task may come again.
    pub fn changed_since(&self, mark: Mark) -> impl Iterator<Item = (u32, Slot)> {
        self.journal[mark.0 - self.forgotten..].iter().filter_map(|change| match *change {
            Change::Slot { task, slot } => Some((task, slot)),
            _ => None,
        })
    }

    pub fn roll_back(&mut self, mark: Mark) {
        let kept = mark.0 - self.forgotten;
        self.steps += 8 * (self.journal.len() - kept);
        while let Some(change) = (self.journal.len() > kept).then(|| self.journal.pop()).flatten() {
            match change {
                Change::Hold { resource, start, end, amount } => self.profiles[resource].hold(start, end, -amount),
                Change::Level { material, from, amount } => self.steps += self.levels[material].add_from(from, -amount),
                Change::Inserted { resource, place } => self.setup_time -= self.loads[resource].remove(place).ticks(),
                Change::Removed { resource, place, load } => {
                    self.setup_time += load.ticks();
                    self.loads[resource].insert(place, load);
                }
                Change::Replaced { resource, place, load } => _ = self.write_load(resource, place, load),
                Change::Slot { task, slot } => _ = self.write_slot(task, slot),
            }
        }
    }

    /// A negative amount is given back.
    fn hold(&mut self, resource: u32, start: Time, end: Time, amount: i64) {
        if start < end {
            self.steps += 12;
            self.profiles[resource].hold(start, end, amount);
            self.journal.push(Change::Hold { resource, start, end, amount });
        }
    }

    fn add_to_level(&mut self, material: u32, from: Time, amount: i64) {
        if amount != 0 {
            self.steps += self.levels[material].add_from(from, amount);
            self.journal.push(Change::Level { material, from, amount });
        }
    }

    fn set_load(&mut self, resource: u32, place: usize, load: Load) {
        let load = self.write_load(resource, place, load);
        self.journal.push(Change::Replaced { resource, place, load });
    }

    fn write_load(&mut self, resource: u32, place: usize, load: Load) -> Load {
        let old = std::mem::replace(&mut self.loads[resource][place], load);
        self.setup_time += load.ticks() - old.ticks();
        old
    }

    fn set_slot(&mut self, task: u32, slot: Slot) {
        let slot = self.write_slot(task, slot);
        self.journal.push(Change::Slot { task, slot });
    }

    fn write_slot(&mut self, task: u32, slot: Slot) -> Slot {
        let old = std::mem::replace(&mut self.slots[task], slot);
        if old.is_placed != slot.is_placed {
            let (plant, mode) = (&self.instance.plant, if slot.is_placed { slot.run.mode } else { old.run.mode });
            let sign = if slot.is_placed { 1 } else { -1 };
            for said in plant.agreements.get(mode) {
                self.agreed[said.topic] = (said.value, self.agreed[said.topic].1.wrapping_add_signed(sign));
            }
            for (material, waste) in self.waste(task, mode) {
                self.surplus[material] -= i64::from(sign) * waste;
            }
        }
        old
    }

    /// Of each material: how much less a mode leaves than the task's thriftiest.
    fn waste(&self, task: u32, mode: u32) -> impl Iterator<Item = (u32, i64)> + use<'a> {
        let instance = self.instance;
        let materials = if self.layout.can_waste.get(task) { materials_of(instance, task) } else { Vec::new() };
        materials.into_iter().map(move |own| (own, best_yield(instance, task, own) - yield_of(instance, mode, own)))
    }
}

impl Load {
    fn ticks(&self) -> Time {
        self.setup.map_or(0, |setup| setup.ticks)
    }
}
