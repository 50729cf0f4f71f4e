//! The order of ties, and the plan that the first two count from.

use std::ops::{Index, IndexMut};

use crate::problem::instance::{Instance, Placement, Term, Time};
use crate::solver::Hint;
use crate::solver::support::TypedIndex;

/// What decides between two schedules, the weightiest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Objective,
    Moved,
    Shift,
    Tardiness,
    SetupTime,
    Cost,
    Ends,
}

impl Level {
    pub const ALL: [Self; 7] =
        [Self::Objective, Self::Moved, Self::Shift, Self::Tardiness, Self::SetupTime, Self::Cost, Self::Ends];

    pub fn term(self) -> Option<Term> {
        Term::TIES.get((self as usize).checked_sub(1)?).copied()
    }
}

/// Ordered as [`Instance::rank`] is, but with the hint as a plan, and without what no schedule can change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Standing([i128; Level::ALL.len()]);

impl Standing {
    /// The levels that outweigh one.
    pub fn above(&self, level: Level) -> &[i128] {
        &self.0[..level as usize]
    }
}

impl Index<Level> for Standing {
    type Output = i128;

    fn index(&self, level: Level) -> &i128 {
        &self.0[level as usize]
    }
}

impl IndexMut<Level> for Standing {
    fn index_mut(&mut self, level: Level) -> &mut i128 {
        &mut self.0[level as usize]
    }
}

/// The last plan, and the hint for the tasks that it lacks.
#[derive(Clone, Copy)]
pub(super) struct Anchors<'a> {
    pub instance: &'a Instance,
    /// Empty, or one a task.
    pub hints: &'a [Option<Hint>],
}

impl Anchors<'_> {
    pub fn exist(&self) -> bool {
        !self.instance.plant.planned_starts.is_empty() || !self.hints.is_empty()
    }

    /// Where the task has no plan of its own.
    pub fn hint(&self, task: u32) -> Option<Hint> {
        let counts = self.instance.tasks[task.index()].order.is_some();
        (*self.hints.get(task.index())?).filter(|_| counts && self.instance.plant.planned_starts.get(task).is_none())
    }

    pub fn start(&self, task: u32) -> Option<Time> {
        self.instance.plant.planned_starts.get(task).or_else(|| Some(self.hint(task)?.start))
    }

    /// As [`Instance::departure`].
    pub fn departure(&self, task: u32, run: Placement) -> (Time, bool) {
        let Some(hint) = self.hint(task) else { return self.instance.departure(task, run) };
        ((run.start - hint.start).abs(), run.start != hint.start || hint.mode.is_some_and(|mode| mode != run.mode))
    }
}
