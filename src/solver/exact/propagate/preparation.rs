//! Setups as work of their own, which is what setters, tools, ovens and a cost for setups need.
//!
//! Each task on a machine has variables for its setup's begin, finish and ticks. [`Succession`] gives the ticks a lower
//! bound, from what may still come directly before; [`Preparation`] finds them open time. Too many ticks only make a
//! schedule harder, so nothing bounds them from above but the time that there is.

use crate::problem::instance::{Calendar, Time};
use crate::solver::exact::domains::{Domains, Propagation};
use crate::solver::exact::literal::{Literal, Term, View};

/// If present, the calendar has at least `ticks` open ones from `begin` to `finish`.
#[derive(Clone, Copy, Debug)]
pub(in crate::solver::exact) struct Preparation<'a> {
    pub present: Literal,
    pub begin: Term,
    pub finish: Term,
    pub ticks: Term,
    pub calendar: &'a Calendar,
}

impl Preparation<'_> {
    pub fn views(&self) -> Vec<View> {
        vec![self.present.view, self.begin.view, -self.finish.view, self.ticks.view]
    }

    pub fn propagate(&self, domains: &mut Domains, steps: &mut usize) -> Propagation {
        let Self { present, begin, finish, ticks, calendar } = *self;
        let (first, last, work) = (domains.min(begin), domains.max(finish), domains.min(ticks));
        *steps += 40;
        if work == 0 || !domains.is_true(present) {
            return Ok(());
        }
        let done = calendar.after_open_ticks(first.into(), work.into()).min(Time::from(last) + 1);
        domains.imply(finish.at_least(done as i32), [present, ticks.at_least(work), begin.at_least(first)])?;
        let latest = calendar.last_at(calendar.clock(last.into()) - Time::from(work));
        domains.imply(begin.at_most(latest as i32), [present, ticks.at_least(work), finish.at_most(last)])
    }
}

/// If white to black takes 9 and grey to black 1, black's setup takes 9 once grey is known to run elsewhere, after
/// black, or before white.
///
/// Invariant: once all orders are decided, each member's ticks are at least what it needs after its predecessor.
#[derive(Clone, Debug)]
pub(in crate::solver::exact) struct Succession {
    pub members: Vec<Member>,
    /// Row by row, for each member and each other: the literal that puts the other before it, with both present; and
    /// the ticks that it needs directly after that one.
    pub earlier: Vec<(Literal, i32)>,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::solver::exact) struct Member {
    pub present: Literal,
    pub start: Term,
    pub ticks: Term,
    /// What it needs as the machine's first.
    pub first_ticks: i32,
}

impl Succession {
    pub fn views(&self) -> impl Iterator<Item = View> {
        let orders = self.earlier.iter().flat_map(|(literal, _)| [literal.view, -literal.view]);
        orders.chain(self.members.iter().map(|member| member.present.view))
    }

    fn row(&self, member: usize) -> &[(Literal, i32)] {
        &self.earlier[member * self.members.len()..][..self.members.len()]
    }

    pub fn propagate(&self, domains: &mut Domains, steps: &mut usize) -> Propagation {
        for (index, member) in self.members.iter().enumerate() {
            if !domains.is_true(member.present) {
                continue;
            }
            *steps += 5 * self.members.len();
            let row = self.row(index);
            let known = (0..row.len()).filter(|&other| domains.is_true(row[other].0));
            let latest = known.max_by_key(|&other| domains.min(self.members[other].start));
            let exclusion = |other: usize| {
                let is_overtaken = latest.map_or(Literal::FALSE, |latest| self.row(latest)[other].0);
                [!row[other].0, is_overtaken].into_iter().find(|&literal| domains.is_true(literal))
            };
            let candidates = (0..row.len()).filter(|&other| exclusion(other).is_none()).map(|other| row[other].1);
            let least = candidates.chain(latest.is_none().then_some(member.first_ticks)).min().unwrap_or(0);
            if least > domains.min(member.ticks) {
                let cheaper = (0..row.len()).filter(|&other| row[other].1 < least).filter_map(exclusion);
                let mut explanation: Vec<Literal> = cheaper.collect();
                explanation.push(latest.map_or(member.present, |latest| row[latest].0));
                domains.imply(member.ticks.at_least(least), explanation)?;
            }
        }
        Ok(())
    }
}
