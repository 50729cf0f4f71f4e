//! Booleans that order two tasks which cannot overlap: the disjunctions of the disjunctive graph.
//!
//! Each switches on one [edge](crate::solver::exact::propagate::Edges), so nogoods can speak of orders and not only of times.

use super::Encoder;
use super::gaps::Gaps;
use crate::problem::instance::Time;
use crate::solver::exact::literal::Literal;
use crate::solver::model::Descendants;
use crate::solver::support::{IndexVec, TypedIndex};

/// `before[0]` puts the first task before the second, with a gap; `before[1]` the other way round. They are each
/// other's negation where the tasks clash in all their modes.
#[derive(Clone, Debug)]
pub(in crate::solver::exact) struct Pair {
    pub tasks: [u32; 2],
    pub before: [Literal; 2],
    pub gaps: [Time; 2],
}

/// Two modes, of different tasks, that cannot overlap because of a resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Clash {
    pub tasks: [u32; 2],
    pub modes: [u32; 2],
    pub resource: u32,
    /// Their places among the resource's users.
    pub users: [u32; 2],
}

impl Encoder<'_> {
    /// Lists a resource's clashes, but for those that links or windows settle. With setups every one is needed.
    pub(super) fn find_clashes(&self, resource: u32, descendants: &Descendants, into: &mut Vec<Clash>) {
        let (users, limits) = (&self.model.users[resource.index()], &self.model.instance.resources[resource.index()]);
        let peak = limits.peak();
        let precedes = |first: u32, second: u32| {
            descendants.contains(first, second)
                || self.domains.max(self.tasks[first].end) <= self.domains.min(self.tasks[second].start)
        };
        for (place, second) in users.iter().enumerate() {
            for (other, first) in users[..place].iter().enumerate() {
                let clashes = first.task != second.task && (first.amount + second.amount > peak);
                if clashes
                    && (limits.setups.is_some()
                        || !(precedes(first.task, second.task) || precedes(second.task, first.task)))
                {
                    into.push(Clash {
                        tasks: [first.task, second.task],
                        modes: [first.mode, second.mode],
                        resource,
                        users: [other, place].map(u32::from_index),
                    });
                }
            }
        }
    }

    /// Adds the Booleans for all clashes of two tasks, sorted by modes, and tells `ordered` which ones serve each.
    pub(super) fn add_pair(
        &mut self,
        clashes: &[Clash],
        gaps: &IndexVec<u32, Option<Gaps>>,
        mut ordered: impl FnMut(&Clash, [Literal; 2]),
    ) {
        let tasks = clashes[0].tasks;
        let by_modes = || clashes.chunk_by(|a, b| a.modes == b.modes);
        let gaps_of = |clashes: &[Clash]| {
            let gap = |clash: &Clash, side: usize| {
                gaps[clash.resource].as_ref().map_or(0, |gaps| gaps.between(clash.users[side], clash.users[1 - side]))
            };
            [0, 1].map(|side| clashes.iter().map(|clash| gap(clash, side)).max().unwrap_or(0))
        };
        let combinations: usize = tasks.iter().map(|&task| self.tasks[task].modes.len()).product();
        let are_certain = tasks.iter().all(|&task| self.tasks[task].present == Literal::TRUE);
        let always = are_certain
            && by_modes().count() == combinations
            && by_modes().all(|group| gaps_of(group) == gaps_of(clashes));
        let first_pair = self.pairs.len();
        for group in by_modes() {
            let gaps = gaps_of(group);
            let known = self.pairs[first_pair..].iter().find(|pair| pair.gaps == gaps).map(|pair| pair.before);
            let before = known.unwrap_or_else(|| self.add_order(tasks, gaps, always));
            if !always {
                let [first, second] = [0, 1].map(|side| self.tasks[tasks[side]].chosen(group[0].modes[side]));
                // Two tasks of an order that may be left out can have one literal.
                let second = if second == first { Literal::TRUE } else { second };
                self.clauses.push([!first, !second, before[0], before[1]]);
            }
            group.iter().for_each(|clash| ordered(clash, before));
        }
    }

    fn add_order(&mut self, tasks: [u32; 2], gaps: [Time; 2], always: bool) -> [Literal; 2] {
        let first = self.domains.add_boolean();
        let before = [first, if always { !first } else { self.domains.add_boolean() }];
        if !always {
            self.clauses.push([!before[0], !before[1]]);
            for present in tasks.map(|task| self.tasks[task].present).into_iter().filter(|&it| it != Literal::TRUE) {
                before.into_iter().for_each(|literal| self.clauses.push([!literal, present]));
            }
        }
        for side in 0..2 {
            self.add_edge(self.tasks[tasks[side]].end, self.tasks[tasks[1 - side]].start, gaps[side], before[side]);
        }
        self.pairs.push(Pair { tasks, before, gaps });
        before
    }
}
