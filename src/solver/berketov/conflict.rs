//! Conflict sets, deficits, and the choice of the next record (the paper's blocks 2 to 4).

use super::partial::Partial;
use crate::problem::instance::Time;

/// The task to place next, and whether its record is dependent. `None` where no active schedule lies below.
pub(super) fn choose(partial: &mut Partial) -> Option<(u32, bool)> {
    partial.steps += 3 * partial.front.len();
    let partial = &*partial;
    let finish = |&task: &u32| (partial.placements[task].end, task);
    let open = || partial.front.iter().copied().filter(|&task| !partial.is_refused(task));
    let first = open().min_by_key(finish)?;
    let refused = partial.front.iter().filter(|&&task| partial.is_refused(task));
    let first_refused_end = refused.map(|&task| partial.placements[task].end).min().unwrap_or(Time::MAX);
    if open().all(|task| partial.placements[task].start >= first_refused_end) {
        // Nothing can take the refused place any more, so every schedule below leaves it empty for no reason.
        return None;
    }
    let run = partial.placements[first];
    let in_conflict = partial.demands(first).iter().any(|demand| deficit(partial, first, demand.resource) > 0);
    // A refused task that ends sooner could let a successor, unseen here, into the run.
    let is_dependent = !in_conflict && (first_refused_end >= run.end || partial.demands(first).is_empty());
    // `first` has the least (t, i) of the whole front, so also of each conflict set that holds it.
    Some((first, is_dependent))
}

/// By how much the front could overload a resource during the candidate's run, or more.
fn deficit(partial: &Partial, candidate: u32, resource: u32) -> i128 {
    let run = partial.placements[candidate];
    let rivals = partial.front.iter().filter(|&&task| partial.placements[task].start < run.end);
    let demands = rivals.flat_map(|&task| partial.demands(task)).filter(|demand| demand.resource == resource);
    let wanted: i128 = demands.map(|demand| i128::from(demand.amount)).sum();
    wanted - i128::from(partial.profiles[resource].least_free(run.start, run.end))
}
