//! The least cost of times that obey the edges in force, where waiting may pay.
//!
//! A [`Budget`] lets each task be where it likes best. If two tasks of 4 ticks follow each other and both are planned for
//! tick 10, they shift by 4 together, wherever they are. That is a linear programme, whose dual is a
//! [circulation]. The arcs that carry flow explain the bound, and the potentials are the best times.
//!
//! Invariant: it only speeds the search up, and is run only where the lower bounds obey all edges in force.

use std::cmp::Reverse;

use super::circulation::{self, Arc, UNLIMITED};
use super::{Budget, Edge};
use crate::solver::exact::domains::{Domains, Propagation};
use crate::solver::exact::literal::{Literal, Term, Variable, View};
use crate::solver::support::{IndexVec, TypedIndex};

/// With more variables, a run costs more than the decisions that it saves.
const MOST_NODES: usize = 600;
const NO_NODE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(in crate::solver::exact) struct Timing {
    /// The budget without its slopes.
    pub rest: Budget,
    /// Node 0 is [`View::ZERO`].
    views: IndexVec<u32, View>,
    nodes: IndexVec<Variable, u32>,
    arcs: Vec<Arc>,
    /// By node, from the last run. They lie within the bounds once a check has passed.
    times: IndexVec<u32, i64>,
}

impl Timing {
    /// `None` where it would not help.
    pub fn new(budget: &Budget, edges: &[Edge], domains: &Domains) -> Option<Self> {
        if !budget.falls_with_time() {
            return None;
        }
        let (mut views, mut nodes) = (IndexVec::default(), IndexVec::filled(NO_NODE, domains.view_count() / 2));
        let mut node = |view: View| {
            if nodes[view.variable()] == NO_NODE {
                nodes[view.variable()] = u32::from_index(views.len());
                views.push(if view.is_negated() { -view } else { view });
            }
            nodes[view.variable()]
        };
        let zero = node(View::ZERO);
        let hard = |edge: &Edge| {
            let (from, to) = (node(edge.from), node(edge.to));
            Arc { from, to, weight: edge.weight.into(), capacity: UNLIMITED, cause: edge.guard }
        };
        let mut arcs: Vec<Arc> = edges.iter().map(hard).collect();
        let mut rest = budget.clone();
        for ramp in &mut rest.ramps {
            let (mut from, mut to, offset) = (zero, zero, ramp.argument(|_| 0));
            for term in ramp.terms.iter().filter(|term| term.view != View::ZERO) {
                *if term.view.is_negated() { &mut to } else { &mut from } = node(term.view);
            }
            let least = ramp.argument(|view| domains.root_lower(view));
            for (threshold, rate) in [(least, ramp.per_tick), (ramp.threshold, ramp.slope)] {
                let arc = Arc { from, to, weight: offset - threshold, capacity: rate.into(), cause: ramp.guard };
                arcs.extend((rate > 0).then_some(arc));
            }
            ramp.base += i128::from(ramp.per_tick) * i128::from(least);
            (ramp.per_tick, ramp.slope) = (0, 0);
        }
        let times = IndexVec::filled(i64::from(i32::MIN), views.len());
        (views.len() <= MOST_NODES).then_some(Self { rest, views, nodes, arcs, times })
    }

    /// Where a time is best, as of the last check.
    pub fn best(&self, term: Term) -> Option<i32> {
        let time = *self.times.get(self.nodes[term.view.variable()].index())? as i32;
        Some(term.offset + if term.view.is_negated() { -time } else { time })
    }

