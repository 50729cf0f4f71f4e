//! Setups between consecutive tasks of a machine.
//!
//! The edges of a pair hold only what is true however many tasks come between. The exact setup, with its breaks and
//! without the triangle inequality, is enforced here. If white to black takes 9 but only 4 by way of grey, black waits
//! the full 9 once grey is known to run before white, after black, or elsewhere.
//!
//! Invariant: once all orders and modes are decided, each task's earliest start leaves time for the setup before it.

use crate::problem::instance::{Instance, Setups};
use crate::solver::exact::LONGEST;
use crate::solver::exact::domains::{Domains, Propagation};
use crate::solver::exact::literal::{Interval, Literal, View};
use crate::solver::model::setup_end;

#[derive(Clone, Debug)]
pub(in crate::solver::exact) struct SetupSequence<'a> {
    setups: &'a Setups,
    /// (task, its interval in one mode).
    members: Vec<(u32, Interval)>,
    /// Row by row: the literal that puts one member before another, where both are present.
    before: Vec<Literal>,
    /// Whether no detour shortens a setup, so that a setup holds whatever comes between.
    is_direct: bool,
}

impl<'a> SetupSequence<'a> {
    pub fn new(setups: &'a Setups, members: Vec<(u32, Interval)>, is_direct: bool) -> Self {
        Self { setups, before: vec![Literal::FALSE; members.len().pow(2)], members, is_direct }
    }

    /// The literals that put the first member before the second, and the second before the first.
    pub fn set_order(&mut self, [first, second]: [usize; 2], before: [Literal; 2]) {
        let count = self.members.len();
        [self.before[first * count + second], self.before[second * count + first]] = before;
    }

    pub fn views(&self) -> impl Iterator<Item = View> {
        let own = |(_, it): &(u32, Interval)| [it.start.view, it.end.view, it.present.view, -it.present.view];
        self.members.iter().flat_map(own).chain(self.before.iter().map(|literal| literal.view))
    }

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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::exact::testing::{stored_reason, task};
    use crate::solver::tests::generate;

    #[test]
    fn the_full_setup_applies_once_nothing_can_come_between() {
        let mut instance = generate::chains(&[1], &[&[(0, 5)], &[(0, 5)], &[(0, 2)]]);
        instance.tasks.iter_mut().zip(0..).for_each(|(task, family)| task.family = family);
        let setups = Setups { default: 1, listed: [((0, 1), 9)].into_iter().collect(), ..Setups::default() };
        let mut domains = Domains::new();
        let [white, black, grey] =
            [(5, 1), (5, 10), (2, 30)].map(|(length, from)| task(&mut domains, length, (from, 99)));
        let [white_first, grey_last] = [0; 2].map(|_| domains.add_boolean());
        let mut sequence = SetupSequence::new(&setups, vec![(0, white), (1, black), (2, grey)], false);
        sequence.set_order([0, 1], [white_first, !white_first]);
        sequence.set_order([1, 2], [grey_last, !grey_last]);

        for (decision, start) in [(white_first, 10), (grey_last, 15)] {
            domains.decide(decision);
            sequence.propagate(&instance, &mut domains, &mut 0).unwrap();
            assert_eq!(domains.min(black.start), start);
        }
        assert_eq!(stored_reason(&domains, black.start.at_least(15)), [white_first, white.end.at_least(6), grey_last]);
    }
}
