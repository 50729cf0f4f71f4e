//! Every term of a whole schedule, its objective, and its place among schedules of that objective.

use super::{Extras, Instance, NEVER, Placement, Term, Terms, Time};

/// Less is better: the objective, the [ties](Term::TIES), and the sum of all ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    pub objective: i64,
    pub ties: [i64; Term::TIES.len()],
    pub ends: i128,
}

impl Terms {
    /// A term that the objective does not weigh may be too large for its number.
    fn add(&mut self, term: Term, weight: i64, ticks: Time) {
        self[term] = self[term].saturating_add(weight.saturating_mul(ticks));
    }
}

impl Instance {
    pub fn earliness_weight(&self, order: u32) -> i64 {
        self.plant.earliness_weights.get(order).unwrap_or(self.orders[order as usize].weight)
    }

    /// How far a task is from its planned start, and whether it differs from its plan at all.
    #[inline]
    pub fn departure(&self, task: u32, run: Placement) -> (Time, bool) {
        let Some(planned) = self.plant.planned_starts.get(task) else { return (0, false) };
        ((run.start - planned).abs(), run.start != planned || self.plant.departures.get(run.mode))
    }

    /// What a task adds to the objective by its own mode and start.
    #[inline]
    pub fn task_cost(&self, task: u32, run: Placement) -> i64 {
        let (weights, (shift, is_moved)) = (&self.objective, self.departure(task, run));
        weights.total_cost * self.plant.costs.get(run.mode)
            + weights.total_shift * shift
            + weights.moved_operations * i64::from(is_moved)
    }

    /// What an order adds to the sums of the objective, where its tasks run from `start` to `end`. Without tasks, these
    /// are [`NEVER`] and its floor.
    #[inline]
    pub fn order_cost(&self, index: u32, start: Time, end: Time) -> i64 {
        let (order, weights) = (&self.orders[index as usize], &self.objective);
        let (earliness, lead_time) = self.earliness_and_lead_time(index, start, end);
        order.cost(weights, end.max(order.floor))
            + weights.total_earliness * self.earliness_weight(index) * earliness
            + weights.total_lead_time * order.weight * lead_time
    }

    #[inline]
    fn earliness_and_lead_time(&self, index: u32, start: Time, end: Time) -> (Time, Time) {
        let order = &self.orders[index as usize];
        let (start, end) = (start.min(self.plant.first_facts.get(index).unwrap_or(NEVER)), end.max(order.floor));
        (if order.due < NEVER { (order.due - end).max(0) } else { 0 }, (end - start).max(0))
    }

    /// Unweighted. `total_setup_time`, which takes a sort, is 0 unless asked for.
    pub fn terms(&self, placements: &[Placement], extras: &Extras, counts_setups: bool) -> Terms {
        let mut terms = self.plant.fact_terms;
        let mut spans: Vec<(Time, Time)> = self.orders.iter().map(|order| (NEVER, order.floor)).collect();
        for ((task, &run), index) in self.tasks.iter().zip(placements).zip(0..) {
            let Some(order) = task.order.filter(|&order| !extras.left_out.get(order)) else { continue };
            let (span, (shift, is_moved)) = (&mut spans[order as usize], self.departure(index, run));
            *span = (span.0.min(run.start), span.1.max(run.end));
            terms.add(Term::TotalCost, 1, self.plant.costs.get(run.mode));
            terms.add(Term::TotalShift, 1, shift);
            terms.add(Term::MovedOperations, 1, is_moved.into());
        }
        let mut last_end = None;
        for ((order, (start, end)), index) in self.orders.iter().zip(spans).zip(0..) {
            if extras.left_out.get(index) {
                continue;
            }
            let (tardiness, (earliness, lead_time)) =
                ((end - order.due).max(0), self.earliness_and_lead_time(index, start, end));
            last_end = last_end.max(Some(end));
            terms.add(Term::TotalTardiness, order.weight, tardiness);
            terms.add(Term::TardyOrders, order.weight, (tardiness > 0).into());
            terms.max_tardiness = terms.max_tardiness.max(order.weight.saturating_mul(tardiness));
            terms.add(Term::TotalFlowTime, order.weight, end - order.release);
            terms.add(Term::TotalEarliness, self.earliness_weight(index), earliness);
            terms.add(Term::TotalLeadTime, order.weight, lead_time);
        }
        terms.makespan = last_end.map_or(0, |end| self.origin + end);
        if counts_setups {
            terms.add(Term::TotalSetupTime, 1, self.setup_time(placements, extras));
        }
        terms
    }

    fn setup_time(&self, placements: &[Placement], extras: &Extras) -> Time {
        let visits = self.visits(placements, extras, |resource| self.resources[resource as usize].setups.is_some());
        let machines = self.resources.iter().zip(&visits).zip(0..).filter_map(|((resource, visits), index)| {
            Some(self.setups_along(index, resource.setups.as_deref()?, visits))
        });
        machines.flatten().fold(0, |sum, (_, need)| sum.saturating_add(need.ticks))
    }

    /// The objective of a schedule that has these terms.
    pub fn weigh(&self, terms: &Terms, extras: &Extras) -> i64 {
        let left_out = (0..self.orders.len() as u32).filter(|&order| extras.left_out.get(order));
        let rejections: i64 = left_out.filter_map(|order| self.plant.reject_costs.get(order)).sum();
        let weighted: i64 = Term::ALL.iter().map(|&term| self.objective[term] * terms[term]).sum();
        weighted + rejections + self.plant.sunk_cost
    }

    pub fn rank(&self, placements: &[Placement], extras: &Extras) -> Rank {
        let terms = self.terms(placements, extras, true);
        let counts = |task: u32| self.tasks[task as usize].order.is_some() && self.is_present(task, extras);
        let ends = placements.iter().zip(0..).filter(|&(_, task)| counts(task));
        Rank {
            objective: self.weigh(&terms, extras),
            ties: Term::TIES.map(|term| terms[term]),
            ends: ends.map(|(run, _)| i128::from(self.origin + run.end)).sum(),
        }
    }
}
