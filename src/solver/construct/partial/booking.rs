//! Putting a task in a given place, and taking it off.

use super::{Change, Mark, Partial, Setup, Slot};
use crate::problem::instance::{Demand, Extras, Flow, Placement, Time};
use crate::solver::support::TypedIndex;

/// Why a task cannot have a place. What was changed on the way must be rolled back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solver) enum Refusal {
    /// The next start that is worth trying.
    Later(Time),
    /// The task before it cannot block this resource for so long. That one's next chance is at this tick.
    Blocked { resource: u32, until: Time },
}

impl Partial<'_> {
    /// Books a run that fits the task's calendar. In an oven it joins the load that starts then, whose end it must have.
    /// Materials are not looked at before [`Self::settle`].
    pub fn put(&mut self, task: u32, run: Placement) -> Result<(), Refusal> {
        let follower = self.instance.plant.followers.get(task).map(|next| self.slots[next]);
        let held_until = follower.filter(|next| next.is_placed).map_or(run.end, |next| next.run.start.max(run.end));
        self.set_slot(task, Slot { run, is_placed: true, held_from: run.start, held_until, mate: None });
        self.flow(run, 1);
        let demands = self.instance.demands_of(run.mode);
        for demand in demands {
            let resource = self.resource(demand.resource);
            let release = if resource.blocking { held_until } else { run.end };
            if resource.batch {
                self.enter_oven(task, *demand)?;
                continue;
            }
            self.claim(demand.resource, run.start, release, demand.amount).map_err(Refusal::Later)?;
            if resource.setups.is_some() {
                self.open_load(demand.resource, task, release, demand.amount);
            }
        }
        if let Some(blocker) = self.layout.blockers.get(task).filter(|&blocker| self.slots[blocker].is_placed) {
            self.block_until(blocker, run.start)?;
        }
        for demand in demands {
            if self.resource(demand.resource).setups.is_some() {
                self.fit_setups_around(demand.resource, run.start).map_err(Refusal::Later)?;
            }
        }
        Ok(())
    }

    /// Holds an amount if it is free; else says from when it might be.
    pub(super) fn claim(&mut self, resource: u32, start: Time, end: Time, amount: i64) -> Result<(), Time> {
        match self.profiles[resource].blocked_until(start, end, amount, &mut self.steps) {
            Some(later) if start < end => Err(later),
            _ => {
                self.hold(resource, start, end, amount);
                Ok(())
            }
        }
    }

    fn flow(&mut self, run: Placement, sign: i64) {
        for &Flow { material, taken, given } in self.instance.plant.flows.get(run.mode) {
            self.add_to_level(material, run.start, -sign * taken);
            self.add_to_level(material, run.end, sign * given);
        }
    }

    /// Lets a task hold its blocking resources until its follower's start, which may be sooner or later than before.
    fn block_until(&mut self, task: u32, start: Time) -> Result<(), Refusal> {
        let slot = self.slots[task];
        let held_until = start.max(slot.run.end);
        if held_until == slot.held_until {
            return Ok(());
        }
        self.set_slot(task, Slot { held_until, ..slot });
        for demand in self.instance.demands_of(slot.run.mode) {
            let (resource, refusal) = (demand.resource, |until| Refusal::Blocked { resource: demand.resource, until });
            if self.resource(resource).blocking {
                self.hold(resource, held_until, slot.held_until, -demand.amount);
                self.claim(resource, slot.held_until, held_until, demand.amount).map_err(refusal)?;
                if self.resource(resource).setups.is_some() {
                    self.release_load_at(resource, slot.run.start, held_until).map_err(refusal)?;
                }
            }
        }
        Ok(())
    }

    /// The setups after it are open until [`Self::settle`]. Where it is the longest of a load, the others go first or
    /// right after, since the load keeps its length.
    pub fn take_off(&mut self, task: u32) {
        let slot = self.slots[task];
        for demand in self.instance.demands_of(slot.run.mode) {
            let resource = self.resource(demand.resource);
            if resource.batch {
                self.leave_oven(task, *demand);
                continue;
            }
            let from = if resource.held_in_setup { slot.held_from } else { slot.run.start };
            let until = if resource.blocking { slot.held_until } else { slot.run.end };
            self.hold(demand.resource, from, until, -demand.amount);
            if resource.setups.is_some() {
                self.close_load(demand.resource, self.place_of(demand.resource, slot.run.start));
            }
        }
        self.flow(slot.run, -1);
        self.set_slot(task, Slot { is_placed: false, ..slot });
        if let Some(blocker) = self.layout.blockers.get(task).filter(|&blocker| self.slots[blocker].is_placed) {
            // Letting go sooner cannot fail.
            _ = self.block_until(blocker, 0);
        }
    }

    pub fn take_off_order(&mut self, order: u32) {
        for &task in self.layout.members[order.index()].iter().rev() {
            if self.slots[task].is_placed {
                self.take_off(task);
            }
        }
    }

    /// Fits the setups that were left open, and says whether all rules on resources and materials hold.
    pub fn settle(&mut self) -> bool {
        self.settle_since(Mark(self.forgotten))
    }

    /// The same where the state at a mark was settled.
    pub fn settle_since(&mut self, mark: Mark) -> bool {
        let taken = self.journal[mark.0 - self.forgotten..].iter().filter_map(|change| match *change {
            Change::Level { material, from, amount } if amount < 0 => Some((material, from)),
            _ => None,
        });
        let mut taken: Vec<(u32, Time)> = taken.collect();
        taken.sort_unstable();
        taken.dedup_by_key(|&mut (material, _)| material);
        taken.into_iter().all(|(material, from)| self.levels[material].lasts_from(from, 0, &mut self.steps) <= from)
            && self.settle_loads_since(mark)
    }

    pub(super) fn settle_loads_since(&mut self, mark: Mark) -> bool {
        let mut next = mark.0 - self.forgotten;
        while let Some(&change) = self.journal.get(next) {
            (next, self.steps) = (next + 1, self.steps + 1);
            if let Change::Replaced { resource, load, .. } = change
                && !self.settle_load(resource, load.start)
            {
                return false;
            }
        }
        true
    }

    /// Books a whole feasible schedule, without a search for any place.
    pub(super) fn adopt(&mut self, placements: &[Placement], extras: &Extras) {
        let instance = self.instance;
        for (task, &run) in (0..).zip(placements) {
            let follower = instance.plant.followers.get(task).map(|next| placements[next.index()].start);
            let (is_placed, held_until) = (instance.is_present(task, extras), follower.unwrap_or(0).max(run.end));
            self.set_slot(task, Slot { run, is_placed, held_from: run.start, held_until, mate: None });
        }
        let mut flowing: Vec<Placement> = (self.slots.iter())
            .filter(|slot| slot.is_placed && !instance.plant.flows.get(slot.run.mode).is_empty())
            .map(|slot| slot.run)
            .collect();
        flowing.sort_unstable_by_key(|run| run.start);
        flowing.into_iter().for_each(|run| self.flow(run, 1));
        let mut changeovers = extras.changeovers.clone();
        changeovers.sort_unstable();
        let mut changeovers = changeovers.into_iter();
        for (index, visits) in (0..).zip(instance.visits(placements, extras, |_| true)) {
            let resource = self.resource(index);
            for visit in &visits {
                if resource.batch {
                    _ = self.enter_oven(visit.task, Demand { resource: index, amount: visit.amount });
                    continue;
                }
                self.hold(index, visit.run.start, visit.release, visit.amount);
                if resource.setups.is_some() {
                    self.open_load(index, visit.task, visit.release, visit.amount);
                }
            }
            let Some(setups) = resource.setups.as_deref() else { continue };
            for (place, (load, need)) in instance.setups_along(index, setups, &visits).enumerate() {
                let (ticks, start) = (need.ticks, load[0].run.start);
                let listed = (ticks > 0 && setups.are_staffed()).then(|| changeovers.next()).flatten();
                let unstaffed = || self.latest_setup(setups, ticks, start);
                let setup = listed.map_or_else(unstaffed, |own| Setup { ticks, start: own.start, end: own.end });
                self.book_setup(index, place, Some(setup));
            }
        }
    }
}
