//! Whether placements obey an instance. Searches that may break a rule ask here before they publish.

use super::{Model, Ready};
use crate::problem::instance::{Instance, Placement, Resource, Setups, Time};

pub(in crate::solver) fn is_feasible(model: &Model, placements: &[Placement]) -> bool {
    let instance = model.instance;
    let fits_alone = |(index, placement): (usize, &Placement)| {
        let task = &instance.tasks[index];
        task.modes.contains(&placement.mode)
            && placement.start >= 0
            && placement.end <= instance.horizon
            && task.start.contains(placement.start)
            && task.end.contains(placement.end)
            && model.earliest_run(index, placement.mode, Ready { start: placement.start, end: 0 }) == *placement
    };
    placements.iter().enumerate().all(fits_alone)
        && instance.links.iter().all(|link| {
            placements[link.to as usize].at(link.to_point)
                >= placements[link.from as usize].at(link.from_point) + link.lag
        })
        && instance.resources.iter().zip(model.users.iter()).all(|(resource, users)| {
            let held = users.iter().filter(|user| placements[user.task as usize].mode == user.mode);
            let held: Vec<_> = held.map(|user| (placements[user.task as usize], user.task, user.amount)).collect();
            has_room(resource, &held)
                && resource.setups.as_ref().is_none_or(|setups| has_time_for_setups(instance, setups, held))
        })
}

fn has_room(resource: &Resource, held: &[(Placement, u32, i64)]) -> bool {
    let mut changes: Vec<(Time, i64)> =
        held.iter().flat_map(|&(run, _, amount)| [(run.start, amount), (run.end, -amount)]).collect();
    let mut capacity = resource.capacity;
    for &(time, next) in &resource.steps {
        changes.push((time, capacity - next));
        capacity = next;
    }
    changes.sort_unstable();
    let mut free = resource.capacity;
    changes.into_iter().all(|(_, taken)| {
        free -= taken;
        free >= 0
    })
}

fn has_time_for_setups(instance: &Instance, setups: &Setups, mut held: Vec<(Placement, u32, i64)>) -> bool {
    held.sort_unstable_by_key(|(run, ..)| run.start);
    let mut before = None;
    held.into_iter().all(|(run, task, _)| {
        let ready = setup_end(instance, setups, before, task);
        before = Some((task, run.end));
        run.start >= ready
    })
}

/// The first tick at which `task` may start directly after another (with its end), or as the resource's first.
#[inline]
pub(in crate::solver) fn setup_end(
    instance: &Instance,
    setups: &Setups,
    before: Option<(u32, Time)>,
    task: u32,
) -> Time {
    let (family, free) = match before {
        Some((other, end)) => (Some(instance.tasks[other as usize].family), end),
        None => (setups.initial_family, setups.initial_free),
    };
    let task = &instance.tasks[task as usize];
    let (ticks, Some(from)) = (setups.between(family, task.family), task.setup_from) else { return free };
    if ticks == 0 {
        return free;
    }
    let calendar = &instance.calendars[setups.calendar as usize];
    calendar.first_at(calendar.clock(free.max(from)) + ticks)
}
