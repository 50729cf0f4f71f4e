//! The objective and the ties, stated anew.

use super::rules::Draft;
use crate::problem::instance::{NEVER, Rank, Term};

impl Draft<'_> {
    /// Exact once all tasks are placed. Until then it leaves out what further tasks could lower.
    pub fn least_rank(&self) -> Rank {
        let (instance, plant) = (self.instance, &self.instance.plant);
        let (mut terms, mut objective, mut ends) = (plant.fact_terms, plant.sunk_cost, 0);
        for (order, index) in instance.orders.iter().zip(0..) {
            if self.extras.left_out.get(index) {
                objective += plant.reject_costs.get(index).unwrap();
                continue;
            }
            let (mut start, mut end) = (plant.first_facts.get(index).unwrap_or(NEVER), order.floor);
            for (task, run) in self.placed().filter(|it| instance.tasks[it.0 as usize].order == Some(index)) {
                (start, end) = (start.min(run.start), end.max(run.end));
                ends += i128::from(instance.origin + run.end);
                terms.total_cost += plant.costs.get(run.mode);
                if let Some(planned) = plant.planned_starts.get(task) {
                    terms.total_shift += (run.start - planned).abs();
                    terms.moved_operations += i64::from(run.start != planned || plant.departures.get(run.mode));
                }
            }
            let tardiness = order.weight * (end - order.due).max(0);
            terms.makespan = terms.makespan.max(instance.origin + end);
            terms.total_tardiness += tardiness;
            terms.tardy_orders += order.weight * i64::from(end > order.due);
            terms.max_tardiness = terms.max_tardiness.max(tardiness);
            terms.total_flow_time += order.weight * (end - order.release);
            terms.total_lead_time += order.weight * (end - start).max(0);
            if order.due < NEVER && instance.tasks[self.runs.len()..].iter().all(|task| task.order != Some(index)) {
                let weight = plant.earliness_weights.get(index).unwrap_or(order.weight);
                terms.total_earliness += weight * (order.due - end).max(0);
            }
        }
        if self.runs.len() == instance.tasks.len() {
            terms.total_setup_time += self.setups().iter().map(|setup| setup.ticks).sum::<i64>();
        }
        objective += Term::ALL.iter().map(|&term| instance.objective[term] * terms[term]).sum::<i64>();
        Rank { objective, ties: Term::TIES.map(|term| terms[term]), ends }
    }
}
