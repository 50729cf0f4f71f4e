//! Drops a resource's setups where every changeover among the families that use it takes no time.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::problem::instance::{Instance, Setups};
use crate::solver::support::{IndexVec, TypedIndex};

pub(super) fn drop_idle(instance: &mut Cow<Instance>) {
    if instance.resources.iter().all(|resource| resource.setups.is_none()) {
        return;
    }
    // `None` for a resource without setups, or once a changeover is seen to take time.
    let mut families: IndexVec<u32, Option<FxHashSet<u32>>> =
        instance.resources.iter().map(|resource| resource.setups.as_ref().map(|_| FxHashSet::default())).collect();
    for own in instance.plant.own_setups.items() {
        families[own.resource] = None;
    }
    for task in &instance.tasks {
        for demand in task.modes.clone().flat_map(|mode| instance.demands_of(mode)) {
            let setups = &instance.resources[demand.resource.index()].setups;
            if let (Some(seen), Some(setups)) = (&mut families[demand.resource], setups)
                && seen.insert(task.family)
                && setups.default > 0
                && seen.len() * (seen.len() - 1) > setups.listed.len()
            {
                families[demand.resource] = None;
            }
        }
    }
    for (resource, families) in families.iter().enumerate() {
        let setups = instance.resources[resource].setups.as_deref();
        if setups.zip(families.as_ref()).is_some_and(|(setups, families)| take_no_time(setups, families)) {
            instance.to_mut().resources[resource].setups = None;
        }
    }
}

/// Where there is a default, the caller has seen that enough pairs are listed to make this quick.
fn take_no_time(setups: &Setups, families: &FxHashSet<u32>) -> bool {
    let is_used = |&(before, after): &(u32, u32)| families.contains(&before) && families.contains(&after);
    let are_free_after = |before| families.iter().all(|&after| setups.between(before, after) == 0);
    let are_changes_free = if setups.default > 0 {
        families.iter().all(|&before| are_free_after(Some(before)))
    } else {
        setups.listed.iter().all(|(pair, &ticks)| ticks == 0 || !is_used(pair))
    };
    are_changes_free && setups.initial_free <= 0 && are_free_after(setups.initial_family)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::presolve::tests::shop;

    fn are_dropped(families: [u32; 2], setups: Setups) -> bool {
        let mut instance = shop(&[1], &[&[(0, 3)], &[(0, 2)]]);
        (instance.tasks[0].family, instance.tasks[1].family) = families.into();
        instance.resources[0].setups = Some(Box::new(setups));
        let mut instance = Cow::Borrowed(&instance);
        drop_idle(&mut instance);
        instance.resources[0].setups.is_none()
    }

    fn setups(default: i64, listed: &[((u32, u32), i64)]) -> Setups {
        Setups { default, listed: listed.iter().copied().collect(), ..Setups::default() }
    }

    #[test]
    fn changeovers_count_only_among_the_families_in_use() {
        assert!(are_dropped([0, 0], setups(5, &[])));
        assert!(are_dropped([0, 1], setups(0, &[((0, 2), 4)])));
        assert!(are_dropped([0, 1], setups(5, &[((0, 1), 0), ((1, 0), 0)])));
        assert!(!are_dropped([0, 1], setups(5, &[((0, 1), 0), ((1, 2), 0)])));
        assert!(!are_dropped([0, 1], setups(0, &[((1, 0), 1)])));
        assert!(!are_dropped([0, 0], setups(0, &[((0, 0), 1)])));
    }

    #[test]
    fn the_first_setup_counts_too() {
        assert!(are_dropped([0, 0], Setups { initial_family: Some(0), ..setups(5, &[]) }));
        assert!(!are_dropped([0, 0], Setups { initial_family: Some(1), ..setups(5, &[]) }));
        assert!(!are_dropped([0, 0], Setups { initial_free: 2, ..setups(5, &[]) }));
    }
}
