//! Difference constraints, each switched on by a literal: the precedence graph.

use crate::solver::exact::domains::{Conflict, Domains, Event, Propagation, Reason};
use crate::solver::exact::literal::{Literal, View};
use crate::solver::support::Lists;

/// `guard` implies `to >= from + weight`.
#[derive(Clone, Copy, Debug)]
pub(in crate::solver::exact) struct Edge {
    pub from: View,
    pub to: View,
    pub weight: i32,
    pub guard: Literal,
}

#[derive(Clone, Debug)]
pub(in crate::solver::exact) struct Edges {
    /// Sorted by `from`. Each constraint stands twice: once for lower bounds, once mirrored for upper bounds.
    edges: Vec<Edge>,
    /// For each view, where its edges begin.
    firsts: Vec<u32>,
    /// For each view, the edges that it switches on.
    guarded: Lists<u32>,
}

impl Edges {
    pub fn new(view_count: usize, constraints: &[Edge]) -> Self {
        let both = constraints.iter().flat_map(|&edge| [edge, Edge { from: -edge.to, to: -edge.from, ..edge }]);
        Self::sorted(view_count, both)
    }

    fn sorted(view_count: usize, edges: impl Iterator<Item = Edge> + Clone) -> Self {
        let (firsts, edges) = Lists::grouped(view_count, edges.map(|edge| (edge.from.0, edge))).into_parts();
        let switches = edges.iter().zip(0..).filter(|(edge, _)| edge.guard != Literal::TRUE);
        let guarded = Lists::grouped(view_count, switches.map(|(edge, index)| (edge.guard.view.0, index)));
        Self { edges, firsts, guarded }
    }

    pub fn len(&self) -> usize {
        self.edges.len()
    }

    /// At level 0: drops the edges that are off for good or can never push.
    pub fn simplify(&mut self, domains: &Domains) {
        let matters = |edge: &Edge| {
            !domains.is_false(edge.guard) && edge.weight - domains.lower(-edge.from) > domains.lower(edge.to)
        };
        *self = Self::sorted(domains.view_count(), self.edges.iter().copied().filter(matters));
    }

    pub fn propagate_all(&self, domains: &mut Domains) -> Propagation {
        self.edges.iter().zip(0..).try_for_each(|(edge, index)| relax(domains, edge, index, domains.lower(edge.from)))
    }

    #[inline]
    pub fn propagate(&self, domains: &mut Domains, event: &Event, steps: &mut usize) -> Propagation {
        let view = event.view.index();
        for &index in &self.guarded[view] {
            let edge = &self.edges[index as usize];
            domains.set(edge.to.at_least(domains.lower(edge.from) + edge.weight), Reason::Edge(index))?;
        }
        // A later event on this view will push further.
        if domains.lower(event.view) == event.new {
            let (first, end) = (self.firsts[view], self.firsts[view + 1]);
            *steps += 3 * (end - first) as usize;
            for (edge, index) in self.edges[first as usize..end as usize].iter().zip(first..) {
                relax(domains, edge, index, event.new)?;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn explain_push(&self, index: u32, bound: i32, into: &mut Vec<Literal>) {
        let edge = &self.edges[index as usize];
        into.extend([edge.from.at_least(bound - edge.weight), edge.guard]);
    }

    /// Why the edge could not hold before the event at `place`. The slack goes to the bound that was set last,
    /// since weakening that one may take the explanation to an earlier level.
    #[inline]
    pub fn explain_break(&self, domains: &Domains, index: u32, place: usize, into: &mut Vec<Literal>) {
        let edge = &self.edges[index as usize];
        let mut sides = [edge.from, -edge.to].map(|view| view.at_least(domains.lower_before(view, place)));
        if domains.age(sides[0]) < domains.age(sides[1]) {
            sides.swap(0, 1);
        }
        sides[0].bound = (1 - edge.weight - sides[1].bound).max(domains.root_lower(sides[0].view));
        sides[1].bound = 1 - edge.weight - sides[0].bound;
        into.extend(sides);
    }

    /// Fails if the last push came round a cycle of positive length, which would otherwise push its bounds up one
    /// lap at a time until a domain is empty.
    pub fn refute_cycle(&self, domains: &mut Domains) -> Propagation {
        let Some(mut place) = domains.trail.iter().rposition(|event| matches!(event.reason, Reason::Edge(_))) else {
            return Ok(());
        };
        let mut chain: Vec<&Edge> = Vec::new();
        let mut reached_at = vec![usize::MAX; domains.view_count()];
        while let Event { reason: Reason::Edge(index), view, .. } = domains.trail[place] {
            if let Some(cycle) = chain.get(reached_at[view.index()]..) {
                if cycle.iter().map(|edge| i64::from(edge.weight)).sum::<i64>() <= 0 {
                    break;
                }
                return Err(Conflict {
                    literal: Literal::FALSE,
                    reason: domains.store(cycle.iter().map(|edge| edge.guard)),
                });
            }
            reached_at[view.index()] = chain.len();
            let edge = &self.edges[index as usize];
            chain.push(edge);
            let Some(before) = domains.trail[..place].iter().rposition(|event| event.view == edge.from) else { break };
            place = before;
        }
        Ok(())
    }
}

#[inline(always)]
fn relax(domains: &mut Domains, edge: &Edge, index: u32, from: i32) -> Propagation {
    let pushed = edge.to.at_least(from + edge.weight);
    // Most edges need nothing; one combined test keeps that case to a single branch.
    let acts = !domains.is_true(pushed)
        & !domains.is_false(edge.guard)
        & (domains.is_true(edge.guard) | domains.is_false(pushed));
    if !acts {
        Ok(())
    } else if domains.is_true(edge.guard) {
        domains.set(pushed, Reason::Edge(index))
    } else {
        domains.set(!edge.guard, Reason::BrokenEdge(index))
    }
}
