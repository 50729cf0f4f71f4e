//! Turns lists of a plain problem's tasks into schedules, forwards and backwards in turn, each pass in the order that
//! the last one left (Valls, Ballestín and Quintanilla, 2005). No pass makes the schedule longer.

mod dense;
mod sparse;
#[cfg(test)]
mod tests;

use dense::Dense;
pub(super) use sparse::Sparse;

use crate::problem::instance::Time;
use crate::solver::control::Meter;
use crate::solver::model::{Model, Network, Usage};

pub(super) trait Decoder {
    /// How many drafts it takes at once.
    fn lanes(&self) -> usize;

    /// Gives each task of each draft's list its earliest place.
    fn decode(&mut self, drafts: &mut [Draft], meter: &mut Meter);
}

/// Whether lists can be decoded by tick, which is many times as fast.
pub(super) fn is_dense(model: &Model, usage: &Usage, makespan: Time) -> bool {
    dense::suits(model, usage, makespan)
}

pub(super) fn decoder_for<'a>(
    model: &'a Model,
    network: &'a Network,
    usage: &Usage,
    makespan: Time,
) -> Box<dyn Decoder + 'a> {
    if !is_dense(model, usage, makespan) {
        return Box::new(Sparse::new(model, network, usage));
    }
    let is_brief = model.shortest.iter().all(|&duration| duration <= 16);
    match (usage.capacities.len(), is_brief) {
        (..=4, true) => Box::new(Dense::<4, 16>::new(model, network, usage)),
        (..=4, false) => Box::new(Dense::<4, 32>::new(model, network, usage)),
        _ => Box::new(Dense::<8, 32>::new(model, network, usage)),
    }
}

/// A schedule in the making.
#[derive(Clone)]
pub(super) struct Draft {
    /// The direction of time of the next pass.
    pub side: usize,
    /// In each direction: the list to decode, and the ends that it last gave.
    pub lists: [Vec<u32>; 2],
    pub ends: [Vec<i32>; 2],
    /// Of the last pass; `None` where that was given up.
    last_end: Option<i32>,
    has_releases: bool,
    counts: Vec<u32>,
}

impl Draft {
    pub fn new(model: &Model, network: &Network) -> Self {
        let (lists, ends) = ([0; 2].map(|_| model.topological.clone()), [0; 2].map(|_| vec![0; model.len()]));
        let has_releases = network.sides[0].release.iter().any(|&release| release > 0);
        Self { side: 0, lists, ends, last_end: None, has_releases, counts: Vec::new() }
    }

    /// Of the pass just decoded.
    pub fn makespan(&self, network: &Network) -> Option<i32> {
        let (last, other) = (self.last_end?, &network.sides[1 - self.side]);
        if self.side == 0 || !self.has_releases {
            return Some(last);
        }
        self.ends[self.side].iter().zip(&other.release).map(|(end, release)| end + release).max()
    }

    /// After a pass: lists the tasks by their falling ends, for one in the other direction.
    pub fn turn(&mut self, meter: &mut Meter) {
        let [forwards, backwards] = &mut self.lists;
        let (list, next) =
            if self.side == 0 { (&forwards[..], &mut backwards[..]) } else { (&backwards[..], &mut forwards[..]) };
        let ends = &self.ends[self.side][..list.len()];
        self.side = 1 - self.side;
        let Some(last) = self.last_end.map(|last| last as usize).filter(|&last| last <= 8 * list.len()) else {
            next.iter_mut().zip(list.iter().rev()).for_each(|(next, &task)| *next = task);
            next.sort_by_key(|&task| -ends[task as usize]);
            return meter.spend(19 * list.len());
        };
        self.counts.clear();
        self.counts.resize(last + 1, 0);
        let counts = &mut self.counts[..];
        ends.iter().for_each(|&end| counts[end as usize] += 1);
        counts.iter_mut().rfold(0, |sum, count| sum + std::mem::replace(count, sum));
        for &task in list.iter().rev() {
            let place = &mut counts[ends[task as usize] as usize];
            next[*place as usize] = task;
            *place += 1;
        }
        meter.spend(2 * list.len() + last / 2);
    }

    /// Offers the schedule of the pass just decoded if it is the best so far.
    pub fn publish(&self, makespan: i32, meter: &Meter) {
        let (coordinator, model) = (meter.coordinator, meter.coordinator.model);
        if model.makespan_cost(makespan.into()) < coordinator.objective() {
            let start =
                |(&end, &duration): (&i32, &Time)| if self.side == 0 { end - duration as i32 } else { makespan - end };
            meter.offer(model.placements_from(self.ends[self.side].iter().zip(&model.shortest).map(start)));
        }
    }
}
