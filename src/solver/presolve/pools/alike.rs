//! Finds the machines that look alike, in one pass over the demands.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::problem::instance::Instance;
use crate::solver::support::{IndexVec, Random, TypedIndex};

/// A resource's place in its pool. One that is like no other is a pool by itself.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    /// The pool's first resource.
    pub pool: u32,
    pub number: u32,
    pub count: u32,
}

/// By resource; `None` where no two are alike. Uses are compared by their hashes, so the caller must check them.
pub(super) fn units(instance: &Instance) -> Option<IndexVec<u32, Unit>> {
    let uses = hashes_of_uses(instance);
    let mut units: IndexVec<u32, Unit> = uses.indices().map(|pool| Unit { pool, number: 0, count: 1 }).collect();
    let mut pools = FxHashMap::default();
    for (it, resource) in instance.resources.iter().zip(0..) {
        if uses[resource] != 0 && it.setups.is_none() && it.peak() == 1 {
            let pool = *pools.entry((uses[resource], it.capacity, &it.steps)).or_insert(resource);
            if pool != resource {
                units[resource] = Unit { pool, number: units[pool].count, count: 0 };
                units[pool].count += 1;
            }
        }
    }
    for resource in units.indices() {
        units[resource].count = units[units[resource].pool].count;
    }
    let is_oversized = instance.demands.iter().any(|demand| demand.amount > 1 && units[demand.resource].count > 1);
    (units.iter().any(|unit| unit.count > 1) && !is_oversized).then_some(units)
}

/// For each resource, the sum over the modes that hold it of a hash of the task and all else about the mode.
fn hashes_of_uses(instance: &Instance) -> IndexVec<u32, u64> {
    let mut uses: IndexVec<u32, u64> = IndexVec::filled(0, instance.resources.len());
    for (task, index) in instance.tasks.iter().zip(0_u32..) {
        for mode in task.modes.clone() {
            let (given, demands) = (&instance.modes[mode.index()], instance.demands_of(mode));
            let all = demands.iter().map(|it| scrambled((it.resource, it.amount))).fold(0, u64::wrapping_add);
            for demand in demands {
                let others = all.wrapping_sub(scrambled((demand.resource, demand.amount)));
                let hash = scrambled((index, given.duration, given.calendar, demand.amount, others));
                uses[demand.resource] = uses[demand.resource].wrapping_add(hash);
            }
        }
    }
    uses
}

/// The quick hash alone is nearly linear, and sums of it would collide.
fn scrambled(value: impl Hash) -> u64 {
    Random::new(FxBuildHasher.hash_one(value)).bits()
}
