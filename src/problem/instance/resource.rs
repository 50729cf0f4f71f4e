//! Capacity over time, and changeovers.

use rustc_hash::FxHashMap;

use super::{Demand, NO_FAMILY, Time};

#[derive(Clone, Debug, Default)]
pub(crate) struct Resource {
    /// In force until the first step.
    pub capacity: i64,
    /// (tick, the capacity from then on), by strictly rising tick. Capacities are never negative.
    pub steps: Vec<(Time, i64)>,
    /// Only where the capacity never exceeds 1, or on an oven.
    pub setups: Option<Box<Setups>>,
    /// A task holds it until its [follower](super::Plant::followers) starts.
    pub blocking: bool,
    /// Tasks that overlap on it are one load. They have one start and one family, and all end when the longest does,
    /// without a pause: each holds all its resources, and needs its calendar open, for that long.
    pub batch: bool,
    /// A task holds it from the first start of its setups. Not with `batch`.
    pub held_in_setup: bool,
}

impl Resource {
    pub fn peak(&self) -> i64 {
        self.steps.iter().map(|&(_, capacity)| capacity).fold(self.capacity, i64::max)
    }

    /// (from, to, capacity), for the ticks from 0 to `until`.
    pub fn levels(&self, until: Time) -> impl Iterator<Item = (Time, Time, i64)> {
        let steps = [(0, self.capacity)].into_iter().chain(self.steps.iter().copied());
        let ends = self.steps.iter().map(|&(tick, _)| tick).chain([until]);
        let levels = steps.zip(ends).map(move |((from, capacity), to)| (from, to.min(until), capacity));
        levels.take_while(move |&(from, ..)| from < until)
    }
}

/// The open ticks that a resource needs between consecutive tasks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Setups {
    /// By the families before and after. An entry from [`NO_FAMILY`] replaces the default; only presolve makes those.
    pub listed: FxHashMap<(u32, u32), Time>,
    /// For unlisted pairs of different families.
    pub default: Time,
    /// What the resource is set up for before its first task.
    pub initial_family: Option<u32>,
    /// The first task's setup counts from this tick, which may be negative.
    pub initial_free: Time,
    /// The breaks of the resource and of its setters, during which no setup advances.
    pub calendar: u32,
    /// What each setup holds, as a [`Changeover`](super::Changeover). These are plain resources, and have no setups.
    /// Where there are any, or tools, no task's `setup_from` is negative: capacities are known only from tick 0 on.
    pub demands: Vec<Demand>,
}

impl Setups {
    /// A listed pair wins over the work's own setup, and that over the default.
    #[inline]
    pub fn with_own(&self, before: Option<u32>, after: u32, own: Option<Time>) -> Time {
        let Some(own) = own else { return self.between(before, after) };
        let listed = before.and_then(|before| self.listed.get(&(before, after)));
        listed.copied().unwrap_or(if before == Some(after) { 0 } else { own })
    }

    pub fn between(&self, before: Option<u32>, after: u32) -> Time {
        let Some(before) = before else { return 0 };
        let unlisted = || self.listed.get(&(NO_FAMILY, after)).copied().unwrap_or(self.default);
        self.listed.get(&(before, after)).copied().unwrap_or_else(|| if before == after { 0 } else { unlisted() })
    }
}
