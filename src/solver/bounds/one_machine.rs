//! Jackson's preemptive schedule, for a resource of any capacity.

use std::collections::BinaryHeap;

use crate::problem::instance::{NEVER, Time};

#[derive(Clone, Copy, Debug)]
pub(in crate::solver) struct Job {
    pub head: Time,
    /// Amount times duration.
    pub energy: i128,
    pub tail: Time,
}

/// The largest, over all sets of the jobs, of least head + energy / capacity + least tail. No head is negative.
pub(in crate::solver) fn preemptive_bound(jobs: &mut [Job], capacity: i64) -> Time {
    let capacity = i128::from(capacity.max(1));
    jobs.sort_unstable_by_key(|job| job.head);
    // The clock counts energy: a tick is `capacity` of it.
    let (mut clock, mut bound, mut next) = (0i128, 0i128, 0);
    let mut released: BinaryHeap<(Time, i128)> = BinaryHeap::new();
    while next < jobs.len() || !released.is_empty() {
        let arrival = jobs.get(next).map_or(i128::MAX, |job| i128::from(job.head) * capacity);
        match released.pop() {
            Some((tail, energy)) if clock + energy <= arrival => {
                clock += energy;
                bound = bound.max(clock + i128::from(tail) * capacity);
            }
            running => {
                released.extend(running.map(|(tail, energy)| (tail, energy - (arrival - clock))));
                released.push((jobs[next].tail, jobs[next].energy));
                (clock, next) = (arrival, next + 1);
            }
        }
    }
    ((bound + capacity - 1) / capacity).min(i128::from(NEVER)) as Time
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_set_that_is_squeezed_between_heads_and_tails() {
        let job = |head, energy, tail| Job { head, energy, tail };
        let mut jobs = [job(0, 4, 0), job(10, 5, 20), job(11, 6, 21)];
        assert_eq!(preemptive_bound(&mut jobs, 1), 10 + 11 + 20);
        assert_eq!(preemptive_bound(&mut jobs, 2), 10 + 6 + 20);
    }
}
