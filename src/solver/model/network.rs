//! A plain problem in 32 bits, which is what the fast local searches work on.

use super::Model;
use crate::problem::instance::{Link, Placement, Time};
use crate::solver::support::Lists;

/// Makespans up to here leave room for the sum of a head and a tail.
pub(in crate::solver) const LONGEST_MAKESPAN: Time = 1_000_000_000;

/// The other end of a finish-to-start link.
#[derive(Clone, Copy, Debug)]
pub(in crate::solver) struct Neighbour {
    pub task: u32,
    pub lag: i32,
}

/// The links and releases, seen in one direction of time.
#[derive(Clone, Debug, Default)]
pub(in crate::solver) struct Side {
    pub before: Lists<Neighbour>,
    pub release: Vec<i32>,
}

#[derive(Clone, Debug, Default)]
pub(in crate::solver) struct Network {
    /// Forwards, then backwards.
    pub sides: [Side; 2],
}

impl Network {
    pub fn new(model: &Model) -> Self {
        let clamp = |time: Time| time.min(LONGEST_MAKESPAN) as i32;
        let side = |links: &Lists<Link>, other: fn(&Link) -> u32| {
            links
                .iter()
                .map(|links| links.iter().map(move |link| Neighbour { task: other(link), lag: clamp(link.lag) }))
                .collect()
        };
        let release = (0..model.len())
            .map(|task| clamp(model.released(task).start.max(model.released(task).end - model.shortest[task])));
        let forwards = Side { before: side(&model.incoming, |link| link.from), release: release.collect() };
        Self {
            sides: [forwards, Side { before: side(&model.outgoing, |link| link.to), release: vec![0; model.len()] }],
        }
    }

    pub fn len(&self) -> usize {
        self.sides[0].release.len()
    }
}

impl Side {
    /// When a task may start, given the ends of those before it.
    #[inline(always)]
    pub fn ready(&self, task: usize, ends: &[i32]) -> i32 {
        let mut ready = self.release[task];
        for link in &self.before[task] {
            ready = ready.max(ends[link.task as usize] + link.lag);
        }
        ready
    }
}

impl Model<'_> {
    /// For problems in which every task has one mode and no breaks.
    pub fn placements_from(&self, starts: impl Iterator<Item = i32>) -> Vec<Placement> {
        let tasks = self.instance.tasks.iter().zip(&self.shortest).zip(starts);
        tasks
            .map(|((task, duration), start)| Placement {
                start: start.into(),
                end: Time::from(start) + duration,
                mode: task.modes.start,
            })
            .collect()
    }

    /// The tasks by start, each after those that lead to it.
    pub fn by_start(&self, placements: &[Placement]) -> Vec<u32> {
        self.sorted_by_key(&placements.iter().map(|run| run.start).collect::<Vec<_>>())
    }

    /// [`Self::list_by`] for keys that do not fall along finish-to-start links, which mostly needs only a sort.
    pub fn sorted_by_key(&self, keys: &[Time]) -> Vec<u32> {
        // Under deadlines the keys may come from a schedule that breaks a link into a fixed task.
        if self.traits.has_general_links || self.traits.has_cycles || self.traits.has_deadlines {
            return self.list_by(|task| keys[task]);
        }
        let mut keyed: Vec<(Time, u32)> = keys.iter().copied().zip(self.rank.iter().copied()).collect();
        keyed.sort_unstable();
        keyed.into_iter().map(|(_, rank)| self.topological[rank as usize]).collect()
    }
}
