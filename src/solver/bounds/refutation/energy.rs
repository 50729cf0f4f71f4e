//! The overload check: more work must be done within some span than its resources offer.
//!
//! Time is measured by the energy that the pool has offered so far, which takes in breaks and changing capacity. Work
//! that may be interrupted and shared out freely then fits exactly if earliest-deadline-first misses no deadline
//! (Horn, "Some simple scheduling algorithms", 1974). Two jobs of 5 ticks, due by 8 and by 9, miss the second by 1.

use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};

use super::{Job, Lack, Shortage};
use crate::problem::instance::{Instance, Time};

/// With more capacity than this in a pool, its energy could overflow.
const LARGEST_CAPACITY: i128 = 1 << 62;

/// The energy that a pool offers from tick 0 on: (tick, the energy until then, the open capacity from then on).
struct Supply(Vec<(Time, i128, i128)>);

impl Supply {
    fn new(instance: &Instance, own_calendars: &[u32], resources: &[u32], until: Time) -> Option<Self> {
        let mut changes: Vec<(Time, i64)> = vec![(0, 0)];
        for &index in resources {
            let calendar = &instance.calendars[own_calendars[index as usize] as usize];
            for (from, to, capacity) in instance.resources[index as usize].levels(until) {
                changes.extend([(from, capacity), (to, -capacity)]);
                let closed = calendar.closed_within((from, to));
                changes.extend(closed.flat_map(|(closes, opens)| [(closes, -capacity), (opens, capacity)]));
            }
        }
        changes.sort_by_key(|&(tick, _)| tick);
        let mut pieces = Vec::new();
        for together in changes.chunk_by(|a, b| a.0 == b.0) {
            let (tick, (since, energy, rate)) = (together[0].0, pieces.last().copied().unwrap_or((0, 0, 0)));
            let next_rate = rate + together.iter().map(|&(_, change)| i128::from(change)).sum::<i128>();
            if next_rate > LARGEST_CAPACITY {
                return None;
            }
            pieces.push((tick, energy + rate * i128::from(tick - since), next_rate));
        }
        Some(Self(pieces))
    }

    fn until(&self, tick: Time) -> i128 {
        let (since, energy, rate) = self.0[self.0.partition_point(|piece| piece.0 <= tick).max(1) - 1];
        energy + rate * i128::from((tick - since).max(0))
    }
}

pub(super) fn shortage(
    instance: &Instance,
    own_calendars: &[u32],
    resources: &[u32],
    jobs: &mut Vec<Job>,
) -> Option<Shortage> {
    // A fact that stands as a task pays no heed to breaks.
    jobs.retain(|job| instance.tasks[job.task as usize].order.is_some());
    let supply = Supply::new(instance, own_calendars, resources, jobs.iter().map(|job| job.window.1).max()?)?;
    let last_release = jobs.iter().map(|job| job.window.0).max()?;
    let first_deadline = jobs.iter().map(|job| job.window.1).min()?;
    if jobs.iter().map(|job| job.energy).sum::<i128>() <= supply.until(first_deadline) - supply.until(last_release) {
        return None;
    }
    jobs.sort_unstable_by_key(|job| (job.window.0, job.task));
    let deadline = first_missed_deadline(jobs, &supply)?;

    // The shortest span before that deadline that is overloaded, and the fewest jobs that overload it.
    jobs.retain(|job| job.window.1 <= deadline);
    let offered_from = |job: &Job| (supply.until(deadline) - supply.until(job.window.0)).max(0);
    let mut needed = 0;
    let first = jobs.iter().rposition(|job| {
        needed += job.energy;
        needed > offered_from(job)
    })?;
    let (span, offered) = ((jobs[first].window.0, deadline), offered_from(&jobs[first]));
    let first = jobs.partition_point(|job| job.window.0 < span.0);
    let culprits = &mut jobs[first..];
    let lack = Lack::Time { users: culprits.len(), needed: culprits.iter().map(|job| job.energy).sum(), offered };
    culprits.sort_by_key(|job| Reverse(job.energy));
    let mut left = offered;
    let fewest = culprits.iter().take_while(|job| {
        left -= job.energy;
        left + job.energy >= 0
    });
    let tasks = fewest.map(|job| job.task).collect();
    Some(Shortage { resources: resources.to_vec(), span, tasks, lack })
}

/// `jobs` are sorted by their earliest start.
fn first_missed_deadline(jobs: &[Job], supply: &Supply) -> Option<Time> {
    let mut released: BinaryHeap<Reverse<(Time, i128)>> = BinaryHeap::new();
    let mut now = 0;
    for next in jobs.iter().map(Some).chain([None]) {
        let arrival = next.map_or(i128::MAX, |job| supply.until(job.window.0));
        while let Some(mut first) = released.peek_mut().filter(|_| now < arrival) {
            let Reverse((deadline, left)) = &mut *first;
            if now + *left > supply.until(*deadline) {
                return Some(*deadline);
            }
            let done = (*left).min(arrival - now);
            (now, *left) = (now + done, *left - done);
            if *left == 0 {
                PeekMut::pop(first);
            }
        }
        now = arrival;
        released.extend(next.map(|job| Reverse((job.window.1, job.energy))));
    }
    None
}
