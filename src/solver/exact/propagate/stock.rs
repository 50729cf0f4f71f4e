//! Time-tabling on the level of a material (Simonis and Cornelissens, 1995).
//!
//! The level is highest if all is given as early, and taken as late, as can be. Nothing may be taken by a tick at which
//! even that level is too low for it, and what that level cannot do without must be given by then. With 2 in stock and 3
//! more from a task that ends at 7 or later, one that takes 4 starts at 7 or later.

use std::cmp::Reverse;

use crate::solver::exact::domains::{Domains, Propagation};
use crate::solver::exact::literal::{Literal, Term, View};

/// A task whose modes differ has a transfer for each rise in the amount, present in all modes that reach it.
#[derive(Clone, Copy, Debug)]
pub(in crate::solver::exact) struct Transfer {
    pub time: Term,
    pub present: Literal,
    pub amount: i64,
    /// With the task's lower rises.
    pub total: i64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Take,
    Give,
}

#[derive(Clone, Debug)]
pub(in crate::solver::exact) struct Stock {
    /// (tick, amount); the stock is the first, at tick 0.
    supplies: Vec<(i32, i64)>,
    takes: Vec<Transfer>,
    gives: Vec<Transfer>,
    /// Space for (tick, the highest level from then on).
    levels: Vec<(i32, i64)>,
}

impl Stock {
    pub fn new(supplies: Vec<(i32, i64)>, takes: Vec<Transfer>, gives: Vec<Transfer>) -> Self {
        Self { supplies, takes, gives, levels: Vec::new() }
    }

    pub fn views(&self) -> impl Iterator<Item = View> {
        let takes = self.takes.iter().flat_map(|take| [-take.time.view, take.present.view]);
        takes.chain(self.gives.iter().flat_map(|give| [give.time.view, -give.present.view]))
    }

    fn update_levels(&mut self, domains: &Domains) {
        let Self { supplies, takes, gives, levels } = self;
        levels.clone_from(supplies);
        let takes = takes.iter().filter(|take| domains.is_true(take.present));
        levels.extend(takes.map(|take| (domains.max(take.time), -take.amount)));
        let gives = gives.iter().filter(|give| !domains.is_false(give.present));
        levels.extend(gives.map(|give| (domains.min(give.time), give.amount)));
        levels.sort_unstable_by_key(|change| change.0);
        levels.dedup_by(|next, last| {
            next.1 += last.1;
            if next.0 == last.0 {
                last.1 = next.1;
            }
            next.0 == last.0
        });
    }

    pub fn propagate(&mut self, domains: &mut Domains, steps: &mut usize) -> Propagation {
        self.update_levels(domains);
        *steps += 25 * (self.supplies.len() + self.takes.len() + self.gives.len());
        let levels = &self.levels;
        if let Some(&(tick, _)) = levels.iter().find(|level| level.1 < 0) {
            return domains.imply(Literal::FALSE, self.explain(domains, tick, 0, |_, _| false, steps));
        }
        let lowest = levels.iter().map(|level| level.1).min().unwrap_or(0);
        let place_of = |tick: i32| levels.partition_point(|level| level.0 <= tick) - 1;
        let first_below = |amount: i64, from: i32| {
            levels[place_of(from)..].iter().find(|level| level.1 < amount).map(|level| level.0.max(from))
        };
        for take in self.takes.iter().filter(|take| take.total > lowest) {
            let (earliest, latest) = (domains.min(take.time), domains.max(take.time));
            *steps += 10 + levels.len() / 4;
            if !domains.is_true(take.present) {
                let Some(tick) = first_below(take.amount, latest).filter(|_| !domains.is_false(take.present)) else {
                    continue;
                };
                let explanation = self.explain(domains, tick, take.amount, |_, _| false, steps);
                domains.imply(!take.present, explanation.into_iter().chain([take.time.at_most(tick)]))?;
            } else if earliest < latest
                && let Some(place) = (place_of(earliest)..=place_of(latest - 1)).rfind(|&it| levels[it].1 < take.total)
            {
                let enough = levels.get(place + 1).map_or(latest, |next| next.0.min(latest));
                let is_own = |side, other: &Transfer| side == Side::Take && other.time == take.time;
                let explanation = self.explain(domains, enough - 1, take.total, is_own, steps);
                domains.imply(take.time.at_least(enough), explanation.into_iter().chain([take.present]))?;
            }
        }
        for give in self.gives.iter().filter(|give| give.amount > lowest) {
            *steps += 10 + levels.len() / 4;
            let Some(tick) = first_below(give.amount, domains.min(give.time)) else { continue };
            let needs = [give.present, give.time.at_most(tick)];
            if !domains.is_false(give.present) && !needs.iter().all(|&need| domains.is_true(need)) {
                let explanation = self.explain(domains, tick, give.amount, |_, other| std::ptr::eq(other, give), steps);
                let reason = domains.store(explanation);
                needs.into_iter().try_for_each(|need| domains.set(need, reason))?;
            }
        }
        Ok(())
    }

    /// Why the level at a tick is below `wanted`, even if the transfers that are spared are in its favour.
    fn explain(
        &self,
        domains: &Domains,
        tick: i32,
        wanted: i64,
        is_spared: impl Fn(Side, &Transfer) -> bool,
        steps: &mut usize,
    ) -> Vec<Literal> {
        let supplied = self.supplies.iter().take_while(|supply| supply.0 <= tick).map(|supply| supply.1);
        let best: i64 = supplied.chain(self.gives.iter().map(|give| give.amount)).sum();
        let taken = self.takes.iter().map(|take| (Side::Take, take, [take.present, take.time.at_most(tick)]));
        let withheld = self.gives.iter().map(|give| {
            let is_late = domains.min(give.time) > tick;
            (Side::Give, give, [if is_late { give.time.at_least(tick + 1) } else { !give.present }, Literal::TRUE])
        });
        let mut causes: Vec<(u32, i64, [Literal; 2])> = (taken.chain(withheld))
            .filter(|(side, transfer, literals)| {
                literals.iter().all(|&it| domains.is_true(it)) && !is_spared(*side, transfer)
            })
            .map(|(_, transfer, literals)| {
                (domains.age(literals[0]).max(domains.age(literals[1])), transfer.amount, literals)
            })
            .collect();
        *steps += 10 * (self.takes.len() + self.gives.len()) + 30 * causes.len();
        let mut spare = wanted - 1 - best + causes.iter().map(|cause| cause.1).sum::<i64>();
        debug_assert!(spare >= 0);
        causes.sort_unstable_by_key(|cause| Reverse(cause.0));
        causes.retain(|&(_, amount, _)| {
            let is_needed = amount > spare;
            spare -= if is_needed { 0 } else { amount };
            is_needed
        });
        causes.into_iter().flat_map(|cause| cause.2).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::exact::testing::{stored_reason, task, window};

    #[test]
    fn a_task_waits_for_what_another_makes_and_that_must_be_in_time() {
        let mut domains = Domains::new();
        let (maker, taker) = (task(&mut domains, 3, (4, 50)), task(&mut domains, 2, (0, 22)));
        let transfer = |time, amount| vec![Transfer { time, present: Literal::TRUE, amount, total: amount }];
        let mut stock = Stock::new(vec![(0, 2)], transfer(taker.start, 4), transfer(maker.end, 3));
        stock.propagate(&mut domains, &mut 0).unwrap();
        assert_eq!([maker, taker].map(|task| window(&domains, task)), [(4, 20), (7, 22)]);
        assert_eq!(stored_reason(&domains, taker.start.at_least(7)), [maker.end.at_least(7)]);
    }
}
