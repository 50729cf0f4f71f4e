//! Quick proofs that an instance has no schedule, in about O(n log n) at any size.
//!
//! They run before any search and say which tasks are at fault, so that the conflict is looked for among those alone.
//! Orders that may be left out play no part.

mod energy;
mod peaks;
mod pools;
mod windows;

use pools::Pools;
use windows::{Direction, Limits};

use crate::problem::instance::{Instance, Point, Time};

/// Why there is no schedule.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Refutation {
    /// The tasks at fault, with those whose links narrow their windows. Sorted.
    pub tasks: Vec<u32>,
    pub shortage: Option<Box<Shortage>>,
}

/// Resources that cannot give what some tasks must have of them within a span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shortage {
    /// One, or the alternatives among which the tasks choose.
    pub resources: Vec<u32>,
    pub span: (Time, Time),
    pub tasks: Vec<u32>,
    pub lack: Lack,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lack {
    /// In amounts times open ticks, of all the `users` that must run within the span. Fewer may be enough to blame.
    Time { users: usize, needed: i128, offered: i128 },
    /// At the span's one tick.
    Capacity { needed: i128, offered: i128 },
    /// The span lies between two tasks.
    Setup,
}

/// What the links and calendars leave one task, and what it needs of a pool of resources in any of its modes.
#[derive(Clone, Copy, Debug)]
struct Job {
    task: u32,
    /// The earliest start and the latest end.
    window: (Time, Time),
    /// The latest start and the earliest end. It certainly runs in between.
    core: (Time, Time),
    amount: i64,
    energy: i128,
}

/// Refutes the instance, or gives each task's earliest start and end; none where nothing limits a task from above.
/// `own_calendars` has, for each resource, the calendar with its own breaks.
pub(crate) fn refute(instance: &Instance, own_calendars: &[u32]) -> Result<Vec<(Time, Time)>, Refutation> {
    let has_deadlines = instance.tasks.iter().any(|task| task.start.latest.min(task.end.latest) <= instance.horizon);
    let is_forward = |from, to, lag: Time| (from, to) == (Point::End, Point::Start) && lag >= 0;
    if !has_deadlines && instance.links.iter().all(|link| is_forward(link.from_point, link.to_point, link.lag)) {
        return Ok(Vec::new());
    }
    let (earliest, impossible) = Limits::propagate(instance, Direction::Forward);
    if let Some(task) = impossible {
        return Err(Refutation { tasks: earliest.with_causes(&[task]), shortage: None });
    }
    if has_deadlines {
        let (latest, _) = Limits::propagate(instance, Direction::Backward);
        if let Some(shortage) = find_shortage(instance, own_calendars, &earliest, &latest) {
            let mut tasks = [earliest.with_causes(&shortage.tasks), latest.with_causes(&shortage.tasks)].concat();
            tasks.sort_unstable();
            tasks.dedup();
            return Err(Refutation { tasks, shortage: Some(Box::new(shortage)) });
        }
    }
    Ok((0..instance.tasks.len() as u32).map(|task| earliest.run(task)).collect())
}

fn find_shortage(instance: &Instance, own_calendars: &[u32], earliest: &Limits, latest: &Limits) -> Option<Shortage> {
    let limited = (0..instance.tasks.len() as u32)
        .filter(|&task| latest.run(task).1 <= instance.horizon && !instance.is_optional(task));
    let mut jobs = Vec::new();
    Pools::new(instance, limited).find_map(|resources, users| {
        jobs.clear();
        jobs.extend(users.iter().map(|&(task, amount, energy)| {
            let (first, last) = (earliest.run(task), latest.run(task));
            Job { task, window: (first.0, last.1), core: (last.0, first.1), amount, energy }
        }));
        peaks::shortage(instance, resources, &jobs)
            .or_else(|| peaks::missing_setup(instance, resources, &jobs))
            .or_else(|| energy::shortage(instance, own_calendars, resources, &mut jobs))
    })
}