    pub fn check(&mut self, domains: &mut Domains, steps: &mut usize) -> Propagation {
        *steps += 3 * self.arcs.len() + 20 * self.rest.ramps.len() + 6 * self.rest.choices.items().len();
        let allowed = self.rest.most - self.rest.least(|view| domains.lower(view)).0;
        if self.cost_of_last_times(domains).is_some_and(|cost| cost <= allowed) {
            return Ok(());
        }
        let bounds =
            |node: u32| (i64::from(domains.lower(self.views[node])), -i64::from(domains.lower(-self.views[node])));
        let can_bind = |arc: &&Arc| domains.is_true(arc.cause) && bounds(arc.from).1 + arc.weight >= bounds(arc.to).0;
        let mut arcs: Vec<Arc> = self.arcs.iter().filter(can_bind).copied().collect();
        let first_bound = arcs.len();
        for (node, &view) in self.views.enumerated().skip(1) {
            for (from, to, view) in [(0, node, view), (node, 0, -view)] {
                let bound = domains.lower(view);
                arcs.push(Arc { from, to, weight: bound.into(), capacity: UNLIMITED, cause: view.at_least(bound) });
            }
        }
        self.times = self.views.indices().map(|node| bounds(node).0).collect();
        let flows = circulation::solve(&arcs, &mut self.times, steps);
        let cost: i128 = arcs.iter().zip(flows.iter()).map(|(arc, flow)| i128::from(arc.weight) * flow).sum();
        if cost <= allowed {
            return Ok(());
        }
        let used = || arcs.iter().zip(flows.iter().copied()).map(|(arc, flow)| (arc.cause, flow));
        let mut explanation = self.rest.explain(domains);
        explanation.extend(used().take(first_bound).filter(|it| it.1 > 0).map(|it| it.0));
        // What the cost has to spare weakens the bounds that were set last.
        let mut bounds: Vec<(Literal, i128)> = used().skip(first_bound).filter(|it| it.1 > 0).collect();
        bounds.sort_by_key(|&(bound, _)| Reverse(domains.age(bound)));
        let mut spare = cost - allowed - 1;
        for (Literal { view, bound }, flow) in bounds {
            let ticks = (spare / flow).min(i128::from(bound) - i128::from(domains.root_lower(view)));
            spare -= ticks * flow;
            explanation.push(view.at_least((i128::from(bound) - ticks) as i32));
        }
        domains.imply(Literal::FALSE, explanation)
    }

    /// `None` where they break a bound or an edge.
    fn cost_of_last_times(&self, domains: &Domains) -> Option<i128> {
        let is_within =
            |(&view, &time): (&View, &i64)| time >= domains.lower(view).into() && -time >= domains.lower(-view).into();
        let mut cost = self.views.iter().zip(self.times.iter()).all(is_within).then_some(0)?;
        for arc in &self.arcs {
            let lack = self.times[arc.from] + arc.weight - self.times[arc.to];
            if lack > 0 && domains.is_true(arc.cause) {
                cost += (arc.capacity != UNLIMITED).then_some(arc.capacity)? * i128::from(lack);
            }
        }
        Some(cost)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::exact::domains::Reason;
    use crate::solver::exact::propagate::Ramp;

    #[test]
    fn two_tasks_that_want_one_tick_pay_for_their_order_wherever_they_are() {
        for (most, expected) in [(4, Ok([6, 10])), (3, Err(true))] {
            let mut domains = Domains::new();
            let ([cheap, dear], order) = ([0; 2].map(|_| domains.add_variable(0, 100)), domains.add_boolean());
            let shift = |(start, slope): (View, i64)| {
                [(start, 10), (-start, -10)].map(|(view, threshold)| Ramp {
                    threshold,
                    slope,
                    ..Ramp::on(view.into(), Literal::TRUE)
                })
            };
            let ramps = [(cheap, 1), (dear, 3)].into_iter().flat_map(shift).collect();
            let edge = Edge { from: cheap, to: dear, weight: 4, guard: order };
            let mut timing = Timing::new(&Budget { most, ramps, ..Budget::default() }, &[edge], &domains).unwrap();
            domains.decide(order);
            domains.decide(dear.at_least(4));
            let outcome = timing.check(&mut domains, &mut 0).map_err(
                |conflict| matches!(conflict.reason, Reason::Stored { from, to } if domains.stored(from, to) == [order]),
            );
            assert_eq!(outcome.map(|()| [cheap, dear].map(|start| timing.best(start.into()).unwrap())), expected);
        }
    }
}
