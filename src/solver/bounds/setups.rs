//! The least time that a machine spends in setups: it must be set up once for each family that certainly runs on it.

use rustc_hash::FxHashMap;

use crate::problem::instance::{NO_FAMILY, Setups, Time};
use crate::solver::model::{Model, User};
use crate::solver::support::TypedIndex;

pub(super) fn least_setup_time(model: &Model, resource: u32, setups: &Setups) -> Time {
    let (instance, users) = (model.instance, &model.users[resource.index()]);
    let family_of = |user: &User| instance.tasks[user.task.index()].family;
    let mut cheapest_listed: FxHashMap<u32, Time> = FxHashMap::default();
    for (&(_, after), &ticks) in setups.listed.iter().filter(|((before, after), _)| before != after) {
        cheapest_listed.entry(after).and_modify(|least| *least = ticks.min(*least)).or_insert(ticks);
    }
    // Work without a family leaves the machine set up for nothing, and then only own setups are needed.
    let may_be_blank = users.iter().any(|user| family_of(user) == NO_FAMILY);
    // By family: whether it certainly comes, and the least setup that its first task can have.
    let mut entries: FxHashMap<u32, (bool, Time)> = FxHashMap::default();
    for modes in users.chunk_by(|a, b| a.task == b.task) {
        let (task, family) = (&instance.tasks[modes[0].task.index()], family_of(&modes[0]));
        let entry = entries.entry(family).or_insert((false, Time::MAX));
        entry.0 |= modes.len() == task.modes.len() && !instance.is_optional(modes[0].task);
        for user in modes {
            let own = instance.plant.own_setups.get(user.mode).iter().find(|own| own.resource == resource);
            let unlisted = own.map_or(if may_be_blank { 0 } else { setups.default }, |own| own.ticks);
            let listed = cheapest_listed.get(&family).copied().unwrap_or(Time::MAX);
            entry.1 = entry.1.min(if task.setup_from.is_some() { unlisted.min(listed) } else { 0 });
        }
    }
    let needed = entries.iter().filter(|&(&family, entry)| entry.0 && Some(family) != setups.initial_family);
    let ticks = needed.map(|(_, entry)| entry.1);
    // A machine that is set up for nothing may take its first family without a setup.
    let spared = if setups.initial_family.is_none() { ticks.clone().max().unwrap_or(0) } else { 0 };
    ticks.fold(-spared, Time::saturating_add)
}
