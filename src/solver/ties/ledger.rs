//! Where a schedule stands among its ties, kept up to date as its tasks move.

use super::standing::{Anchors, Level, Standing};
use crate::problem::instance::{NEVER, Placement, Time};
use crate::solver::construct::Partial;
use crate::solver::support::{IndexVec, TypedIndex};

/// Of an order's placed tasks, and its floor.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub start: Time,
    pub end: Time,
    /// `None` for an order that has only facts, and so is always there.
    placed: Option<u32>,
}

/// Invariant: after [`Self::follow`] has seen each task that changed, all is as if it had been counted afresh.
pub(super) struct Ledger<'a> {
    pub anchors: Anchors<'a>,
    runs: IndexVec<u32, Option<Placement>>,
    pub spans: IndexVec<u32, Span>,
    /// Without the setups and the two maxima.
    sums: Standing,
    /// Over the orders that are there; [`Time::MIN`] where none is.
    pub last_end: Time,
    pub worst_tardiness: i64,
    /// Orders whose span may have shrunk.
    doubted: Vec<u32>,
    /// Work since it was last taken.
    pub steps: usize,
}

impl<'a> Ledger<'a> {
    pub fn of(anchors: Anchors<'a>, partial: &Partial) -> Self {
        let instance = anchors.instance;
        let mut spans: IndexVec<u32, Span> =
            instance.orders.iter().map(|order| Span { start: NEVER, end: order.floor, placed: None }).collect();
        instance.tasks.iter().filter_map(|task| task.order).for_each(|order| spans[order].placed = Some(0));
        let (runs, sums) = (IndexVec::filled(None, instance.tasks.len()), Standing::default());
        let mut ledger =
            Self { anchors, runs, spans, sums, last_end: 0, worst_tardiness: 0, doubted: vec![], steps: 0 };
        ledger.spans.indices().for_each(|order| ledger.set_span(order, ledger.spans[order], false));
        ledger.find_maxima();
        ledger.follow(partial, partial.slots.indices());
        ledger
    }

    pub fn standing(&self, partial: &Partial) -> Standing {
        self.complete(self.sums, partial, self.last_end, self.worst_tardiness)
    }

    /// The same with one more task, which the partial schedule has and the ledger has not.
    pub fn standing_with(&self, partial: &Partial, task: u32) -> Standing {
        let (instance, run, mut sums) = (self.anchors.instance, partial.slots[task].run, self.sums);
        let Some(order) = instance.tasks[task.index()].order else { return self.standing(partial) };
        let (old, new) = (self.spans[order], self.spans[order].with(run));
        self.count_task(&mut sums, task, run, 1);
        self.count_order(&mut sums, order, old, -1);
        self.count_order(&mut sums, order, new, 1);
        let tardiness = self.tardiness(order, new.end);
        self.complete(sums, partial, self.last_end.max(new.end), self.worst_tardiness.max(tardiness))
    }

    /// Takes in where these tasks are now. A task may come twice.
    pub fn follow(&mut self, partial: &Partial, tasks: impl Iterator<Item = u32>) {
        let instance = self.anchors.instance;
        for task in tasks {
            let (slot, Some(order)) = (partial.slots[task], instance.tasks[task.index()].order) else { continue };
            let new = slot.is_placed.then_some(slot.run);
            let (old, mut span, mut sums) =
                (std::mem::replace(&mut self.runs[task], new), self.spans[order], self.sums);
            if old == new {
                continue;
            }
            if let Some(old) = old {
                self.count_task(&mut sums, task, old, -1);
                span.placed = span.placed.map(|count| count - 1);
                if old.end == span.end || old.start == span.start && instance.objective.total_lead_time > 0 {
                    self.doubted.push(order);
                }
            }
            if let Some(new) = new {
                self.count_task(&mut sums, task, new, 1);
                span = span.with(new);
            }
            (self.sums, self.steps) = (sums, self.steps + 40);
            self.set_span(order, span, true);
        }
        self.measure_doubted(partial);
    }

