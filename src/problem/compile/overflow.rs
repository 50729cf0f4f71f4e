//! The refusal of numbers that could overflow in the solver.

use crate::problem::Error;
use crate::problem::instance::{Instance, NEVER, Term, Time};
use crate::problem::model::LARGEST;

/// Far enough below `NEVER` that the solver may add several times.
const LONGEST: Time = 4 * LARGEST;
const LARGEST_OBJECTIVE: f64 = (1_u64 << 61) as f64;

pub(super) fn refuse_overflow(instance: &Instance, length: Time) -> Result<(), Error> {
    let horizon = instance.horizon;
    if horizon > LONGEST {
        return Err(Error::invalid(
            "/problem",
            "The schedule may span more ticks than takt can count: use a coarser unit of time",
        ));
    }
    if largest_objective(instance, horizon) + largest_of_plant(instance, length) > LARGEST_OBJECTIVE {
        let message = "The objective may grow past what takt can count: use smaller weights, a coarser unit of time, or a tick 0 nearer to the work";
        return Err(Error::invalid("/problem/objective", message));
    }
    Ok(())
}

/// In floating point, which cannot overflow; the limit leaves a factor of two for its error.
fn largest_objective(instance: &Instance, horizon: Time) -> f64 {
    let weights = &instance.objective;
    let (mut sum, mut last) = (0.0, horizon as f64);
    for order in &instance.orders {
        let (end, weight) = (horizon.max(order.floor) as f64, order.weight as f64);
        let flow = (end - order.release as f64).abs().max((order.floor.min(0) as f64 - order.release as f64).abs());
        // The solver weighs tardiness even where the objective does not count it.
        let tardiness_weight = (weights.total_tardiness + weights.max_tardiness).max(1) as f64;
        sum += weight * tardiness_weight * (end - order.due as f64).max(0.0);
        sum += weight * (weights.tardy_orders as f64 + weights.total_flow_time as f64 * flow.max(1.0));
        sum += weight * weights.total_tardiness as f64;
        last = last.max(end.abs()).max(order.floor.abs() as f64);
    }
    sum + weights.makespan as f64 * (instance.origin as f64 + last)
}

/// The same for the terms that are not regular, and for rejections. `length` is that of all the work together.
fn largest_of_plant(instance: &Instance, length: Time) -> f64 {
    let (plant, horizon) = (&instance.plant, instance.horizon);
    let (orders, tasks) = (|| instance.orders.iter().zip(0..), || instance.tasks.iter().zip(0..));
    let largest = |term: Term| -> f64 {
        match term {
            Term::TotalEarliness => orders()
                .filter(|(order, _)| order.due < NEVER)
                .map(|(order, index)| instance.earliness_weight(index) as f64 * (order.due - order.floor).max(1) as f64)
                .sum(),
            Term::TotalLeadTime => orders()
                .map(|(order, index)| {
                    let first = plant.first_facts.get(index).unwrap_or(0).min(0);
                    order.weight as f64 * (horizon.max(order.floor) - first).max(1) as f64
                })
                .sum(),
            Term::TotalSetupTime => {
                length as f64 * instance.resources.iter().filter(|own| own.setups.is_some()).count() as f64
            }
            Term::TotalCost => tasks()
                .filter_map(|(task, _)| task.modes.clone().map(|mode| plant.costs.get(mode)).max())
                .map(|cost| cost as f64)
                .sum(),
            Term::TotalShift => tasks()
                .filter_map(|(_, index)| plant.planned_starts.get(index))
                .map(|start| (start.abs() + horizon) as f64)
                .sum(),
            Term::MovedOperations => instance.tasks.len() as f64,
            Term::Makespan | Term::TotalTardiness | Term::TardyOrders | Term::MaxTardiness | Term::TotalFlowTime => 0.0,
        }
    };
    // The solver adds up costs even where the objective does not count them.
    let weight = |term: Term| instance.objective[term].max((term == Term::TotalCost && !plant.costs.is_empty()).into());
    let weighed = Term::ALL.iter().filter(|&&term| weight(term) > 0);
    let rejections = orders().filter_map(|(_, index)| plant.reject_costs.get(index)).chain([plant.sunk_cost]);
    weighed
        .map(|&term| weight(term) as f64 * (largest(term) + plant.fact_terms[term] as f64))
        .chain(rejections.map(|cost| cost as f64))
        .sum()
}
