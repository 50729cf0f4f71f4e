//! One load, and when it runs and what it costs after another.

use std::ops::{Add, Sub};

use super::ovens::{OvenId, Ovens};
use crate::problem::instance::{NEVER, Placement, SetupState, Time};
use crate::solver::model::Feature;
use crate::solver::support::TypedIndex;

/// Invariant: its members have one family, and fit the oven together.
#[derive(Clone, Debug, Default)]
pub(super) struct Load {
    /// (task, mode). Never empty.
    pub members: Vec<(u32, u32)>,
    pub family: u32,
    pub size: i64,
    pub length: Time,
    earliest_start: Time,
    latest_start: Time,
    calendar: u32,
    /// The member whose setup may begin first. Unless tasks have setups of their own, it speaks for all.
    leader: (u32, u32),
    /// The square of the share of capacity × length that is used. Its sum is highest where waste is gathered in few
    /// loads, which is the way to be rid of one.
    fullness: f64,
}

/// What adds up over loads.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    pub cost: f64,
    /// Ticks past hard limits.
    pub missed: f64,
    pub fullness: f64,
}

impl Add for Sums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            cost: self.cost + other.cost,
            missed: self.missed + other.missed,
            fullness: self.fullness + other.fullness,
        }
    }
}

impl Sub for Sums {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            cost: self.cost - other.cost,
            missed: self.missed - other.missed,
            fullness: self.fullness - other.fullness,
        }
    }
}

/// A load at its time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Firing {
    pub after: SetupState,
    pub sums: Sums,
    /// The highest weighted tardiness.
    pub worst: i64,
}

impl Load {
    /// Becomes the load of these tasks. False where they cannot be one.
    pub fn assemble(&mut self, ovens: &Ovens, oven: OvenId, tasks: &[u32]) -> bool {
        let instance = ovens.model.instance;
        let (mut earliest_end, mut latest_end, mut area) = (0, instance.horizon, 0.0);
        self.members.clear();
        (self.family, self.size, self.length, self.calendar) = (ovens.family(tasks[0]), 0, 0, 0);
        (self.earliest_start, self.latest_start) = (0, NEVER);
        for &task in tasks {
            let limits = &instance.tasks[task.index()];
            let Some(way) = ovens.way(task, oven).filter(|_| limits.family == self.family) else { return false };
            self.members.push((task, way.mode));
            (self.size, self.length) = (self.size + way.size, self.length.max(way.length));
            if self.size > ovens.all[oven].capacity {
                return false;
            }
            self.earliest_start = self.earliest_start.max(limits.start.earliest);
            self.latest_start = self.latest_start.min(limits.start.latest);
            (earliest_end, latest_end) = (earliest_end.max(limits.end.earliest), latest_end.min(limits.end.latest));
            self.calendar = self.calendar.max(instance.modes[way.mode.index()].calendar);
            area += way.size as f64 * way.length as f64;
        }
        self.earliest_start = self.earliest_start.max(earliest_end - self.length);
        self.latest_start = self.latest_start.min(latest_end - self.length);
        let setup_from = |member: &(u32, u32)| instance.tasks[member.0.index()].setup_from.unwrap_or(NEVER);
        self.leader = self.members.iter().copied().min_by_key(setup_from).unwrap_or_default();
        let share = area / (ovens.all[oven].capacity as f64 * self.length as f64);
        self.fullness = share * share;
        true
    }

    pub fn tasks(&self) -> impl Iterator<Item = u32> {
        self.members.iter().map(|member| member.0)
    }

    /// As early as it can run.
    #[inline]
    pub fn fire(&self, ovens: &Ovens, oven: OvenId, before: SetupState) -> Firing {
        let (model, instance, oven) = (ovens.model, ovens.model.instance, &ovens.all[oven]);
        let (mut start, mut cost, mut worst) = (before.free, 0.0, 0);
        if let Some(setups) = oven.setups {
            let speakers = if model.traits.uses(Feature::OwnSetups) {
                &self.members[..]
            } else {
                std::slice::from_ref(&self.leader)
            };
            let need = instance.setup_need(oven.resource, setups, before, speakers.iter().copied());
            start = instance.setup_done(setups, need);
            cost = instance.objective.total_setup_time as f64 * need.ticks as f64;
        }
        start = start.max(self.earliest_start);
        let calendar = &instance.calendars[self.calendar.index()];
        while start <= instance.horizon && (self.calendar != 0 || oven.profile.is_some()) {
            let open = calendar.earliest_run(start, self.length, false).0;
            start = oven.profile.as_ref().map_or(open, |free| free.earliest_fit(open, self.length, self.size, &mut 0));
            if start == open {
                break;
            }
        }
        // Past the horizon, costs could overflow.
        start = start.min(instance.horizon);
        let end = start + self.length;
        if !model.traits.is_makespan {
            for &(task, mode) in &self.members {
                let Some(order) = instance.tasks[task.index()].order else { continue };
                let end = end.min(instance.horizon);
                cost += (instance.order_cost(order, start, end)
                    + instance.task_cost(task, Placement { start, end, mode })) as f64;
                worst = worst.max(instance.orders[order.index()].weighted_tardiness(end));
            }
        }
        let sums = Sums { cost, missed: (start - self.latest_start).max(0) as f64, fullness: self.fullness };
        Firing { after: instance.state_after(self.leader.0, end), sums, worst }
    }
}
