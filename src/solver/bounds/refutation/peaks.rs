//! What tasks certainly hold wherever in their windows they run: all of their time, for those that are fixed.

use rustc_hash::FxHashMap;

use super::{Job, Lack, Shortage};
use crate::problem::instance::{Instance, NEVER, Setups, Time};

fn certain(jobs: &[Job]) -> impl Iterator<Item = &Job> {
    jobs.iter().filter(|job| job.core.0 < job.core.1)
}

/// The first tick at which more is certainly held than the pool has. Paused work holds on, so breaks do not count.
pub(super) fn shortage(instance: &Instance, resources: &[u32], jobs: &[Job]) -> Option<Shortage> {
    let until = certain(jobs).map(|job| job.core.1).max()?;
    let mut changes: Vec<(Time, i64)> =
        certain(jobs).flat_map(|job| [(job.core.0, -job.amount), (job.core.1, job.amount)]).collect();
    let levels = resources.iter().flat_map(|&resource| instance.resources[resource as usize].levels(until));
    changes.extend(levels.flat_map(|(from, to, capacity)| [(from, capacity), (to, -capacity)]));
    changes.sort_unstable_by_key(|&(tick, _)| tick);
    let mut free = 0;
    let overloaded = changes.chunk_by(|a, b| a.0 == b.0).find(|together| {
        free += together.iter().map(|&(_, change)| i128::from(change)).sum::<i128>();
        free < 0
    })?;
    let tick = overloaded[0].0;
    let running: Vec<&Job> = certain(jobs).filter(|job| (job.core.0..job.core.1).contains(&tick)).collect();
    let needed = running.iter().map(|job| i128::from(job.amount)).sum();
    Some(Shortage {
        resources: resources.to_vec(),
        span: (tick, tick + 1),
        tasks: running.iter().map(|job| job.task).collect(),
        lack: Lack::Capacity { needed, offered: needed + free },
    })
}

/// Two tasks that certainly follow each other on a machine too closely for any way from the one family to the other.
/// It knows only setups by family, between single tasks.
pub(super) fn missing_setup(instance: &Instance, resources: &[u32], jobs: &[Job]) -> Option<Shortage> {
    let &[resource] = resources else { return None };
    let machine = &instance.resources[resource as usize];
    let setups = machine.setups.as_ref().filter(|_| !machine.batch && instance.plant.own_setups.is_empty())?;
    let calendar = &instance.calendars[setups.calendar as usize];
    let mut sequence: Vec<&Job> = certain(jobs).collect();
    sequence.sort_unstable_by_key(|job| job.core);
    let mut cheapest = None;
    let pair = sequence.windows(2).find(|pair| {
        let (before, after) = (&instance.tasks[pair[0].task as usize], &instance.tasks[pair[1].task as usize]);
        let open = calendar.clock(pair[1].core.0) - calendar.clock(pair[0].core.1);
        if after.setup_from.is_none() || open >= setups.between(Some(before.family), after.family) {
            return false;
        }
        // Any other way leads through work of a third family, and first leaves the first.
        let (work, exits) = cheapest.get_or_insert_with(|| cheapest_steps(instance, resource, setups));
        open < *work + exits[&before.family]
    })?;
    let (span, tasks) = ((pair[0].core.1, pair[1].core.0), vec![pair[0].task, pair[1].task]);
    Some(Shortage { resources: vec![resource], span, tasks, lack: Lack::Setup })
}

/// The shortest work on the machine, and for each family on it the shortest setup to another that is on it.
fn cheapest_steps(instance: &Instance, resource: u32, setups: &Setups) -> (Time, FxHashMap<u32, Time>) {
    let (mut shortest, mut exits) = (NEVER, FxHashMap::default());
    for task in &instance.tasks {
        let holds = |&mode: &u32| instance.demands_of(mode).iter().any(|demand| demand.resource == resource);
        for mode in task.modes.clone().filter(holds) {
            shortest = shortest.min(instance.modes[mode as usize].duration);
            exits.insert(task.family, (NEVER, 0));
        }
    }
    for (&(from, to), &ticks) in &setups.listed {
        if from != to
            && exits.contains_key(&to)
            && let Some((least, listed)) = exits.get_mut(&from)
        {
            (*least, *listed) = (ticks.min(*least), *listed + 1);
        }
    }
    let others = exits.len() - 1;
    let with_default = |(least, listed): (Time, usize)| if listed < others { least.min(setups.default) } else { least };
    (shortest, exits.into_iter().map(|(family, exit)| (family, with_default(exit))).collect())
}
