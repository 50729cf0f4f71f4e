//! A resource's capacity in whole ticks, from shifts and windows that may change between two ticks.
//!
//! The changes are laid over each other at their exact instants, and only then does each tick get the least capacity
//! that it has at any instant. Rounding each window by itself would leave a hole where two of them touch.

use super::Window;
use crate::problem::Clock;
use crate::problem::clock::Nanos;
use crate::problem::instance::Time;

/// The capacity from each instant on, in order. Of several at one instant the last counts, and the first has always held.
pub(crate) type ExactSteps = [(Nanos, i64)];

/// (tick, the capacity from then on), by strictly rising tick and beginning at `from`. Windows win over `base`.
pub(crate) fn capacity_steps(base: &ExactSteps, windows: &[Window], clock: &Clock, from: Time) -> Vec<(Time, i64)> {
    let mut steps = vec![(from, base[0].1)];
    for (instant, capacity) in overlaid(base, windows) {
        let (tick, next) = (clock.floor(instant).max(from), clock.ceil(instant).max(from));
        while steps.pop_if(|&mut (at, _)| at > tick).is_some() {}
        let before = steps.last().map_or(capacity, |&(_, before)| before);
        steps.pop_if(|&mut (at, _)| at == tick);
        if tick < next {
            steps.push((tick, before.min(capacity)));
        }
        steps.push((next, capacity));
    }
    steps.dedup_by_key(|&mut (_, capacity)| capacity);
    steps
}

/// One step for each instant at which something changes. The windows do not overlap.
fn overlaid(base: &ExactSteps, windows: &[Window]) -> Vec<(Nanos, i64)> {
    let mut windows: Vec<&Window> = windows.iter().collect();
    windows.sort_unstable_by_key(|window| window.exact);
    let edges = windows.iter().flat_map(|window| [window.exact.0, window.exact.1]);
    let mut instants: Vec<Nanos> = base[1..].iter().map(|&(instant, _)| instant).chain(edges).collect();
    instants.sort();
    instants.dedup();
    let capacity_at = |instant: Nanos| {
        let next = windows.get(windows.partition_point(|window| window.exact.1 <= instant));
        let by_base = || base[base[1..].partition_point(|&(at, _)| at <= instant)].1;
        next.filter(|window| window.exact.0 <= instant).map_or_else(by_base, |window| window.capacity)
    };
    instants.into_iter().map(|instant| (instant, capacity_at(instant))).collect()
}
