//! Which tasks to free.

use super::part::Role;
use crate::problem::instance::Placement;
use crate::solver::model::{Feature, Model};
use crate::solver::support::Random;
use crate::solver::tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Tasks that start one after another.
    Window,
    Orders,
    Resources,
    Scattered,
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::Window, Self::Window, Self::Orders, Self::Resources, Self::Scattered];
}

/// Frees about `size` tasks. The part stays small: tasks before the first free one, and those far after, are frozen.
pub(super) fn choose(
    model: &Model,
    kind: Kind,
    size: usize,
    placements: &[Placement],
    list: &[u32],
    random: &mut Random,
) -> Vec<Role> {
    let (instance, count) = (model.instance, list.len());
    let largest = (tuning::PART_TASKS).max(size);
    let span = count.min(match kind {
        Kind::Window => size,
        Kind::Scattered => 2 * size,
        Kind::Orders | Kind::Resources => largest.min(size * (2 + random.below(8))),
    });
    // Drawn past both ends, or the first and last tasks would hardly ever be freed.
    let first = random.below(count - span / 2 + 1).saturating_sub(span / 4).min(count - span);
    let window = &list[first..first + span];
    let mut roles = vec![Role::Chained; count];
    let (mut freed, mut tries) = (0, 0);
    while freed < size.min(span) && tries < 4 * size {
        tries += 1;
        let seed = random.pick(window) as usize;
        let demands = instance.demands_of(placements[seed].mode);
        let resource = (!demands.is_empty()).then(|| random.pick(demands).resource);
        let belongs = |task: usize| match kind {
            Kind::Window => true,
            Kind::Orders if instance.orders.len() > 1 => instance.tasks[task].order == instance.tasks[seed].order,
            Kind::Resources => {
                instance.demands_of(placements[task].mode).iter().any(|demand| Some(demand.resource) == resource)
            }
            Kind::Orders | Kind::Scattered => task == seed,
        };
        for &task in window {
            if freed < size && roles[task as usize] != Role::Free && belongs(task as usize) {
                roles[task as usize] = Role::Free;
                freed += 1;
            }
        }
    }
    // With maximum lags, without buffers or where waiting pays, a frozen task would hold back those after it.
    let holds_back = [Feature::Cycles, Feature::Blocking, Feature::Earliness, Feature::LeadTime, Feature::Shift];
    let thawed = if holds_back.into_iter().any(|feature| model.traits.uses(feature)) {
        first.saturating_sub(largest / 2)
    } else {
        first
    };
    let start_at = |place: usize| list.get(place).map_or(i64::MAX, |&task| placements[task as usize].start);
    let (from, until) = (start_at(thawed), start_at(first + largest));
    for (role, run) in roles.iter_mut().zip(placements) {
        if run.start < from {
            *role = Role::Before;
        } else if run.start > until {
            *role = Role::After;
        }
    }
    roles
}
