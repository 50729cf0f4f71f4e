//! Links that keep the order in which a schedule uses a resource.

use crate::problem::instance::{Link, NEVER, Placement, Time};

/// Passes each unit of the resource from task to task, and links every task to those that it takes units from. The
/// tasks come by start, with their amounts.
pub(super) fn pass_units(capacity: i64, tasks: impl Iterator<Item = (Placement, u32, i64)>, links: &mut Vec<Link>) {
    // (free from, last holder, units), by the first.
    let mut chains: Vec<(Time, Option<u32>, i64)> = vec![(-NEVER, None, capacity)];
    for (run, task, amount) in tasks {
        let (free, mut wanted) = (chains.partition_point(|chain| chain.0 <= run.start), amount);
        for (_, holder, units) in chains[..free].iter_mut().rev() {
            let taken = wanted.min(*units);
            links.extend(holder.filter(|_| taken > 0).map(|holder| Link::finish_to_start(holder, task)));
            (*units, wanted) = (*units - taken, wanted - taken);
        }
        chains.retain(|chain| chain.2 > 0);
        chains.insert(chains.partition_point(|chain| chain.0 <= run.end), (run.end, Some(task), amount));
    }
}

/// Links every member of an oven's load to every member of the next.
pub(super) fn pass_oven(tasks: &[(Placement, u32, i64)], links: &mut Vec<Link>) {
    let loads = tasks.chunk_by(|a, b| a.0.start == b.0.start);
    for (load, next) in loads.clone().zip(loads.skip(1)) {
        links.extend(load.iter().flat_map(|from| next.iter().map(|to| Link::finish_to_start(from.1, to.1))));
    }
}
