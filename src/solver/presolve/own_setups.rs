//! Says own setups by families, where they are all that a problem has of the plant model.
//!
//! Where a family's own setup on a machine is one number, it is an entry in the row for [any family](NO_FAMILY). So the
//! searches for setups by family apply, and the table grows with the families and not with their pairs.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::problem::instance::{Instance, ListColumn, NO_FAMILY, Task, Time};
use crate::solver::model::{Feature, plant_uses_only};
use crate::solver::support::TypedIndex;

pub(super) fn say_by_families(instance: &mut Cow<Instance>) {
    let is_by_families = instance.plant.own_setups.is_empty() && instance.tasks.iter().all(|it| it.family != NO_FAMILY);
    if is_by_families || !plant_uses_only(instance, &[Feature::OwnSetups]) {
        return;
    }
    let initial = instance.resources.iter().filter_map(|resource| resource.setups.as_ref()?.initial_family);
    let listed = instance.resources.iter().flat_map(|it| &it.setups).flat_map(|setups| setups.listed.keys());
    let named = instance.tasks.iter().map(|task| task.family).chain(initial).chain(listed.flat_map(|it| [it.0, it.1]));
    // A machine that is set up for nothing gets this family, and work that has none gets those after it.
    let blank = named.filter(|&family| family != NO_FAMILY).max().map_or(0, |last| last + 1);
    let families = with_a_family_for_all(instance, blank + 1);
    let Some(entries) = entries(instance, &families) else { return };

    let instance = instance.to_mut();
    instance.tasks.iter_mut().zip(families).for_each(|(task, family)| task.family = family);
    instance.plant.own_setups = ListColumn::default();
    for ((resource, family), own) in entries {
        let Some(setups) = instance.resources[resource.index()].setups.as_mut() else { continue };
        if let Some(ticks) = own {
            setups.listed.insert((NO_FAMILY, family), ticks);
            setups.listed.extend((family > blank).then_some(((family, family), ticks)));
        } else if setups.default > 0 {
            setups.listed.insert((blank, family), 0);
        }
        setups.initial_family.get_or_insert(blank);
    }
}

/// By task. Work without a family shares one with the work that has the same own setups.
fn with_a_family_for_all(instance: &Instance, first_free: u32) -> Vec<u32> {
    let mut known: FxHashMap<Vec<(u32, Option<Time>)>, u32> = FxHashMap::default();
    let family = |(task, index): (&Task, u32)| {
        if task.family != NO_FAMILY {
            return task.family;
        }
        let next = first_free + u32::from_index(known.len());
        *known.entry(own_setups(instance, index).collect()).or_insert(next)
    };
    instance.tasks.iter().zip(0..).map(family).collect()
}

/// Each machine with setups that a task may need set up, and its own ticks there.
fn own_setups(instance: &Instance, task: u32) -> impl Iterator<Item = (u32, Option<Time>)> {
    let task = &instance.tasks[task.index()];
    task.modes.clone().filter(|_| task.setup_from.is_some()).flat_map(move |mode| {
        let held = instance.demands_of(mode).iter().map(|demand| demand.resource);
        held.filter(|resource| instance.resources[resource.index()].setups.is_some()).map(move |resource| {
            let own = instance.plant.own_setups.get(mode).iter().find(|own| own.resource == resource);
            (resource, own.map(|own| own.ticks))
        })
    })
}

/// By (machine, family). `None` where that does not tell the setup.
fn entries(instance: &Instance, families: &[u32]) -> Option<FxHashMap<(u32, u32), Option<Time>>> {
    let mut entries = FxHashMap::default();
    for ((task, &family), index) in instance.tasks.iter().zip(families).zip(0..) {
        // After work without a family no default applies, which one row could not say for all such work.
        let mut held = task.modes.clone().flat_map(|mode| instance.demands_of(mode));
        let has_default = |resource: u32| instance.resources[resource.index()].setups.iter().any(|it| it.default > 0);
        if task.family == NO_FAMILY && held.any(|demand| has_default(demand.resource)) {
            return None;
        }
        for (resource, own) in own_setups(instance, index) {
            if *entries.entry((resource, family)).or_insert(own) != own {
                return None;
            }
        }
    }
    Some(entries)
}
