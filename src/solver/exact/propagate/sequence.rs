//! Setups between consecutive tasks of a machine.
//!
//! The edges of a pair hold only what is true however many tasks come between. The exact setup, with its breaks
//! and without the triangle inequality, is enforced here, once two tasks are known to be neighbours.

use crate::problem::instance::{Instance, Setups};
use crate::solver::exact::LONGEST;
use crate::solver::exact::domains::{Domains, Propagation};
use crate::solver::exact::literal::{Interval, Literal};
use crate::solver::model::setup_end;

#[derive(Clone, Debug)]
pub(in crate::solver::exact) struct Sequence<'a> {
    pub setups: &'a Setups,
    /// (task, its interval in one mode).
    pub members: Vec<(u32, Interval)>,
    /// Row by row: the literal that puts one member before another, where both are present.
    pub before: Vec<Literal>,
    /// Whether no detour shortens a setup, so that a setup holds whatever comes between.
    pub is_direct: bool,
}

impl Sequence<'_> {
    fn before(&self, first: usize, second: usize) -> Literal {
        self.before[first * self.members.len() + second]
    }

    pub fn propagate(&self, instance: &Instance, domains: &mut Domains, steps: &mut usize) -> Propagation {
        let mut present: Vec<usize> =
            (0..self.members.len()).filter(|&member| domains.is_true(self.members[member].1.present)).collect();
        present.sort_unstable_by_key(|&member| (domains.min(self.members[member].1.start), member));
        *steps += 5 * self.members.len() + 50 * present.len();
        for (place, &member) in present.iter().enumerate() {
            let (task, interval) = self.members[member];
            let previous = place.checked_sub(1).map(|place| present[place]);
            let last =
                previous.map(|previous| (self.members[previous].0, domains.min(self.members[previous].1.end).into()));
            let ready = setup_end(instance, self.setups, last, task).clamp(0, (LONGEST + 1).into()) as i32;
            if ready > domains.min(interval.start)
                && let Some(explanation) = self.explain_neighbours(domains, previous, member)
            {
                domains.imply(interval.start.at_least(ready), explanation)?;
            }
        }
        Ok(())
    }

    /// Why `member` comes directly after `previous`, or first, if that is settled.
    fn explain_neighbours(&self, domains: &Domains, previous: Option<usize>, member: usize) -> Option<Vec<Literal>> {
        let holds = |literal: Literal| domains.is_true(literal).then_some(literal);
        let mut explanation = vec![self.members[member].1.present];
        if let Some(previous) = previous {
            let interval = self.members[previous].1;
            explanation.extend([
                holds(self.before(previous, member))?,
                interval.present,
                interval.end.at_least(domains.min(interval.end)),
            ]);
        }
        for other in
            (0..self.members.len()).filter(|&other| !self.is_direct && other != member && Some(other) != previous)
        {
            let is_elsewhere = holds(!self.members[other].1.present)
                .or_else(|| holds(self.before(member, other)))
                .or_else(|| holds(self.before(other, previous?)));
            explanation.push(is_elsewhere?);
        }
        Some(explanation)
    }
}
