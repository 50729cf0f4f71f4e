//! Keeps the objective at or below a cutoff.
//!
//! The objective never falls as an order ends later, so it is least at the lower bounds. What the cutoff leaves above that
//! is the slack, and no order may end so late that it alone uses more. With a cutoff of 5 on the total tardiness, and one
//! order already 3 late, any other may be at most 2 late.
//!
//! Invariant: the cutoff only ever falls, and only at level 0, so explanations need not mention it.

use crate::problem::instance::{Instance, Time};
use crate::solver::exact::domains::{Domains, Propagation};
use crate::solver::exact::literal::{Literal, View};

#[derive(Clone, Debug)]
pub(in crate::solver::exact) struct Cutoff {
    pub most: i64,
    pub makespan: View,
    /// One an order; none where only the makespan counts. An order without tasks has `None` and ends at its floor.
    pub order_ends: Vec<Option<View>>,
}

/// The objective at the lower bounds.
struct Least {
    total: i64,
    worst_tardiness: i64,
}

impl Cutoff {
    pub fn lower_bound(&self, instance: &Instance, domains: &Domains) -> i64 {
        self.least(instance, |view| domains.root_lower(view)).total
    }

    fn least(&self, instance: &Instance, lower: impl Fn(View) -> i32) -> Least {
        let objective = &instance.objective;
        let (mut total, mut worst_tardiness) =
            (objective.makespan * (instance.origin + Time::from(lower(self.makespan))), 0);
        for (order, end) in instance.orders.iter().zip(&self.order_ends) {
            let end = end.map_or(order.floor, |end| lower(end).into());
            total += order.cost(objective, end);
            worst_tardiness = worst_tardiness.max(order.weighted_tardiness(end));
        }
        Least { total: total + objective.max_tardiness * worst_tardiness, worst_tardiness }
    }

    pub fn propagate(&self, instance: &Instance, domains: &mut Domains, steps: &mut usize) -> Propagation {
        let objective = &instance.objective;
        let least = self.least(instance, |view| domains.lower(view));
        let slack = self.most.saturating_sub(least.total);
        *steps += 20 * self.order_ends.len();
        let mut limits: Vec<Literal> = Vec::new();
        let mut limit = |view: View, extra: &dyn Fn(Time) -> i64| {
            let (mut allowed, mut excessive) = (domains.lower(view), -domains.lower(-view));
            if extra(excessive.into()) > slack {
                while excessive - allowed > 1 {
                    let middle = allowed + (excessive - allowed) / 2;
                    *if extra(middle.into()) > slack { &mut excessive } else { &mut allowed } = middle;
                }
                limits.push((-view).at_least(-allowed));
            }
        };
        let ends = instance.orders.iter().zip(&self.order_ends).filter_map(|(order, end)| Some((order, (*end)?)));
        if slack < 0 {
            limits.push(Literal::FALSE);
        } else {
            limit(self.makespan, &|end| objective.makespan * (end - Time::from(domains.lower(self.makespan))));
            for (order, view) in ends.clone() {
                let now = order.cost(objective, domains.lower(view).into());
                let worsening = |end| (order.weighted_tardiness(end) - least.worst_tardiness).max(0);
                limit(view, &|end| order.cost(objective, end) - now + objective.max_tardiness * worsening(end));
            }
        }
        if limits.is_empty() {
            return Ok(());
        }
        let mut explanation: Vec<Literal> = Vec::new();
        for (order, view) in ends {
            let share = |end: i32| {
                order.cost(objective, end.into()) + objective.max_tardiness * order.weighted_tardiness(end.into())
            };
            if share(domains.lower(view)) > share(domains.root_lower(view)) {
                explanation.push(view.at_least(domains.lower(view)));
            }
        }
        explanation.extend((objective.makespan > 0).then(|| self.makespan.at_least(domains.lower(self.makespan))));
        let reason = domains.store(explanation);
        limits.into_iter().try_for_each(|limit| domains.set(limit, reason))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::instance::Objective;
    use crate::solver::exact::testing::stored_reason;
    use crate::solver::tests::generate;

    /// Two orders due at 10, of which the first ends at 13 or later.
    fn one_order_late(objective: Objective, most: i64) -> (Propagation, Domains, [View; 2]) {
        let mut instance = Instance { objective, ..generate::blank(&[], 2) };
        instance.orders.iter_mut().for_each(|order| order.due = 10);
        let mut domains = Domains::new();
        let [makespan, late, other] = [0; 3].map(|_| domains.add_variable(0, 100));
        domains.decide(late.at_least(13));
        domains.decide(other.at_least(8));
        let cutoff = Cutoff { most, makespan, order_ends: vec![Some(late), Some(other)] };
        (cutoff.propagate(&instance, &mut domains, &mut 0), domains, [late, other])
    }

    #[test]
    fn each_order_may_use_what_the_others_leave_of_a_sum() {
        let objective = Objective { total_tardiness: 1, ..Objective::default() };
        let (_, domains, [late, other]) = one_order_late(objective, 5);
        assert_eq!([late, other].map(|end| -domains.lower(-end)), [15, 12]);
        assert_eq!(stored_reason(&domains, (-other).at_least(-12)), [late.at_least(13)]);
        assert!(one_order_late(objective, 2).0.is_err());
    }

    #[test]
    fn every_order_may_use_all_of_a_maximum() {
        let (_, domains, ends) = one_order_late(Objective { max_tardiness: 1, ..Objective::default() }, 5);
        assert_eq!(ends.map(|end| -domains.lower(-end)), [15, 15]);
    }
}
