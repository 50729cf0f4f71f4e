//! A [`Measure`] as a [`Budget`].

use super::{Encoder, STAYING_ACTIVITY};
use crate::problem::instance::{self, NEVER, Objective, Order, Time};
use crate::solver::bounds;
use crate::solver::exact::Measure;
use crate::solver::exact::literal::{Literal, Term};
use crate::solver::exact::propagate::{Budget, Ramp};
use crate::solver::support::TypedIndex;

impl Encoder<'_> {
    pub(super) fn budget(&mut self, measure: Measure, most: i128) -> Budget {
        let (instance, weights) = (self.model.instance, measure.weights(self.model.instance));
        let of_facts = |&term: &instance::Term| i128::from(weights[term]) * i128::from(instance.plant.fact_terms[term]);
        let mut budget = Budget { most, constant: instance::Term::ALL.iter().map(of_facts).sum(), ..Budget::default() };
        if measure == Measure::Objective {
            budget.constant += i128::from(instance.plant.sunk_cost);
        }
        self.add_makespan_cost(&mut budget, weights.makespan);
        for (order, index) in instance.orders.iter().zip(0..) {
            let rejection = instance.plant.reject_costs.get(index).filter(|_| measure == Measure::Objective);
            self.add_order_costs(&mut budget, &weights, (order, index), rejection.unwrap_or(0));
        }
        if weights.total_lead_time > 0 {
            self.add_lead_times(&mut budget, weights.total_lead_time);
        }
        for task in self.tasks.indices().filter(|task| instance.tasks[task.index()].order.is_some()) {
            let (end, present) = (self.tasks[task].end, self.tasks[task].present);
            if measure == Measure::Ends {
                budget.ramps.push(Ramp { base: instance.origin.into(), per_tick: 1, ..Ramp::on(end, present) });
            }
            if weights.total_cost > 0 {
                let cost = |mode| i128::from(weights.total_cost) * i128::from(instance.plant.costs.get(mode));
                self.add_mode_costs(&mut budget, task, cost);
            }
            if let Some(planned) = instance.plant.planned_starts.get(task) {
                self.add_departure_costs(&mut budget, &weights, task, planned);
            }
        }
        for setup in self.setups.iter().filter(|_| weights.total_setup_time > 0) {
            budget.ramps.push(Ramp { per_tick: weights.total_setup_time, ..Ramp::on(setup.work.ticks, setup.leads) });
        }
        self.fixes_starts |= budget.falls_with_time();
        budget
    }

    /// A schedule without tasks ends with its facts, or without orders at 0, wherever the origin is.
    fn add_makespan_cost(&mut self, budget: &mut Budget, weight: i64) {
        let instance = self.model.instance;
        if weight == 0 || instance.orders.is_empty() {
            return;
        }
        let (mut guard, mut otherwise) = (Literal::TRUE, 0);
        let orders: Vec<Literal> = self.orders.iter().copied().filter(|&present| present != Literal::TRUE).collect();
        let certain = instance.orders.iter().zip(self.orders.iter()).filter(|(_, present)| **present == Literal::TRUE);
        let least = certain.map(|(order, _)| order.floor).max().unwrap_or(-instance.origin);
        let base = i128::from(weight) * i128::from(instance.origin);
        if !orders.is_empty() && (least < 0 || orders.len() == self.orders.len()) {
            otherwise = i128::from(weight) * i128::from(instance.origin + least);
            guard = self.domains.add_boolean();
            orders.iter().for_each(|&present| self.clauses.push([!present, guard]));
            self.add_clause(orders.iter().copied().chain([!guard]));
            self.define_literal(guard, move |values| orders.iter().any(|&present| values.holds(present)));
        }
        budget.ramps.push(Ramp { base, per_tick: weight, otherwise, ..Ramp::on(self.makespan, guard) });
    }

    fn add_order_costs(&self, budget: &mut Budget, weights: &Objective, (order, index): (&Order, u32), rejection: i64) {
        let (present, end) = (self.presence_of(index), self.order_ends[index.index()]);
        let per_tick = weights.total_flow_time * order.weight;
        let mut late = Ramp {
            base: -i128::from(per_tick) * i128::from(order.release),
            per_tick,
            otherwise: rejection.into(),
            ..Ramp::on(end.unwrap_or(Term::ZERO), present)
        };
        let mut early = Ramp::on(-late.terms[0], present);
        if order.due < NEVER {
            [late.slope, late.step, late.worst] =
                [weights.total_tardiness, weights.tardy_orders, weights.max_tardiness].map(|it| it * order.weight);
            early.slope = weights.total_earliness * self.model.instance.earliness_weight(index);
            (late.threshold, early.threshold) = (order.due, -order.due);
        }
        for (ramp, at_floor) in [(late, order.floor), (early, -order.floor)] {
            if end.is_none() && present == Literal::TRUE {
                budget.add_fixed(&ramp, at_floor);
            } else if !ramp.is_flat() || ramp.otherwise > 0 {
                budget.ramps.push(ramp);
            }
        }
    }

    fn add_lead_times(&mut self, budget: &mut Budget, weight: i64) {
        let (instance, firsts) = (self.model.instance, self.tasks_by_order(|task| !self.is_preceded(task)));
        for ((order, least), index) in instance.orders.iter().zip(bounds::least_lead_times(self.model)).zip(0_u32..) {
            let (slope, present) = (weight * order.weight, self.presence_of(index));
            let (base, fact) =
                (i128::from(slope) * i128::from(least), instance.plant.first_facts.get(index).unwrap_or(NEVER));
            let Some(end) = self.order_ends[index.index()].filter(|_| slope > 0) else {
                budget.constant += base;
                continue;
            };
            let mut ramp = Ramp { base, slope, threshold: least, ..Ramp::on(end, present) };
            let firsts = &firsts[index.index()];
            if firsts.iter().all(|task| fact <= self.model.heads[task.index()]) {
                ramp.threshold += fact;
            } else {
                ramp.terms[1] = -self.add_first_start(firsts, fact, present);
            }
            budget.ramps.push(ramp);
        }
    }

    pub(super) fn add_mode_costs(&self, budget: &mut Budget, task: u32, cost: impl Fn(u32) -> i128) {
        let variables = &self.tasks[task];
        let absent = (variables.present != Literal::TRUE).then_some((!variables.present, 0));
        let options: Vec<_> = variables.choices().map(|(mode, chosen)| (chosen, cost(mode))).chain(absent).collect();
        if options.iter().all(|option| option.1 == options[0].1) {
            budget.constant += options[0].1;
        } else {
            budget.choices.push(options);
        }
    }

    fn add_departure_costs(&mut self, budget: &mut Budget, weights: &Objective, task: u32, planned: Time) {
        let (start, present) = (self.tasks[task].start, self.tasks[task].present);
        for (term, threshold) in [(start, planned), (-start, -planned)].into_iter().filter(|_| weights.total_shift > 0)
        {
            budget.ramps.push(Ramp { threshold, slope: weights.total_shift, ..Ramp::on(term, present) });
        }
        if weights.moved_operations == 0 {
            return;
        }
        let departures = &self.model.instance.plant.departures;
        let departs = self.in_modes(task, |mode| departures.get(mode));
        let stays = [self.at_least(start, planned), self.at_most(start, planned), !departs];
        let is_moved = self.add_decision(STAYING_ACTIVITY, move |values| {
            values.holds(present) && !stays.iter().all(|&literal| values.holds(literal))
        });
        stays.into_iter().for_each(|literal| self.add_clause([is_moved, !present, literal]));
        budget.choices.push([(is_moved, weights.moved_operations.into()), (!is_moved, 0)]);
    }
}
