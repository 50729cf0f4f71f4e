//! The rules of the plant model, tick by tick. They share no code with the solver's.

use crate::problem::instance::{Calendar, Changeover, Extras, Handover, Instance, NO_FAMILY, Placement, Setups, Time};

/// A schedule of the first tasks.
pub(super) struct Draft<'a> {
    pub instance: &'a Instance,
    /// `None` for a task that is left out.
    pub runs: Vec<Option<Placement>>,
    pub extras: Extras,
}

/// What must be done before a task or a load can start.
pub(super) struct Setup {
    resource: u32,
    load: Vec<u32>,
    pub ticks: Time,
    /// The open ticks in which it can be done.
    open: Vec<Time>,
}

fn open_ticks(calendar: &Calendar, from: Time, until: Time) -> Vec<Time> {
    (from..until).filter(|&tick| !calendar.breaks().iter().any(|span| span.0 <= tick && tick < span.1)).collect()
}

impl Draft<'_> {
    pub fn placed(&self) -> impl Iterator<Item = (u32, Placement)> {
        self.runs.iter().zip(0..).filter_map(|(run, task)| Some((task, (*run)?)))
    }

    fn run(&self, task: u32) -> Option<Placement> {
        self.runs.get(task as usize).copied().flatten()
    }

    fn work(&self, run: Placement) -> Time {
        self.instance.modes[run.mode as usize].duration
    }

    fn amount(&self, run: Placement, resource: u32) -> i64 {
        self.instance.demands_of(run.mode).iter().find(|held| held.resource == resource).map_or(0, |held| held.amount)
    }

    /// All that a task's windows and calendars allow. In an oven it may last as long as any work there.
    pub fn runs_alone(&self, task: usize) -> Vec<Placement> {
        let (instance, limits, mut runs) = (self.instance, &self.instance.tasks[task], Vec::new());
        for mode in limits.modes.clone() {
            let (work, oven) = (instance.modes[mode as usize].duration, instance.oven_of(mode));
            let mates =
                (0..instance.modes.len()).filter(|&mate| oven.is_some() && instance.oven_of(mate as u32) == oven);
            let mut lengths: Vec<Time> =
                mates.map(|mate| instance.modes[mate].duration.max(work)).chain([work]).collect();
            lengths.sort_unstable();
            lengths.dedup();
            for start in limits.start.earliest.max(0)..=limits.start.latest.min(limits.end.latest) {
                let open = open_ticks(instance.calendar_of(mode), start, limits.end.latest);
                for &length in &lengths {
                    let last = if length == 0 { Some(start - 1) } else { open.get(length as usize - 1).copied() };
                    let Some(end) = last.map(|tick| tick + 1) else { continue };
                    let may_pause = limits.pausable && oven.is_none() && open.first() == Some(&start);
                    if (may_pause || end == start + length)
                        && limits.end.contains(end)
                        && instance.plant.starts.get(mode).is_none_or(|window| window.contains(start))
                    {
                        runs.push(Placement { start, end, mode });
                    }
                }
            }
        }
        runs
    }

    /// Whether the last task breaks no rule that more tasks could not mend.
    pub fn admits_last(&self) -> bool {
        let (instance, task) = (self.instance, self.runs.len() as u32 - 1);
        let Some(run) = self.run(task) else { return self.has_materials() };
        let ends_of = |from: u32, to: u32| self.run(from).zip(self.run(to)).filter(|_| from == task || to == task);
        let family = |task: u32| instance.tasks[task as usize].family;
        let goes_with = |(other, theirs): (u32, Placement)| {
            let said = |run: Placement| instance.plant.agreements.get(run.mode).iter();
            let shares_oven = instance.oven_of(run.mode).is_some_and(|oven| self.amount(theirs, oven) > 0);
            said(run).all(|own| said(theirs).all(|it| it.topic != own.topic || it.value == own.value))
                && (!(shares_oven && run.start < theirs.end && theirs.start < run.end)
                    || (run.start, run.end, family(task)) == (theirs.start, theirs.end, family(other)))
        };
        instance.links.iter().all(|link| {
            ends_of(link.from, link.to)
                .is_none_or(|(from, to)| to.at(link.to_point) >= from.at(link.from_point) + link.lag)
        }) && instance.demands_of(run.mode).iter().all(|held| self.has_room(held.resource, run.start, run.end, &[]))
            && self.placed().all(goes_with)
            && (instance.plant.handovers.iter())
                .all(|it| ends_of(it.from, it.to).is_none_or(|(from, to)| self.hands_over(it, from, to)))
            && self.has_materials()
    }

    fn hands_over(&self, handover: &Handover, from: Placement, to: Placement) -> bool {
        let (instance, moves) = (self.instance, &self.instance.plant.moves);
        let sites = (moves.sites.get(from.mode), moves.sites.get(to.mode));
        let transport = moves.durations.get(&sites).copied().filter(|_| handover.is_move).unwrap_or(0);
        let waited =
            |from, until| open_ticks(&instance.calendars[handover.calendar as usize], from, until).len() as Time;
        let (work, next_work, lots) = (self.work(from), self.work(to), Time::from(handover.lots));
        let worked =
            |run: Placement, tick: Time| open_ticks(instance.calendar_of(run.mode), run.start, run.end)[tick as usize];
        let lot = |lot: Time| (worked(from, (lot * work - 1) / lots) + 1, worked(to, (lot - 1) * next_work / lots));
        let parts: Vec<(Time, Time)> = if lots > 1 && work > 0 && next_work > 0 {
            (1..=lots).map(lot).collect()
        } else {
            vec![(from.at(handover.from_point), to.at(handover.to_point))]
        };
        waited(parts[0].0, parts[0].1) <= handover.max_lag
            && parts
                .iter()
                .all(|&(done, used)| done + transport <= used && waited(done + transport, used) >= handover.min_lag)
    }

    /// Tasks that are not yet placed give all that any of their modes gives, at once.
    fn has_materials(&self) -> bool {
        let plant = &self.instance.plant;
        plant.materials.iter().zip(0..).all(|(material, index)| {
            let flows = |mode: u32| plant.flows.get(mode).iter().filter(move |flow| flow.material == index);
            let to_come = self.instance.tasks[self.runs.len()..].iter().flat_map(|task| task.modes.clone());
            let hoped: i64 = to_come.flat_map(flows).map(|flow| flow.given).sum();
            self.placed().all(|(_, Placement { start: tick, .. })| {
                let supplied: i64 = material.supplies.iter().filter(|supply| supply.0 <= tick).map(|it| it.1).sum();
                let changes = self.placed().flat_map(|(_, run)| {
                    flows(run.mode)
                        .map(move |it| it.given * i64::from(run.end <= tick) - it.taken * i64::from(run.start <= tick))
                });
                material.stock + supplied + hoped + changes.sum::<i64>() >= 0
            })
        })
    }

    fn release(&self, task: u32, run: Placement, resource: u32) -> Time {
        let follower = self.instance.plant.followers.get(task).and_then(|follower| self.run(follower));
        follower.filter(|_| self.instance.resources[resource as usize].blocking).map_or(run.end, |next| next.start)
    }

    /// `begun` has setups, each with the span in which it is done.
    fn has_room(&self, resource: u32, from: Time, until: Time, begun: &[(&Setup, Time, Time)]) -> bool {
        let limits = &self.instance.resources[resource as usize];
        let mut holds: Vec<(Time, Time, i64)> = Vec::new();
        for (task, run) in self.placed().filter(|&(_, run)| self.amount(run, resource) > 0) {
            let own = begun.iter().filter(|it| limits.held_in_setup && it.0.load.contains(&task));
            let first = own.map(|it| it.1).fold(run.start, Time::min);
            holds.push((first, self.release(task, run, resource), self.amount(run, resource)));
        }
        for &(setup, start, end) in begun {
            let demands = self.setups_of(setup.resource).demands.iter().filter(|held| held.resource == resource);
            holds.extend(demands.map(|held| (start, end, held.amount)));
        }
        (from..until).all(|tick| {
            let capacity = limits.steps.iter().rfind(|step| step.0 <= tick).map_or(limits.capacity, |step| step.1);
            holds.iter().filter(|hold| hold.0 <= tick && tick < hold.1).map(|hold| hold.2).sum::<i64>() <= capacity
        })
    }

    fn setups_of(&self, resource: u32) -> &Setups {
        self.instance.resources[resource as usize].setups.as_ref().unwrap()
    }

    fn loads(&self, resource: u32) -> Vec<Vec<(u32, Placement)>> {
        let mut users: Vec<_> = self.placed().filter(|&(_, run)| self.amount(run, resource) > 0).collect();
        users.sort_by_key(|user| user.1.start);
        users.chunk_by(|a, b| a.1.start == b.1.start).map(<[_]>::to_vec).collect()
    }

    /// Those of at least a tick, once all tasks are placed.
    pub fn setups(&self) -> Vec<Setup> {
        let (instance, mut all) = (self.instance, Vec::new());
        for resource in
            (0..instance.resources.len() as u32).filter(|&it| instance.resources[it as usize].setups.is_some())
        {
            let setups = self.setups_of(resource);
            let (mut before, mut free) = (setups.initial_family, setups.initial_free);
            for load in self.loads(resource) {
                let (first, run) = load[0];
                let family = instance.tasks[first as usize].family;
                let alone = |&(task, run): &(u32, Placement)| {
                    instance.tasks[task as usize].setup_from?;
                    let own = instance.plant.own_setups.get(run.mode).iter().find(|own| own.resource == resource);
                    let unlisted = own.map(|own| own.ticks).or(before.map(|_| setups.default));
                    let listed = before.and_then(|before| setups.listed.get(&(before, family)).copied());
                    listed.or(unlisted.filter(|_| before != Some(family)))
                };
                let ticks = load.iter().filter_map(alone).max().unwrap_or(0);
                if ticks > 0 {
                    let from = load.iter().map(|it| instance.tasks[it.0 as usize].setup_from.unwrap_or(free)).min();
                    let open =
                        open_ticks(&instance.calendars[setups.calendar as usize], free.max(from.unwrap()), run.start);
                    all.push(Setup { resource, load: load.iter().map(|it| it.0).collect(), ticks, open });
                }
                (before, free) = ((family != NO_FAMILY).then_some(family), self.release(first, run, resource));
            }
        }
        all
    }

    /// Changeovers with which the placed tasks, which are all, are a schedule.
    pub fn complete(&self) -> Option<Vec<Changeover>> {
        let ovens = self.instance.resources.iter().zip(0..).filter(|(resource, _)| resource.batch);
        let mut loads = ovens.flat_map(|(_, oven)| self.loads(oven));
        let end_with_their_longest =
            loads.all(|load| load.iter().any(|&(_, run)| run.end == run.start + self.work(run)));
        if end_with_their_longest { self.do_setups(&self.setups(), Vec::new()) } else { None }
    }

    fn do_setups(&self, setups: &[Setup], begun: Vec<(&Setup, Time, Time)>) -> Option<Vec<Changeover>> {
        let is_staffed = |setup: &Setup| !self.setups_of(setup.resource).demands.is_empty();
        let Some((setup, rest)) = setups.split_first() else {
            let last = self.placed().map(|(_, run)| run.end).max().unwrap_or(0);
            let changeovers = begun.iter().filter(|it| is_staffed(it.0)).map(|&(setup, start, end)| Changeover {
                resource: setup.resource,
                start,
                end,
                task: setup.load[0],
            });
            let fits = (0..self.instance.resources.len() as u32).all(|it| self.has_room(it, 0, last, &begun));
            return fits.then(|| changeovers.collect());
        };
        let latest_first = setup.open.windows(setup.ticks as usize).rev();
        latest_first.take(if is_staffed(setup) { usize::MAX } else { 1 }).find_map(|ticks| {
            self.do_setups(rest, [&begun[..], &[(setup, ticks[0], ticks[ticks.len() - 1] + 1)]].concat())
        })
    }
}
