//! A checked schedule as rows in the request's ids.

use super::loads::open_ticks;
use super::objective::{end_of, makespan};
use super::{Inspection, Interval, ResourceUse, Schedule, ScheduledOperation, ScheduledOrder, paused};
use crate::problem::instance::Time;
use crate::problem::model::{Availability, Run, Span, complement, indices};
use crate::problem::{Operation, Order};

/// Past this many, breaks would outweigh the schedule itself.
const MOST_LISTED_BREAKS: usize = 100_000;

/// Sets the makespan and the rows.
pub(crate) fn fill(schedule: &mut Schedule, inspection: &Inspection<'_>) {
    let orders = inspection.problem.orders.iter();
    let operations = orders.flat_map(|order| order.operations.iter().map(move |operation| (order, operation)));
    let mut rows = Vec::with_capacity(inspection.runs.len());
    rows.extend(
        operations.enumerate().map(|(index, (order, operation))| inspection.operation_row(index, order, operation)),
    );
    schedule.makespan = Some(makespan(inspection.runs));
    schedule.operations = Some(rows);
    schedule.orders = inspection.order_rows();
    schedule.resources = inspection.resource_rows();
}

fn intervals(spans: &[Span]) -> Vec<Interval> {
    spans.iter().map(|&(from, to)| Interval { from, to }).collect()
}

/// The capacity, summed over the open ticks of a span.
fn capacity_over(times: &Availability, (begin, end): Span) -> f64 {
    let ends = times.capacity.iter().skip(1).map(|&(tick, _)| tick).chain([end]);
    let steps = times.capacity.iter().zip(ends);
    steps.map(|(&(from, level), to)| level as f64 * open_ticks(times, (from.max(begin), to.min(end))) as f64).sum()
}

impl Inspection<'_> {
    fn operation_row(&self, index: usize, order: &Order, operation: &Operation) -> ScheduledOperation {
        let (model, Run { start, end, mode }) = (self.model, self.runs[index]);
        let resolved = &model.operations[index];
        let chosen = operation.modes.get(model.modes[mode as usize].position as usize);
        let given = chosen.map_or(&operation.demands, |mode| &mode.demands);
        let pauses = resolved.pausable && !resolved.is_fact();
        ScheduledOperation {
            order: order.id.clone(),
            operation: operation.id.clone(),
            mode: chosen.map(|mode| mode.id.clone()),
            start,
            end,
            start_at: model.clock.timestamp(start),
            end_at: model.clock.timestamp(end),
            demands: match model.demands_of(mode).len() {
                held if held == given.as_slice().len() => given.clone(),
                _ => given.as_slice().iter().filter(|(_, amount)| *amount > 0).cloned().collect(),
            },
            family: operation.family.clone(),
            setup: Some(self.setups[index]).filter(|&setup| setup > 0),
            pauses: if pauses { intervals(&paused(model, &self.availability, mode, (start, end))) } else { Vec::new() },
            meta: operation.meta.clone(),
        }
    }

    fn order_rows(&self) -> Vec<ScheduledOrder> {
        let clock = &self.model.clock;
        let rows = self.problem.orders.iter().zip(&self.model.orders).map(|(given, order)| {
            let start = self.runs[indices(&order.operations)].iter().map(|run| run.start).min().unwrap_or(0);
            let end = end_of(order, self.runs);
            ScheduledOrder {
                id: given.id.clone(),
                start,
                end,
                start_at: clock.timestamp(start),
                end_at: clock.timestamp(end),
                due: order.due,
                due_at: order.due.and_then(|due| clock.timestamp(due)),
                tardiness: order.due.map(|due| (end - due).max(0)),
                meta: given.meta.clone(),
            }
        });
        rows.collect()
    }

    fn resource_rows(&self) -> Vec<ResourceUse> {
        let model = self.model;
        let planned = self.runs.iter().zip(&model.operations).filter(|(_, operation)| !operation.is_fact());
        let (begin, end) = (planned.map(|(run, _)| run.start).fold(model.opening(), Time::min), makespan(self.runs));
        let mut held = vec![0.0; model.resources.len()];
        for run in self.runs {
            for demand in model.demands_of(run.mode) {
                let open = open_ticks(&self.availability[demand.resource as usize], (run.start.max(begin), run.end));
                held[demand.resource as usize] += demand.amount as f64 * open as f64;
            }
        }
        let skipped = complement(&self.examined, (begin, end));
        let breaks = self.availability.iter().map(|times| times.breaks.len());
        let lists_breaks = skipped.is_empty() && breaks.sum::<usize>() <= MOST_LISTED_BREAKS;
        let rows = self.problem.resources.iter().zip(&self.availability).enumerate().map(|(index, (given, times))| {
            // Where the shifts were not worked out, those of an ordinary week stand in.
            let closed_share =
                || model.calendar_of(&model.resources[index]).map_or(0.0, |shifts| 1.0 - shifts.cycle.open_share());
            let closed: f64 = skipped.iter().map(|&span| closed_share() * capacity_over(times, span)).sum();
            let offered = capacity_over(times, (begin, end)) - closed;
            let share = if offered > 0.0 { (held[index] / offered).min(1.0) } else { 0.0 };
            let breaks = times.breaks.iter().filter(|&&(from, _)| lists_breaks && from < end);
            ResourceUse {
                id: given.id.clone(),
                utilization: (share * 1e4).round() / 1e4,
                setup_share: (self.setup_ticks[index] > 0 && offered > 0.0)
                    .then(|| ((self.setup_ticks[index] as f64 / offered).min(1.0 - share) * 1e4).round() / 1e4),
                capacity: model.resources[index].peak,
                has_setups: model.resources[index].setups.is_some(),
                breaks: breaks.map(|&(from, to)| Interval { from, to: to.min(end) }).collect(),
                meta: given.meta.clone(),
            }
        });
        rows.collect()
    }
}
