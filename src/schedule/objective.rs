//! What a schedule is worth.

use crate::problem::instance::Time;
use crate::problem::model::{Model, Order, Run, indices};

pub(super) fn end_of(order: &Order, runs: &[Run]) -> Time {
    runs[indices(&order.operations)].iter().map(|run| run.end).max().unwrap_or(0)
}

pub(super) fn makespan(runs: &[Run]) -> Time {
    runs.iter().map(|run| run.end).max().unwrap_or(0)
}

/// `None` where it does not fit 64 bits.
pub(crate) fn objective(model: &Model, runs: &[Run]) -> Option<i64> {
    let (mut tardiness, mut tardy, mut worst, mut flow) = (0_i128, 0_i128, 0_i128, 0_i128);
    for order in &model.orders {
        let (end, weight) = (end_of(order, runs), i128::from(order.weight));
        let late = i128::from(order.due.map_or(0, |due| (end - due).max(0)));
        tardiness = tardiness.saturating_add(weight * late);
        tardy += weight * late.min(1);
        worst = worst.max(weight * late);
        flow = flow.saturating_add(weight * i128::from(end - order.release));
    }
    let weights = &model.objective;
    let terms = [
        (weights.makespan, i128::from(makespan(runs))),
        (weights.total_tardiness, tardiness),
        (weights.tardy_orders, tardy),
        (weights.max_tardiness, worst),
        (weights.total_flow_time, flow),
    ];
    let sum =
        terms.into_iter().try_fold(0_i128, |sum, (weight, term)| sum.checked_add(term.checked_mul(weight.into())?));
    sum?.try_into().ok()
}

/// The share of the objective that is not proved necessary. `offset` is what the wait for the first allowed start
/// adds to every objective.
pub(crate) fn gap(objective: i64, lower_bound: i64, offset: i64) -> f64 {
    let open = objective.saturating_sub(lower_bound);
    if open <= 0 { 0.0 } else { open as f64 / objective.saturating_sub(offset).max(open) as f64 }
}
