//! What makes tasks that are together in an oven a load: it lasts as long as the longest, and it fits.

use super::holds::{Hold, Relation};
use super::{Encoder, LAST_ACTIVITY};
use crate::problem::instance::Time;
use crate::solver::exact::literal::{Interval, Literal};
use crate::solver::exact::propagate::{Budget, Constraint};
use crate::solver::support::Lists;

/// By hold: each other that may be in its load, and the literal that says so.
pub(super) fn mates(holds: &[Hold], relations: &[Relation]) -> Lists<(usize, Literal)> {
    let possible = relations.iter().filter(|relation| relation.together != Literal::FALSE);
    let both_ways = |it: &Relation| [0, 1].map(|side| (it.holds[side] as u32, (it.holds[1 - side], it.together)));
    Lists::grouped(holds.len(), possible.flat_map(both_ways))
}

impl Encoder<'_> {
    pub(super) fn add_loads(&mut self, capacity: i64, holds: &[Hold], mates: &Lists<(usize, Literal)>) {
        for (hold, mates) in holds.iter().zip(mates.iter()) {
            let Interval { start, end, length, present } = hold.interval;
            let longer: Vec<_> = mates.iter().filter(|mate| holds[mate.0].interval.length > length).collect();
            let longest = longer.iter().map(|mate| holds[mate.0].interval.length).fold(length, i32::max);
            self.add_edge(end, start, -Time::from(longest), present);
            // By induction the longest of a load has its own length, and the others end with it.
            if !longer.is_empty() {
                let has_own_length = self.add_decision(LAST_ACTIVITY, move |values| {
                    values.holds(present) && values.of(end) - values.of(start) <= length.into()
                });
                self.add_edge(end, start, -Time::from(length), has_own_length);
                self.add_clause(longer.iter().map(|mate| mate.1).chain([!present, has_own_length]));
            }
            let room = i128::from(capacity - hold.amount);
            let amounts = mates.iter().map(|&(mate, together)| (together, i128::from(holds[mate].amount)));
            if !mates.is_empty() && amounts.clone().map(|mate| mate.1).sum::<i128>() > room {
                let choices = amounts.map(|(together, amount)| [(together, amount), (!together, 0)]).collect();
                self.constraints.push(Constraint::Budget(Box::new(Budget {
                    most: room,
                    choices,
                    ..Budget::default()
                })));
            }
        }
    }
}
