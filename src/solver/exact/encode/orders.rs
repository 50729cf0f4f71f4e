//! The variables of orders: whether each is there, and when it begins and ends.

use super::{Encoder, LAST_ACTIVITY, PRESENCE_ACTIVITY};
use crate::problem::instance::{NEVER, Objective, Point, Time};
use crate::solver::exact::literal::{Literal, Term};
use crate::solver::support::{Lists, TypedIndex};

impl Encoder<'_> {
    pub(super) fn add_presence(&mut self) {
        let instance = self.model.instance;
        if instance.plant.reject_costs.is_empty() {
            return;
        }
        for order in 0..u32::from_index(instance.orders.len()) {
            let is_optional = instance.plant.reject_costs.get(order).is_some();
            let present = if is_optional { self.domains.add_boolean() } else { Literal::TRUE };
            self.decisions.extend(is_optional.then_some((present, PRESENCE_ACTIVITY)));
            self.orders.push(present);
        }
        for &(order, needed) in &instance.plant.prerequisites {
            self.add_clause([!self.orders[order], self.orders[needed]]);
        }
    }

    pub(super) fn presence_of(&self, order: u32) -> Literal {
        self.orders.get(order.index()).copied().unwrap_or(Literal::TRUE)
    }

    /// The tasks of each order that pass a test.
    pub(super) fn tasks_by_order(&self, is_wanted: impl Fn(usize) -> bool) -> Lists<u32> {
        let instance = self.model.instance;
        let wanted = instance.tasks.iter().zip(0_u32..).filter(|(_, task)| is_wanted(task.index()));
        let pairs: Vec<(u32, u32)> = wanted.filter_map(|(limits, task)| Some((limits.order?, task))).collect();
        Lists::grouped(instance.orders.len(), pairs.iter().copied())
    }

    /// The makespan, and the orders' ends unless no term that has a weight needs them.
    pub(super) fn add_ends(&mut self, weights: &Objective) {
        let (model, instance) = (self.model, self.model.instance);
        let of_orders = weights.counts_lateness()
            || weights.total_flow_time > 0
            || weights.total_earliness > 0
            || weights.total_lead_time > 0;
        let makespan: Term = self.add_time(model.makespan_floor(), NEVER, Literal::TRUE).into();
        let (lasts, mut all_ends) = (self.tasks_by_order(|task| !model.is_followed(task, of_orders)), Vec::new());
        for ((order, lasts), index) in instance.orders.iter().zip(lasts.iter()).zip(0..) {
            let (present, floor) = (self.presence_of(index), order.floor);
            let ends: Vec<Term> = lasts.iter().map(|&task| self.tasks[task].end).collect();
            ends.iter().for_each(|&end| self.add_edge(end, makespan, 0, present));
            all_ends.extend(ends.iter().map(|&end| (end, present)));
            if !of_orders || (lasts.is_empty() && present == Literal::TRUE) {
                self.order_ends.push(None);
                continue;
            }
            // Where it is open whether the order comes, no edge says how early it can end.
            let by_paths = lasts.iter().map(|task| model.earliest_ends[task.index()]).fold(floor, Time::max);
            let own: Term =
                self.add_time(if present == Literal::TRUE { floor } else { by_paths }, NEVER, present).into();
            ends.iter().for_each(|&end| self.add_edge(end, own, 0, present));
            let terms = ends.clone();
            self.define(own.view, move |values| terms.iter().map(|&end| values.of(end)).fold(floor, Time::max));
            if weights.total_earliness > 0 && order.due < NEVER {
                self.limit_to_last(own, &ends, floor, present);
            }
            self.order_ends.push(Some(own));
        }
        self.define(makespan.view, move |values| {
            all_ends.iter().filter(|end| values.holds(end.1)).map(|end| values.of(end.0)).fold(0, Time::max)
        });
        self.makespan = makespan;
    }

    /// Where ending late pays, an order must not claim to end later than it does.
    fn limit_to_last(&mut self, own: Term, ends: &[Term], floor: Time, present: Literal) {
        if let &[end] = ends
            && floor <= self.domains.min(end).into()
        {
            return self.add_edge(own, end, 0, present);
        }
        let mut clause = vec![!present, self.at_most(own, floor)];
        for &end in ends {
            let holds = move |values: &super::Values| values.holds(present) && values.of(end) >= values.of(own);
            let is_last = self.add_decision(LAST_ACTIVITY, holds);
            self.add_edge(own, end, 0, is_last);
            clause.push(is_last);
        }
        self.add_clause(clause);
    }

    /// Whether a link keeps another task of its order from starting after this one.
    pub(super) fn is_preceded(&self, task: usize) -> bool {
        let (model, tasks) = (self.model, &self.model.instance.tasks);
        model.incoming[task].iter().any(|link| {
            let is_within = tasks[link.from.index()].order == tasks[task].order;
            is_within && link.to_point == Point::Start && link.lag >= 0 && model.leads(link)
        })
    }

    /// No later than any of these tasks starts, nor than `fact`.
    pub(super) fn add_first_start(&mut self, firsts: &[u32], fact: Time, present: Literal) -> Term {
        let starts: Vec<Term> = firsts.iter().map(|&task| self.tasks[task].start).collect();
        if let (&[start], NEVER) = (&starts[..], fact) {
            return start;
        }
        let first: Term = self.add_time(0, fact, present).into();
        starts.iter().for_each(|&start| self.add_edge(first, start, 0, present));
        self.define(first.view, move |values| starts.iter().map(|&start| values.of(start)).fold(fact, Time::min));
        self.late.push((first, present));
        first
    }
}
