//! The sequence on a machine with setups or in an oven, with its setters and tools.

use super::booking::Refusal;
use super::{Change, Load, Partial, Setup, Slot};
use crate::problem::instance::{Demand, NEVER, SetupNeed, SetupState, Setups, Time};
use crate::solver::support::TypedIndex;

impl<'a> Partial<'a> {
    /// How many loads start before a tick.
    #[inline]
    pub(super) fn place_of(&self, resource: u32, start: Time) -> usize {
        let loads = &self.loads[resource];
        let is_before = |load: &Load| load.start < start;
        if loads.last().is_none_or(is_before) { loads.len() } else { loads.partition_point(is_before) }
    }

    /// The first tick after `start` from which a mode would follow other work on one of its resources with setups.
    pub fn next_gap(&self, mode: u32, start: Time) -> Option<Time> {
        let next = |own: &Demand| self.loads[own.resource].get(self.place_of(own.resource, start));
        self.instance.demands_of(mode).iter().filter_map(next).map(|load| load.release).min()
    }

    /// The first task of each load on a resource with setups: those before a tick backwards, and those from it on.
    pub fn loads_around(&self, resource: u32, start: Time) -> (impl Iterator<Item = u32>, impl Iterator<Item = u32>) {
        let (before, after) = self.loads[resource].split_at(self.place_of(resource, start));
        (before.iter().rev().map(|load| load.first), after.iter().map(|load| load.first))
    }

    /// Leaves open the setups of the first loads in a span on a mode's machines, so that they hold no tools for now. A
    /// task that goes before such a load may make its setup shorter.
    pub fn open_setups(&mut self, mode: u32, span: std::ops::RangeInclusive<Time>, most: usize) {
        for &Demand { resource, .. } in self.instance.demands_of(mode) {
            let places = self.place_of(resource, *span.start())..self.place_of(resource, *span.end()) + 1;
            for place in places.take(most) {
                if self.loads[resource].get(place).is_some_and(|load| load.ticks() > 0) {
                    self.book_setup(resource, place, None);
                }
            }
        }
    }

