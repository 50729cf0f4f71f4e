//! Drops the resources that are never short. Their breaks stay, since each mode has its own calendar.
//!
//! Tasks that cannot overlap need only as much as the largest of them. Two kinds of such groups are tried: the tasks of
//! one chain, and those that also hold one machine. A crew of 20 is never short in a shop of 20 orders, or of 20 machines.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::problem::instance::{Demand, Instance, Point, Resource};
use crate::solver::model::is_plant;
use crate::solver::support::{IndexVec, TypedIndex};

pub(super) fn drop_idle(instance: &mut Cow<Instance>) {
    let peaks: IndexVec<u32, i64> = instance.resources.iter().map(Resource::peak).collect();
    let least = |resource: &Resource| resource.steps.iter().map(|step| step.1).fold(resource.capacity, i64::min);
    let capacities: IndexVec<u32, i64> = instance.resources.iter().map(least).collect();
    let (by_chains, by_machines) = (need_by_chains(instance), need_by_machines(instance, &peaks, &capacities));
    let mut is_idle: IndexVec<u32, bool> = (instance.resources.iter().zip(0..))
        .map(|(it, resource)| {
            let is_plain = it.setups.is_none() && !it.blocking && !it.batch && !it.held_in_setup;
            is_plain && by_chains[resource].min(by_machines[resource]) <= capacities[resource]
        })
        .collect();
    let setters = instance.resources.iter().flat_map(|it| &it.setups).flat_map(|setups| &setups.demands);
    setters.for_each(|setter| is_idle[setter.resource] = false);

    // A steady machine that is held alone, or a steady resource that nothing holds, hinders no search.
    let has_idle_steps = instance.resources.iter().zip(is_idle.iter()).any(|(it, &idle)| idle && !it.steps.is_empty());
    let hinders = |demands: &[Demand]| {
        demands.iter().any(|demand| is_idle[demand.resource] && (demands.len() > 1 || peaks[demand.resource] > 1))
    };
    if is_idle.contains(&true) && (has_idle_steps || all_demands(instance).any(hinders)) {
        remove(instance.to_mut(), &is_idle);
    }
}

fn all_demands(instance: &Instance) -> impl Iterator<Item = &[Demand]> {
    instance.tasks.iter().flat_map(|task| task.modes.clone()).map(|mode| instance.demands_of(mode))
}

/// For each resource, the sum of each chain's largest demand. A chain is a run of tasks that follow one another.
fn need_by_chains(instance: &Instance) -> IndexVec<u32, i64> {
    let mut follows: IndexVec<u32, bool> = IndexVec::filled(false, instance.tasks.len());
    for link in instance.links.iter().filter(|link| link.from + 1 == link.to && link.lag >= 0) {
        let is_certain = !instance.is_optional(link.from) || instance.owner(link.from) == instance.owner(link.to);
        follows[link.to] |= is_certain && (link.from_point, link.to_point) == (Point::End, Point::Start);
    }
    let mut needs: IndexVec<u32, i64> = IndexVec::filled(0, instance.resources.len());
    // The last chain that held each resource, and the most that it held.
    let mut latest: IndexVec<u32, (u32, i64)> = IndexVec::filled((0, 0), instance.resources.len());
    let mut chain = 0;
    for (task, &follows) in instance.tasks.iter().zip(follows.iter()) {
        chain += u32::from(!follows);
        for &Demand { resource, amount } in task.modes.clone().flat_map(|mode| instance.demands_of(mode)) {
            let held = if latest[resource].0 == chain { latest[resource].1 } else { 0 };
            needs[resource] = needs[resource].saturating_add((amount - held).max(0));
            latest[resource] = (chain, held.max(amount));
        }
    }
    needs
}

/// For each resource, the sum of the largest demand beside each machine; counting stops past its capacity. Machines
/// themselves get `i64::MAX`, so that no two vouch for each other.
fn need_by_machines(
    instance: &Instance,
    peaks: &IndexVec<u32, i64>,
    capacities: &IndexVec<u32, i64>,
) -> IndexVec<u32, i64> {
    let mut needs: IndexVec<u32, i64> = peaks.iter().map(|&peak| if peak > 1 { 0 } else { i64::MAX }).collect();
    if peaks.iter().all(|&peak| peak <= 1) {
        return needs;
    }
    let mut largest: FxHashMap<(u32, u32), i64> = FxHashMap::default();
    for demands in all_demands(instance) {
        for &Demand { resource, amount } in demands {
            if needs[resource] > capacities[resource] {
                continue;
            }
            let more = demands.iter().find(|other| peaks[other.resource] == 1).map_or(i64::MAX, |machine| {
                let held = largest.entry((resource, machine.resource)).or_default();
                (amount - std::mem::replace(held, amount.max(*held))).max(0)
            });
            needs[resource] = needs[resource].saturating_add(more);
        }
    }
    needs
}

/// Takes resources and the demands for them out, and numbers the others anew in the same order. In a plant, whose
/// tables and schedules name resources, they keep their numbers and only the demands go.
pub(super) fn remove(instance: &mut Instance, is_gone: &IndexVec<u32, bool>) {
    let (keeps_numbers, mut numbers): (_, IndexVec<u32, u32>) = (is_plant(instance), IndexVec::default());
    for (resource, &is_gone) in std::mem::take(&mut instance.resources).into_iter().zip(is_gone.iter()) {
        numbers.push(u32::from_index(instance.resources.len()));
        instance.resources.extend(if is_gone {
            keeps_numbers.then(|| Resource { steps: Vec::new(), ..resource })
        } else {
            Some(resource)
        });
    }
    let mut demands = Vec::new();
    for mode in 0..u32::from_index(instance.modes.len()) {
        let first = u32::from_index(demands.len());
        let kept = instance.demands_of(mode).iter().filter(|demand| !is_gone[demand.resource]);
        demands.extend(kept.map(|demand| Demand { resource: numbers[demand.resource], ..*demand }));
        instance.modes[mode.index()].demands = first..u32::from_index(demands.len());
    }
    instance.demands = demands;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::presolve::tests::{shop, with_crew};

    fn capacities_after(instance: &Instance) -> Vec<i64> {
        let mut instance = Cow::Borrowed(instance);
        drop_idle(&mut instance);
        instance.resources.iter().map(|resource| resource.capacity).collect()
    }

    #[test]
    fn a_crew_with_one_for_each_order_is_never_short() {
        let instance = shop(&[1, 1, 1], &[&[(0, 3), (1, 2), (2, 2)], &[(2, 4), (1, 1), (0, 1)]]);
        assert_eq!(capacities_after(&with_crew(instance.clone(), 2)), [1, 1, 1]);
        assert_eq!(capacities_after(&with_crew(instance, 1)), [1, 1, 1, 1]);
    }

    #[test]
    fn a_crew_with_one_for_each_machine_is_never_short_unless_it_shrinks() {
        let mut instance = with_crew(shop(&[1, 1], &[&[(0, 3)], &[(0, 3)], &[(1, 4)], &[(1, 4)]]), 2);
        assert_eq!(capacities_after(&instance), [1, 1]);
        instance.resources[2].steps = vec![(3, 1), (5, 2)];
        assert_eq!(capacities_after(&instance), [1, 1, 2]);
    }

    #[test]
    fn two_machines_that_are_always_held_together_do_not_excuse_each_other() {
        assert_eq!(capacities_after(&with_crew(shop(&[1], &[&[(0, 3)], &[(0, 3)]]), 1)), [1, 1]);
    }
}
