//! New lists from old ones. Each keeps every link.

use crate::problem::instance::{Placement, Resource, Time};
use crate::solver::improve::cooling::geometric;
use crate::solver::model::{Model, Network, User};
use crate::solver::support::Random;
use crate::solver::tuning;

/// Three places of a list this long fit in a word, so that crossing never waits for memory.
pub(super) const LONGEST_LIST: usize = 1 << PLACE_BITS;
const PLACE_BITS: u8 = 21;

/// The child keeps a stretch of the father's list, and has the tasks before and after it in the mother's order.
/// `groups` is scratch space, by task.
pub(super) fn cross([father, mother]: [&[u32]; 2], child: &mut [u32], groups: &mut [u8], random: &mut Random) {
    let count = father.len();
    let length = ((tuning::LEAST_KEPT + tuning::KEPT_SPREAD * random.fraction()) * count as f64) as usize;
    let first = random.below(count - length / 2).saturating_sub(length / 4).min(count - length);
    let parts = [&father[..first], &father[first..first + length], &father[first + length..]];
    for (tasks, shift) in parts.into_iter().zip([0, PLACE_BITS, 2 * PLACE_BITS]) {
        tasks.iter().for_each(|&task| groups[task as usize] = shift);
    }
    let mut places = (first as u64) << PLACE_BITS | ((first + length) as u64) << (2 * PLACE_BITS);
    for &task in mother {
        let shift = groups[task as usize];
        child[(places >> shift) as usize % LONGEST_LIST] = task;
        places += 1 << shift;
    }
    child[first..first + length].copy_from_slice(&father[first..first + length]);
}

/// Moves a task a few places, or as far as its links allow.
pub(super) fn mutate(network: &Network, side: usize, list: &mut [u32], random: &mut Random) {
    let (from, is_earlier) = (random.below(list.len()), random.chance(0.5));
    let links = &network.sides[if is_earlier { side } else { 1 - side }].before[list[from] as usize];
    let is_free = |task: &&u32| links.iter().all(|link| link.task != **task);
    let reach = (list.len() / tuning::MUTATION_REACH).max(8);
    if is_earlier {
        let room = list[..from].iter().rev().take(reach).take_while(is_free).count();
        list[from - room + random.below(room)..=from].rotate_right(1);
    } else {
        let room = list[from + 1..].iter().take(reach).take_while(is_free).count();
        list[from..=from + room - random.below(room)].rotate_left(1);
    }
}

/// A list near a schedule's, in which the tasks that load the busiest resources tend to come sooner.
pub(super) fn near(model: &Model, placements: &[Placement], random: &mut Random) -> Vec<u32> {
    let instance = model.instance;
    let load = |(resource, users): (&Resource, &[User])| {
        users.iter().map(|user| user.amount as f64 * model.shortest[user.task as usize] as f64).sum::<f64>()
            / resource.capacity.max(1) as f64
    };
    let loads: Vec<f64> = instance.resources.iter().zip(model.users.iter()).map(load).collect();
    let highest = loads.iter().copied().fold(1.0, f64::max);
    let typical = model.typical_duration();
    let (noise, pull) = (
        typical * tuning::NEAR_NOISE * random.fraction(),
        typical * geometric(tuning::BOTTLENECK_PULL, random.fraction()),
    );
    let key = |run: &Placement| {
        let busiest = instance
            .demands_of(run.mode)
            .iter()
            .map(|demand| loads[demand.resource as usize] / highest)
            .fold(0.0, f64::max);
        let squared = busiest * busiest;
        run.start + (noise * random.fraction() - pull * squared * squared) as Time
    };
    let keys: Vec<Time> = placements.iter().map(key).collect();
    model.list_by(|task| keys[task])
}
