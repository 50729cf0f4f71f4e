//! Capacity over time, and changeovers.

use rustc_hash::FxHashMap;

use super::Time;

#[derive(Clone, Debug, Default)]
pub(crate) struct Resource {
    /// In force until the first step.
    pub capacity: i64,
    /// (tick, the capacity from then on), by strictly rising tick. Capacities are never negative.
    pub steps: Vec<(Time, i64)>,
    /// Only where the capacity never exceeds 1.
    pub setups: Option<Box<Setups>>,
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
    pub listed: FxHashMap<(u32, u32), Time>,
    /// For unlisted pairs of different families.
    pub default: Time,
    /// What the resource is set up for before its first task.
    pub initial_family: Option<u32>,
    /// The first task's setup counts from this tick, which may be negative.
    pub initial_free: Time,
    /// The resource's own breaks, during which no setup advances.
    pub calendar: u32,
}

impl Setups {
    pub fn between(&self, before: Option<u32>, after: u32) -> Time {
        let Some(before) = before else { return 0 };
        self.listed.get(&(before, after)).copied().unwrap_or(if before == after { 0 } else { self.default })
    }
}
