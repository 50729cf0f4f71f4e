//! How early its predecessors let an operation start.

use std::collections::HashMap;

use super::Walk;
use crate::problem::Error;
use crate::problem::instance::{Point, Time};
use crate::problem::model::{Group, Model, Opening, Precedence, indices};

/// What one predecessor allows.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub operation: usize,
    /// Whether it is of the same order.
    pub is_own: bool,
    /// The earliest start.
    pub start: Time,
    /// Where the wait for the predecessor ends, and a lag begins.
    pub counts_from: Time,
}

/// The links into one order.
pub(super) struct Links<'a> {
    by_target: HashMap<Group, Vec<&'a Precedence>>,
    /// By side, and whether it is its end that counts: the operation whose point is last.
    latest: HashMap<(Group, bool), usize>,
}

impl<'a> Links<'a> {
    pub fn to(order: u32, model: &'a Model) -> Self {
        let mut by_target = HashMap::<_, Vec<_>>::new();
        for link in model.precedences.iter().chain(&model.implied).filter(|link| model.order_of(link.to) == order) {
            by_target.entry(link.to).or_default().push(link);
        }
        Self { by_target, latest: HashMap::new() }
    }
}

impl Walk<'_> {
    pub(super) fn bounds_on(&mut self, index: usize) -> Result<Vec<Bound>, Error> {
        let (model, timetable) = (&self.plan.model, &self.plan.timetable);
        let (runs, order) = (&timetable.runs, model.operations[index].order);
        let own = &model.orders[order as usize];
        let mut bounds = Vec::new();
        if own.chained && index > own.operations.start as usize {
            bounds.push(self.bound_in_chain(index)?);
        }
        let targets = [Group::Operation(index as u32), Group::Order(order)];
        for link in targets.iter().filter_map(|target| self.links.by_target.get(target)).flatten() {
            let from = model.order_of(link.from);
            if timetable.left_out.get(from) {
                continue;
            }
            let point = |&other: &usize| runs[other].at(link.from_point);
            let latest = || indices(&model.members(link.from)).max_by_key(point).unwrap_or_default();
            let operation = *self.links.latest.entry((link.from, link.from_point == Point::End)).or_insert_with(latest);
            let reached = point(&operation);
            let allowed =
                self.open.after(model, Opening::Calendar(link.calendar), reached, link.min_lag)? + link.min_lag.min(0);
            let start = allowed - (runs[index].at(link.to_point) - runs[index].start);
            bounds.push(Bound { operation, is_own: from == order, start, counts_from: reached.min(start) });
        }
        Ok(bounds)
    }

    /// Of several lots, the one that asks for the latest start decides.
    fn bound_in_chain(&mut self, index: usize) -> Result<Bound, Error> {
        let (model, runs) = (&self.plan.model, &self.plan.timetable.runs);
        let (earlier, operation) = (&model.operations[index - 1], &model.operations[index]);
        let (before, run) = (runs[index - 1], runs[index]);
        let feeding = earlier.fixed.as_ref().filter(|_| earlier.is_fact()).map(|fact| fact.work);
        let (feeding, fed) =
            (feeding.unwrap_or(model.modes[before.mode as usize].duration), model.modes[run.mode as usize].duration);
        let lots = if feeding > 0 && fed > 0 { i128::from(earlier.lots()) } else { 1 };
        let share = |work: Time, count: i128| (i128::from(work) * count / lots) as Time;
        let held = |mode| Opening::Resources(model.demands_of(mode));
        let mut bound = Bound { operation: index - 1, is_own: true, start: Time::MIN, counts_from: Time::MIN };
        for lot in 1..=lots {
            let done = self.open.before(model, held(before.mode), before.end, share(feeding, lots - lot))?;
            let moved = done + model.move_between(before.mode, run.mode);
            let arrives =
                self.open.after(model, Opening::Calendar(operation.wait_calendar()), moved, operation.min_wait)?;
            let start = self.open.before(model, held(run.mode), arrives, share(fed, lot - 1))?;
            if start > bound.start {
                (bound.start, bound.counts_from) = (start, start - (arrives - done));
            }
        }
        Ok(bound)
    }
}
