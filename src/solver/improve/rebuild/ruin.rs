//! The tasks that a move takes off, with the key and the wish by which each is placed again.

use crate::problem::instance::{NEVER, Time};
use crate::solver::construct::{LoadWish, Partial, Wish};
use crate::solver::support::{IndexVec, TypedIndex};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    /// Twice a tick, so that a task can go just before or after another.
    pub key: Time,
    pub wish: Wish,
    /// It does not come back, as its order is left out.
    pub is_dropped: bool,
}

pub(super) struct Ruin {
    pub tasks: Vec<u32>,
    /// By task; `None` for those that stay.
    pub entries: IndexVec<u32, Option<Entry>>,
    /// Those of `tasks` before this have brought along what they are tied to.
    closed: usize,
}

impl Ruin {
    pub fn new(count: usize) -> Self {
        Self { tasks: Vec::new(), entries: IndexVec::filled(None, count), closed: 0 }
    }

    pub fn clear(&mut self) {
        self.tasks.drain(..).for_each(|task| self.entries[task] = None);
        self.closed = 0;
    }

    /// Unless its entry is changed, a task comes back in its turn, and in its mode where that ends no later.
    pub fn add(&mut self, partial: &Partial, task: u32) -> &mut Entry {
        self.entries[task].get_or_insert_with(|| {
            self.tasks.push(task);
            let slot = partial.slots[task];
            let is_shared = partial.layout.has_ovens && slot.is_placed && partial.load_of(task).nth(1).is_some();
            let wish = Wish {
                not_before: slot.run.start.min(target(partial, task)),
                mode: Some(slot.run.mode),
                good_end: slot.run.end,
                load: if is_shared { LoadWish::Shared } else { LoadWish::Modest },
            };
            Entry { key: 2 * slot.run.start, wish, is_dropped: false }
        })
    }

    /// Adds a placed task that is free to move.
    pub fn add_movable(&mut self, partial: &Partial, task: u32) {
        let has_choice = || partial.layout.model.instance.tasks[task.index()].modes.len() > 1;
        if partial.slots[task].is_placed && (!partial.layout.is_pinned(task) || has_choice()) {
            self.add(partial, task);
        }
    }

    /// Adds what cannot be placed apart: the rest of each load, and the tasks on both sides of a block or a limited wait.
    pub fn close(&mut self, partial: &Partial) {
        let layout = partial.layout;
        while let Some(&task) = self.tasks.get(self.closed) {
            self.closed += 1;
            for tied in [layout.tied_follower(task), layout.tied_leaders.get(task)].into_iter().flatten() {
                self.add_movable(partial, tied);
            }
            if layout.has_ovens && partial.slots[task].is_placed {
                partial.load_of(task).for_each(|mate| _ = self.add(partial, mate));
            }
        }
    }
}

/// The start before which a task costs more the earlier it runs; 0 where it never does.
pub(super) fn target(partial: &Partial, task: u32) -> Time {
    let (model, instance) = (partial.layout.model, partial.layout.model.instance);
    let (weights, own) = (&instance.objective, &instance.tasks[task.index()]);
    let Some(order) = own.order.filter(|_| partial.layout.waiting_pays) else { return 0 };
    let planned =
        instance.plant.planned_starts.get(task).filter(|_| weights.total_shift + weights.moved_operations > 0);
    let due = instance.orders[order.index()].due;
    let is_last = !model.is_followed(task.index(), true);
    let on_time = (weights.total_earliness > 0 && due < NEVER && is_last).then(|| {
        let mode = partial.slots[task].run.mode;
        instance.calendar_of(mode).latest_run(due, instance.modes[mode.index()].duration, own.pausable).0
    });
    let compact = (weights.total_lead_time > 0 && !is_last).then_some(NEVER);
    [planned, on_time, compact].into_iter().flatten().fold(0, Time::max)
}
