//! What ties tasks together beyond resources: links, handovers and agreements.

use super::Encoder;
use crate::problem::instance::{Handover, NEVER};
use crate::solver::exact::literal::Term;
use crate::solver::exact::propagate::Constraint;
use crate::solver::support::TypedIndex;

/// A move with up to this many pairs of modes becomes edges, which give better nogoods than its propagator.
const MOST_MOVE_EDGES: usize = 100;

impl Encoder<'_> {
    pub(super) fn add_links(&mut self) {
        let instance = self.model.instance;
        for link in &instance.links {
            let (from, to) = (self.tasks[link.from].at(link.from_point), self.tasks[link.to].at(link.to_point));
            let guard = self.both_present(link.from, link.to);
            self.add_edge(from, to, link.lag, guard);
        }
        for (handover, index) in instance.plant.handovers.iter().zip(0..) {
            if !self.add_as_edges(handover) {
                self.constraints.push(Constraint::Handover(index));
                self.fixes_starts = true;
            }
        }
        self.add_agreements();
    }

    /// Says whether the edges are all of it.
    fn add_as_edges(&mut self, handover: &Handover) -> bool {
        let (instance, tasks) = (self.model.instance, [handover.from, handover.to]);
        if handover.lots > 1 || !instance.calendars[handover.calendar.index()].is_always_open() {
            return false;
        }
        let (from, to) = (self.tasks[tasks[0]].at(handover.from_point), self.tasks[tasks[1]].at(handover.to_point));
        let guard = self.both_present(tasks[0], tasks[1]);
        self.add_edge(from, to, handover.min_lag, guard);
        if handover.max_lag < NEVER {
            self.add_edge(to, from, -handover.max_lag, guard);
        }
        let pairs: usize = tasks.iter().map(|&task| self.tasks[task].modes.len()).product();
        if !handover.is_move || pairs > MOST_MOVE_EDGES {
            return !handover.is_move;
        }
        let moves = &instance.plant.moves;
        let [origins, destinations] = tasks.map(|task| self.classes(task, |mode| Some(moves.sites.get(mode))));
        let routes =
            origins.iter().flat_map(|origin| destinations.iter().map(move |destination| (origin, destination)));
        let routes: Vec<_> =
            routes.map(|(a, b)| (moves.durations.get(&(a.0, b.0)).copied().unwrap_or(0), a.1, b.1)).collect();
        let quickest = routes.iter().map(|route| route.0).min().unwrap_or(0);
        self.add_edge(from, to, handover.min_lag + quickest, guard);
        for (ticks, origin, destination) in routes.into_iter().filter(|route| route.0 > quickest) {
            let guard = self.both(origin, destination);
            self.add_edge(from, to, handover.min_lag + ticks, guard);
            if handover.min_lag + ticks > handover.max_lag {
                self.add_clause([!guard]);
            }
        }
        true
    }

    /// A topic is a variable, which each mode that speaks of it fixes to the rank of its value.
    fn add_agreements(&mut self) {
        let agreements = &self.model.instance.plant.agreements;
        if agreements.is_empty() {
            return;
        }
        let choices = self.tasks.iter().flat_map(|task| task.choices());
        let mut claims: Vec<_> = choices
            .flat_map(|(mode, chosen)| agreements.get(mode).iter().map(move |said| (said.topic, said.value, chosen)))
            .collect();
        claims.sort_by_key(|&(topic, value, _)| (topic, value));
        for claims in claims.chunk_by(|a, b| a.0 == b.0) {
            let by_value = claims.chunk_by(|a, b| a.1 == b.1).zip(0..);
            let ranks: Vec<_> = by_value.flat_map(|(claims, rank)| claims.iter().map(move |it| (it.2, rank))).collect();
            let topic: Term = self.domains.add_variable(0, ranks[ranks.len() - 1].1).into();
            for &(chosen, rank) in &ranks {
                self.add_clause([!chosen, topic.at_least(rank)]);
                self.add_clause([!chosen, topic.at_most(rank)]);
            }
            self.define(topic.view, move |values| {
                ranks.iter().find(|it| values.holds(it.0)).map_or(0, |it| it.1.into())
            });
        }
    }
}
