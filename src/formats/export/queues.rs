//! What each resource does, in sequence, and which operations share a load.

use std::collections::HashMap;

use crate::problem::Id;
use crate::schedule::{Schedule, ScheduledChangeover, ScheduledOperation};

/// An operation on one of its resources, or its changeover on a setter.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub row: &'a ScheduledOperation,
    pub changeover: Option<&'a ScheduledChangeover>,
    pub amount: i64,
}

impl<'a> Task<'a> {
    pub fn work(row: &'a ScheduledOperation) -> Self {
        Self { row, changeover: None, amount: 1 }
    }

    /// The row, unless this is only its changeover.
    pub fn operation(&self) -> Option<&'a ScheduledOperation> {
        self.changeover.is_none().then_some(self.row)
    }

    pub fn span(&self) -> (i64, i64) {
        self.changeover.map_or((self.row.start, self.row.end), |changeover| (changeover.start, changeover.end))
    }
}

/// For each resource, its tasks by start.
pub(super) fn queues(schedule: &Schedule) -> Vec<Vec<Task<'_>>> {
    let indices: HashMap<&Id, usize> = schedule.resources.iter().map(|resource| &resource.id).zip(0..).collect();
    let mut queues = vec![Vec::new(); schedule.resources.len()];
    for row in schedule.rows() {
        let changeovers = row.changeovers.iter().map(|changeover| (Some(changeover), &changeover.demands));
        for (changeover, demands) in changeovers.chain([(None, &row.demands)]) {
            for (index, amount) in demands.iter().filter_map(|(id, amount)| Some((*indices.get(id)?, amount))) {
                queues[index].push(Task { row, changeover, amount });
            }
        }
    }
    queues.iter_mut().for_each(|queue| queue.sort_by_key(Task::span));
    queues
}

/// The starts of each oven's loads, sorted.
pub(crate) struct Loads<'a>(HashMap<&'a Id, Vec<i64>>);

impl<'a> Loads<'a> {
    pub fn of(schedule: &'a Schedule) -> Self {
        let ovens = schedule.resources.iter().filter(|resource| resource.batch);
        let mut starts: HashMap<_, _> = ovens.map(|oven| (&oven.id, Vec::new())).collect();
        for row in schedule.rows().iter().filter(|row| row.start < row.end) {
            for (id, _) in row.demands.iter() {
                starts.get_mut(id).into_iter().for_each(|starts| starts.push(row.start));
            }
        }
        for starts in starts.values_mut() {
            starts.sort_unstable();
            starts.dedup();
        }
        Self(starts)
    }

    /// Such as `Oven #3`, the same for all the members of a load.
    pub fn name(&self, row: &ScheduledOperation) -> Option<String> {
        let (oven, starts) = row.demands.iter().find_map(|(id, _)| self.0.get_key_value(id))?;
        let number = starts.binary_search(&row.start).ok().filter(|_| row.start < row.end)? + 1;
        Some(format!("{oven} #{number}"))
    }
}