    fn measure_doubted(&mut self, partial: &Partial) {
        let (instance, mut has_eased) = (self.anchors.instance, false);
        self.doubted.sort_unstable();
        self.doubted.dedup();
        while let Some(order) = self.doubted.pop() {
            let (old, members) = (self.spans[order], &partial.layout.members[order.index()]);
            let blank = Span { start: NEVER, end: instance.orders[order.index()].floor, placed: Some(0) };
            let span = members.iter().filter_map(|&task| self.runs[task]).fold(blank, Span::with);
            let tardiness = self.tardiness(order, old.end);
            has_eased |= (span.end < old.end || span.placed == Some(0))
                && (old.end >= self.last_end || tardiness >= self.worst_tardiness && tardiness > 0);
            self.set_span(order, span, true);
            self.steps += 20 + 2 * members.len();
        }
        if has_eased {
            self.find_maxima();
        }
    }

    fn set_span(&mut self, order: u32, span: Span, was_counted: bool) {
        let mut sums = self.sums;
        if was_counted {
            self.count_order(&mut sums, order, self.spans[order], -1);
        }
        self.count_order(&mut sums, order, span, 1);
        (self.sums, self.spans[order]) = (sums, span);
        if span.placed != Some(0) {
            self.last_end = self.last_end.max(span.end);
            self.worst_tardiness = self.worst_tardiness.max(self.tardiness(order, span.end));
        }
    }

    fn find_maxima(&mut self) {
        let ends = self.spans.enumerated().filter(|(_, span)| span.placed != Some(0));
        (self.last_end, self.worst_tardiness) = ends.fold((Time::MIN, 0), |(last, worst), (order, span)| {
            (last.max(span.end), worst.max(self.tardiness(order, span.end)))
        });
        self.steps += 3 * self.spans.len();
    }

    /// Weighted, for `max_tardiness`; 0 where that does not count, since it could then overflow.
    fn tardiness(&self, order: u32, end: Time) -> i64 {
        let instance = self.anchors.instance;
        if instance.objective.max_tardiness > 0 { instance.orders[order.index()].weighted_tardiness(end) } else { 0 }
    }

    fn count_task(&self, sums: &mut Standing, task: u32, run: Placement, sign: i128) {
        let (instance, (shift, is_moved)) = (self.anchors.instance, self.anchors.departure(task, run));
        sums[Level::Objective] += sign * i128::from(instance.task_cost(task, run));
        sums[Level::Moved] += sign * i128::from(is_moved);
        sums[Level::Shift] += sign * i128::from(shift);
        sums[Level::Cost] += sign * i128::from(instance.plant.costs.get(run.mode));
        sums[Level::Ends] += sign * i128::from(instance.origin + run.end);
    }

    fn count_order(&self, sums: &mut Standing, index: u32, span: Span, sign: i128) {
        let (instance, order) = (self.anchors.instance, &self.anchors.instance.orders[index.index()]);
        if span.placed == Some(0) {
            sums[Level::Objective] += sign * i128::from(instance.plant.reject_costs.get(index).unwrap_or(0));
        } else {
            sums[Level::Objective] += sign * i128::from(instance.order_cost(index, span.start, span.end));
            sums[Level::Tardiness] += sign * i128::from(order.weight) * i128::from((span.end - order.due).max(0));
        }
    }

    fn complete(&self, mut sums: Standing, partial: &Partial, last_end: Time, worst_tardiness: i64) -> Standing {
        let (instance, weights) = (self.anchors.instance, &self.anchors.instance.objective);
        let makespan = if last_end == Time::MIN { 0 } else { instance.origin + last_end };
        let setup_time = partial.setup_time();
        let weighted = [
            (weights.makespan, makespan),
            (weights.max_tardiness, worst_tardiness),
            (weights.total_setup_time, setup_time),
        ];
        sums[Level::Objective] +=
            weighted.iter().map(|&(weight, value)| i128::from(weight) * i128::from(value)).sum::<i128>();
        sums[Level::SetupTime] = setup_time.into();
        sums
    }
}

impl Span {
    fn with(self, run: Placement) -> Self {
        Self {
            start: self.start.min(run.start),
            end: self.end.max(run.end),
            placed: self.placed.map(|count| count + 1),
        }
    }
}
