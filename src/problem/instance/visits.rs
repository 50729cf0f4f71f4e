//! A schedule as a resource sees it: tasks or loads one after another, with a setup before each.

use super::{Extras, Instance, NO_FAMILY, Placement, Setups, Time};

/// A task on a resource.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit {
    pub task: u32,
    pub run: Placement,
    pub amount: i64,
    /// Its end, or its follower's start where the resource blocks.
    pub release: Time,
}

/// The setup before a task or a load.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SetupNeed {
    pub ticks: Time,
    /// When the resource comes free.
    pub free: Time,
    /// Only ticks from here on count. Not before `free`.
    pub since: Time,
}

/// What a resource is set up for, and since when it is free.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SetupState {
    pub family: Option<u32>,
    pub free: Time,
}

impl Setups {
    pub fn initial(&self) -> SetupState {
        SetupState { family: self.initial_family, free: self.initial_free }
    }

    /// Whether a setter does them.
    pub fn are_staffed(&self) -> bool {
        !self.demands.is_empty()
    }
}

impl Instance {
    /// For each resource that is wanted, the tasks on it by start.
    pub fn visits(&self, placements: &[Placement], extras: &Extras, wanted: impl Fn(u32) -> bool) -> Vec<Vec<Visit>> {
        let mut visits = vec![Vec::new(); self.resources.len()];
        for (&run, task) in placements.iter().zip(0..).filter(|&(_, task)| self.is_present(task, extras)) {
            for demand in self.demands_of(run.mode).iter().filter(|demand| wanted(demand.resource)) {
                let resource = demand.resource as usize;
                let follower = self.plant.followers.get(task).filter(|_| self.resources[resource].blocking);
                let release = follower.map_or(run.end, |next| placements[next as usize].start.max(run.end));
                visits[resource].push(Visit { task, run, amount: demand.amount, release });
            }
        }
        visits.iter_mut().for_each(|visits| visits.sort_unstable_by_key(|visit| (visit.run.start, visit.task)));
        visits
    }

    /// What a task leaves a resource in, when it lets go of it.
    #[inline]
    pub fn state_after(&self, task: u32, free: Time) -> SetupState {
        SetupState { family: Some(self.tasks[task as usize].family).filter(|&family| family != NO_FAMILY), free }
    }

    /// The ticks of a task's setup after work of a family. A fact needs none.
    #[inline]
    pub fn setup_ticks(&self, resource: u32, setups: &Setups, before: Option<u32>, task: u32, mode: u32) -> Time {
        let task = &self.tasks[task as usize];
        if task.setup_from.is_none() {
            return 0;
        }
        setups.with_own(before, task.family, self.own_setup(resource, mode))
    }

    #[inline]
    pub fn own_setup(&self, resource: u32, mode: u32) -> Option<Time> {
        self.plant.own_setups.get(mode).iter().find(|own| own.resource == resource).map(|own| own.ticks)
    }

    /// The setup before a load, given as (task, mode): the longest of its members', from when the first may have it.
    #[inline]
    pub fn setup_need(
        &self,
        resource: u32,
        setups: &Setups,
        state: SetupState,
        load: impl IntoIterator<Item = (u32, u32)>,
    ) -> SetupNeed {
        let (mut ticks, mut from) = (0, Time::MAX);
        for (task, mode) in load {
            ticks = ticks.max(self.setup_ticks(resource, setups, state.family, task, mode));
            from = from.min(self.tasks[task as usize].setup_from.unwrap_or(state.free));
        }
        SetupNeed { ticks, free: state.free, since: state.free.max(from) }
    }

    /// Each load of a resource with its setup. Where it is no oven, a load is one task.
    pub fn setups_along<'a>(
        &'a self,
        resource: u32,
        setups: &'a Setups,
        visits: &'a [Visit],
    ) -> impl Iterator<Item = (&'a [Visit], SetupNeed)> {
        let mut state = setups.initial();
        visits.chunk_by(|a, b| a.run.start == b.run.start).map(move |load| {
            let need = self.setup_need(resource, setups, state, load.iter().map(|visit| (visit.task, visit.run.mode)));
            state = self.state_after(load[0].task, load[0].release);
            (load, need)
        })
    }

    /// When a setup is done at the earliest, setters aside.
    #[inline]
    pub fn setup_done(&self, setups: &Setups, need: SetupNeed) -> Time {
        if need.ticks == 0 {
            return need.free;
        }
        self.calendars[setups.calendar as usize].after_open_ticks(need.since, need.ticks)
    }

    /// When a setup of at least a tick begins, if it is done as late as it can be before `start`.
    #[inline]
    pub fn setup_begin(&self, setups: &Setups, ticks: Time, start: Time) -> Time {
        let calendar = &self.calendars[setups.calendar as usize];
        calendar.last_at(calendar.clock(start) - ticks)
    }
}