    /// A task, and those after it in its load.
    fn mates(&self, first: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(first), |&task| self.slots[task].mate)
    }

    pub(super) fn members(&self, resource: u32, load: &Load) -> impl Iterator<Item = u32> {
        self.mates(load.first).take(if self.resource(resource).batch { usize::MAX } else { 1 })
    }

    /// The tasks of the load that a placed task is in; none where it is in no oven.
    pub fn load_of(&self, task: u32) -> impl Iterator<Item = u32> {
        let run = self.slots[task].run;
        let oven = self.instance.oven_of(run.mode).into_iter();
        oven.flat_map(move |oven| self.mates(self.loads[oven][self.place_of(oven, run.start)].first))
    }

    pub(super) fn open_load(&mut self, resource: u32, first: u32, release: Time, amount: i64) {
        let start = self.slots[first].run.start;
        let place = self.place_of(resource, start);
        self.loads[resource].insert(place, Load { start, release, first, amount, setup: None });
        self.journal.push(Change::Inserted { resource, place });
    }

    pub(super) fn close_load(&mut self, resource: u32, place: usize) {
        self.release_setters(resource, place);
        let load = self.loads[resource].remove(place);
        self.setup_time -= load.ticks();
        self.journal.push(Change::Removed { resource, place, load });
        if place < self.loads[resource].len() && self.resource(resource).setups.is_some() {
            self.book_setup(resource, place, None);
        }
    }

    pub(super) fn enter_oven(&mut self, task: u32, Demand { resource, amount }: Demand) -> Result<(), Refusal> {
        let slot @ Slot { run, .. } = self.slots[task];
        let place = self.place_of(resource, run.start);
        let joined = self.loads[resource].get(place).copied().filter(|load| load.start == run.start);
        let amount = amount + joined.map_or(0, |load| load.amount);
        let size = self.oven_sizes[resource].as_ref();
        if let Some(later) = size.and_then(|size| size.blocked_until(run.start, run.end, amount, &mut self.steps)) {
            return Err(Refusal::Later(if joined.is_some() { run.start + 1 } else { later }));
        }
        let Some(load) = joined else {
            self.claim(resource, run.start, run.end, 1).map_err(Refusal::Later)?;
            self.open_load(resource, task, run.end, amount);
            return Ok(());
        };
        if load.release != run.end || self.family(load.first) != self.family(task) {
            return Err(Refusal::Later(load.release));
        }
        self.set_slot(task, Slot { mate: Some(load.first), ..slot });
        self.set_load(resource, place, Load { first: task, amount, ..load });
        Ok(())
    }

    pub(super) fn leave_oven(&mut self, task: u32, Demand { resource, amount }: Demand) {
        let slot = self.slots[task];
        let place = self.place_of(resource, slot.run.start);
        let mut load = self.loads[resource][place];
        let before = self.mates(load.first).find(|&other| self.slots[other].mate == Some(task));
        match (before, slot.mate) {
            (Some(before), mate) => self.set_slot(before, Slot { mate, ..self.slots[before] }),
            (None, Some(mate)) => load.first = mate,
            (None, None) => {
                self.hold(resource, load.start, load.release, -1);
                return self.close_load(resource, place);
            }
        }
        self.set_load(resource, place, Load { amount: load.amount - amount, ..load });
        if self.resource(resource).setups.is_some() {
            self.book_setup(resource, place, None);
        }
    }

    pub(super) fn family(&self, task: u32) -> u32 {
        self.instance.tasks[task.index()].family
    }

    /// Fails with the release of the next load, where that has too little time for its setup then.
    pub(super) fn release_load_at(&mut self, resource: u32, start: Time, release: Time) -> Result<(), Time> {
        let place = self.place_of(resource, start);
        let load = self.loads[resource][place];
        self.set_load(resource, place, Load { release, ..load });
        match self.loads[resource].get(place + 1).copied() {
            Some(next) if release > load.release => self.fit_setup(resource, place + 1).map_err(|_| next.release),
            _ => Ok(()),
        }
    }

    /// Fits the setups before and after the load that starts at a tick. Fails with the next start worth trying.
    pub(super) fn fit_setups_around(&mut self, resource: u32, start: Time) -> Result<(), Time> {
        let place = self.place_of(resource, start);
        let Some(next) = self.loads[resource].get(place + 1).copied() else { return self.fit_setup(resource, place) };
        if next.setup.is_some_and(|setup| setup.start < self.loads[resource][place].release) {
            self.book_setup(resource, place + 1, None);
        }
        self.fit_setup(resource, place).map_err(|later| later.min(next.release))?;
        self.fit_setup(resource, place + 1).map_err(|_| next.release)
    }

    /// Says whether the load that starts at a tick, if there still is one, is as long as its longest and has its setup.
    pub(super) fn settle_load(&mut self, resource: u32, start: Time) -> bool {
        let (place, own) = (self.place_of(resource, start), self.resource(resource));
        let Some(load) = self.loads[resource].get(place).copied().filter(|load| load.start == start) else {
            return true;
        };
        let lasts = |task: u32| start + self.instance.modes[self.slots[task].run.mode.index()].duration == load.release;
        (!own.batch || self.mates(load.first).any(lasts))
            && (own.setups.is_none() || load.setup.is_some() || self.fit_setup(resource, place).is_ok())
    }

    #[inline]
    pub(super) fn state_before(&self, resource: u32, setups: &Setups, place: usize) -> SetupState {
        let before = place.checked_sub(1).map(|place| &self.loads[resource][place]);
        before.map_or(setups.initial(), |load| self.instance.state_after(load.first, load.release))
    }

    #[inline]
    pub(super) fn need_of(&self, resource: u32, setups: &Setups, state: SetupState, load: &Load) -> SetupNeed {
        let members = self.members(resource, load).map(|task| (task, self.slots[task].run.mode));
        self.instance.setup_need(resource, setups, state, members)
    }

    /// Fails with the tick at which the setup could be done.
    fn fit_setup(&mut self, resource: u32, place: usize) -> Result<(), Time> {
        let Some(setups) = self.resource(resource).setups.as_deref() else { return Ok(()) };
        let load = self.loads[resource][place];
        let mut need = self.need_of(resource, setups, self.state_before(resource, setups, place), &load);
        self.steps += 15;
        if load.start < need.free {
            return Err(need.free);
        }
        let holds_tools = |old: Setup| {
            self.members(resource, &load)
                .all(|task| self.slots[task].held_from <= old.start || self.tools(task).next().is_none())
        };
        let is_valid =
            |old: Setup| old.ticks == 0 || (old.start >= need.since && (!self.layout.has_tools || holds_tools(old)));
        if load.setup.is_some_and(|old| old.ticks == need.ticks && is_valid(old)) {
            return Ok(());
        }
        if load.setup.is_some() {
            self.book_setup(resource, place, None);
        }
        let tools = if need.ticks > 0 && self.layout.has_tools { self.tools_of(resource, &load) } else { Vec::new() };
        for member in self.members(resource, &load) {
            let since =
                |tool: &Demand| self.profiles[tool.resource].free_since(self.slots[member].held_from, tool.amount);
            need.since = tools.iter().map(since).fold(need.since, Time::max);
        }
        let preferred = self.preferred.get(&(resource, load.first)).map(|&start| start.max(need.since));
        let preferred = preferred.map(|since| self.earliest_setup(setups, SetupNeed { since, ..need }, &tools));
        let earliest =
            preferred.filter(|own| own.end <= load.start).unwrap_or_else(|| self.earliest_setup(setups, need, &tools));
        if earliest.end > load.start {
            return Err(earliest.end);
        }
        let is_changeover = need.ticks > 0 && setups.are_staffed();
        let setup = if is_changeover { earliest } else { self.latest_setup(setups, need.ticks, load.start) };
        self.book_setup(resource, place, Some(setup));
        Ok(())
    }

    /// With its setters. It ends at [`NEVER`] where they never have time. A setter may be one of the `tools` too.
    pub(super) fn earliest_setup(&mut self, setups: &Setups, need: SetupNeed, tools: &[Demand]) -> Setup {
        let ticks = need.ticks;
        if ticks == 0 || !setups.are_staffed() {
            return Setup { ticks, start: need.since, end: self.instance.setup_done(setups, need) };
        }
        let (calendar, mut from) = (&self.instance.calendars[setups.calendar.index()], need.since);
        while from <= self.instance.horizon {
            let (start, end) = calendar.earliest_run(from, ticks, true);
            self.steps += 15;
            let busy = |setter: &Demand| {
                let as_tool = tools.iter().find(|tool| tool.resource == setter.resource).map_or(0, |tool| tool.amount);
                self.profiles[setter.resource].blocked_until(start, end, setter.amount + as_tool, &mut self.steps)
            };
            let Some(later) = setups.demands.iter().find_map(busy) else { return Setup { ticks, start, end } };
            from = later;
        }
        Setup { ticks, start: NEVER, end: NEVER }
    }

    /// Without setters, a setup is done as late as it can be.
    pub(super) fn latest_setup(&self, setups: &Setups, ticks: Time, start: Time) -> Setup {
        Setup {
            ticks,
            start: if ticks > 0 { self.instance.setup_begin(setups, ticks, start) } else { start },
            end: start,
        }
    }

    /// Replaces a load's setup by one for which the setters and tools are free.
    pub(super) fn book_setup(&mut self, resource: u32, place: usize, setup: Option<Setup>) {
        self.release_setters(resource, place);
        let load = Load { setup, ..self.loads[resource][place] };
        self.set_load(resource, place, load);
        self.hold_setters(resource, setup, 1);
        if self.layout.has_tools {
            self.members(resource, &load).collect::<Vec<_>>().into_iter().for_each(|task| self.hold_tools(task));
        }
    }

    fn release_setters(&mut self, resource: u32, place: usize) {
        self.hold_setters(resource, self.loads[resource][place].setup, -1);
    }

    fn hold_setters(&mut self, resource: u32, setup: Option<Setup>, sign: i64) {
        let (Some(setups), Some(setup)) = (&self.resource(resource).setups, setup) else { return };
        for setter in &setups.demands {
            self.hold(setter.resource, setup.start, setup.end, sign * setter.amount);
        }
    }

    fn tools(&self, task: u32) -> impl Iterator<Item = &'a Demand> + use<'a> {
        let instance = self.instance;
        let demands = instance.demands_of(self.slots[task].run.mode).iter();
        demands.filter(|demand| instance.resources[demand.resource.index()].held_in_setup)
    }

    /// Those of a whole load, each once.
    fn tools_of(&self, resource: u32, load: &Load) -> Vec<Demand> {
        let mut tools: Vec<Demand> = self.members(resource, load).flat_map(|task| self.tools(task)).copied().collect();
        tools.sort_unstable_by_key(|tool| tool.resource);
        let together = tools.chunk_by(|a, b| a.resource == b.resource);
        together.map(|all| Demand { amount: all.iter().map(|tool| tool.amount).sum(), ..all[0] }).collect()
    }

    /// Lets a task hold its tools from the first start of its setups.
    fn hold_tools(&mut self, task: u32) {
        let slot = self.slots[task];
        let setup_start = |demand: &Demand| {
            let load = self.loads[demand.resource].get(self.place_of(demand.resource, slot.run.start))?;
            Some(load.setup.filter(|_| load.start == slot.run.start)?.start)
        };
        let held_from =
            self.instance.demands_of(slot.run.mode).iter().filter_map(setup_start).fold(slot.run.start, Time::min);
        if held_from != slot.held_from && self.tools(task).next().is_some() {
            for tool in self.tools(task) {
                self.hold(tool.resource, held_from, slot.held_from, tool.amount);
                self.hold(tool.resource, slot.held_from, held_from, -tool.amount);
            }
            self.set_slot(task, Slot { held_from, ..slot });
        }
    }
}
