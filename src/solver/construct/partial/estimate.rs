//! The earliest place of a task in one mode, found without booking it.
//!
//! An estimate is never too late. It is too early only where tools, or the setters of a neighbour, get in the way.

use super::Partial;
use crate::problem::instance::{Demand, Flow, NEVER, Placement, Setups, Time};
use crate::solver::model::Ready;
use crate::solver::support::TypedIndex;

/// A resource on which one look passes more steps than this is crowded.
const CROWD: usize = 60;
/// A gap of this many typical durations is never given up.
const ROOMY: Time = 6;
/// Loads that a task tries to join: the first after it is ready, and the last before the oven is free.
const LOADS_TRIED: usize = 24;

#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub run: Placement,
    /// What it adds to the ticks of all setups.
    pub setup_ticks: Time,
}

impl Partial<'_> {
    fn first_run(&self, task: u32, mode: u32, ready: Ready, is_load: bool) -> Placement {
        if !is_load {
            return self.layout.model.earliest_run(task.index(), mode, ready);
        }
        let work = self.instance.modes[mode.index()].duration;
        let (start, end) = self.instance.calendar_of(mode).earliest_run_between((ready.start, ready.end), work, false);
        Placement { start, end, mode }
    }

    /// In an oven, as a load of its own. `None` where it would end after `last_end`.
    pub(super) fn estimate(&mut self, task: u32, mode: u32, ready: Ready, last_end: Time) -> Option<Estimate> {
        let demands = self.instance.demands_of(mode);
        let is_load = self.layout.has_ovens && self.instance.oven_of(mode).is_some();
        let (last_end, steps) = (last_end.min(self.instance.horizon), self.steps);
        let mut run = self.first_run(task, mode, ready, is_load);
        let found = loop {
            if run.end > last_end {
                break None;
            }
            let later = demands.iter().find_map(|&demand| self.busy_until(demand, run));
            let later = later.or_else(|| self.borrowed_until(task, run));
            match later.map_or_else(|| self.setups_around(task, run), Err) {
                Ok(setup_ticks) => break Some(Estimate { run, setup_ticks }),
                Err(start) if start >= NEVER => break None,
                Err(start) => run = self.first_run(task, mode, Ready { start, ..ready }, is_load),
            }
            self.steps += 10;
        };
        if self.skips_crowds && self.steps - steps > 10 * CROWD {
            self.raise_floors(mode, ready.start.min(run.start)..run.start);
        }
        self.steps += 15;
        found
    }

    /// Gives up the older half of a stretch in which a mode found no place, as far as its resources have no roomy gap.
    fn raise_floors(&mut self, mode: u32, searched: std::ops::Range<Time>) {
        let (calendar, roomy) = (self.instance.calendar_of(mode), ROOMY * self.layout.typical_duration);
        let until = searched.start + (searched.end - searched.start) / 2;
        for &Demand { resource, .. } in self.instance.demands_of(mode) {
            let is_roomy =
                |from: Time, to: Time| to - from >= roomy && calendar.clock(to) - calendar.clock(from) >= roomy;
            self.floors[resource] = self.profiles[resource].first_gap(self.floors[resource], until, is_roomy);
        }
    }

    #[inline]
    fn busy_until(&mut self, Demand { resource, amount }: Demand, run: Placement) -> Option<Time> {
        let (profile, steps) = (&self.profiles[resource], &mut self.steps);
        *steps += 8;
        if let Some(size) = &self.oven_sizes[resource] {
            let free = profile.earliest_fit(run.start, run.end - run.start, 1, steps);
            return if free > run.start { Some(free) } else { size.blocked_until(run.start, run.end, amount, steps) };
        }
        let work = self.instance.modes[run.mode.index()].duration;
        if run.end - run.start == work {
            Some(profile.earliest_fit(run.start, work, amount, steps)).filter(|&start| start > run.start)
        } else {
            profile.blocked_until(run.start, run.end, amount, steps)
        }
    }

    /// What a task takes and gives back must be there while it runs.
    #[inline]
    pub(super) fn borrowed_until(&mut self, task: u32, run: Placement) -> Option<Time> {
        let flows = self.instance.plant.flows.get(run.mode).iter();
        let mut borrowed = flows.filter(|flow| flow.taken > 0 && flow.given > 0 && run.start < run.end);
        let short =
            |flow: &Flow| self.levels[flow.material].blocked_until(run.start, run.end, flow.taken, &mut self.steps);
        borrowed.find_map(short).filter(|_| !self.layout.is_pinned(task))
    }

    /// The ticks of setup that a run adds on all its resources; or else the next start worth trying.
    #[inline]
    fn setups_around(&mut self, task: u32, run: Placement) -> Result<Time, Time> {
        let mut added = 0;
        for demand in self.instance.demands_of(run.mode) {
            if let Some(setups) = self.resource(demand.resource).setups.as_deref() {
                added += self.setups_on(demand.resource, setups, task, run)?;
            }
        }
        Ok(added)
    }

    fn setups_on(&mut self, resource: u32, setups: &Setups, task: u32, run: Placement) -> Result<Time, Time> {
        let (instance, place) = (self.instance, self.place_of(resource, run.start));
        let state = self.state_before(resource, setups, place);
        let need = instance.setup_need(resource, setups, state, [(task, run.mode)]);
        self.steps += 25;
        let Some(next) = self.loads[resource].get(place).copied() else {
            let done = self.earliest_setup(setups, need, &[]).end;
            return if done <= run.start { Ok(need.ticks) } else { Err(done) };
        };
        let after = self.need_of(resource, setups, instance.state_after(task, run.end), &next);
        if instance.setup_done(setups, after) > next.start {
            return Err(next.release);
        }
        // The next load's changeover may hold the setter here, and would move.
        let is_in_the_way = next.setup.is_some_and(|setup| setup.start < run.start);
        let done =
            if is_in_the_way { instance.setup_done(setups, need) } else { self.earliest_setup(setups, need, &[]).end };
        if done > run.start {
            return Err(done.min(next.release));
        }
        Ok(need.ticks + after.ticks - self.need_of(resource, setups, state, &next).ticks)
    }

    /// The first load, as it stands, that the task can join and that starts by `last_start`.
    pub(super) fn joinable(&mut self, task: u32, mode: u32, ready: Ready, last_start: Time) -> Option<Estimate> {
        let (instance, oven) = (self.instance, self.instance.oven_of(mode)?);
        let (first, after) = (self.place_of(oven, ready.start), self.place_of(oven, last_start.saturating_add(1)));
        let middle = (first + LOADS_TRIED).min(after);
        (first..middle).chain(after.saturating_sub(LOADS_TRIED).max(middle)..after).find_map(|place| {
            let load = self.loads[oven][place];
            let run = Placement { start: load.start, end: load.release, mode };
            self.steps += 5;
            let fits = run.end - run.start >= instance.modes[mode.index()].duration
                && run.end >= ready.end
                && self.family(load.first) == self.family(task)
                && instance.demands_of(mode).iter().all(|&Demand { resource, amount }| {
                    let (room, amount) = match &self.oven_sizes[resource] {
                        Some(size) => (size, amount + load.amount),
                        None => (&self.profiles[resource], amount),
                    };
                    room.blocked_until(run.start, run.end, amount, &mut self.steps).is_none()
                })
                && instance.calendar_of(mode).closed_within((run.start, run.end)).next().is_none()
                && self.borrowed_until(task, run).is_none();
            fits.then_some(Estimate { run, setup_ticks: 0 })
        })
    }
}
