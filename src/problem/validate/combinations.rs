//! The members that a mode's groups may get: every combination, or where those are too many, a choice that has each
//! member at least once.

use std::collections::HashMap;

use super::Validator;
use super::recipes::Recipe;
use crate::problem::model::{Assignment, Site};
use crate::problem::{Assigned, Entry, Operation, Order};

/// A mode may have its share of this many combinations in the whole problem,
const MOST_IN_ALL: usize = 2_000_000;
/// within these limits.
const MOST_IN_A_MODE: (usize, usize) = (64, 20_000);

pub(super) fn most_combinations(modes: usize) -> usize {
    (MOST_IN_ALL / modes.max(1)).clamp(MOST_IN_A_MODE.0, MOST_IN_A_MODE.1)
}

/// What a mode asks of a group.
struct Choice<'m> {
    group: u32,
    amount: i64,
    members: &'m [u32],
}

impl Validator<'_> {
    /// Each sorted by group, and whether they are all.
    pub(super) fn combinations(
        &self,
        recipe: &Recipe,
        order: &Order,
        operation: &Operation,
    ) -> (Vec<Vec<Assignment>>, bool) {
        let choices = recipe.demands.iter().filter_map(|&(site, amount)| match site {
            Site::Group(group) => Some(Choice { group, amount, members: &self.model.groups[group as usize].members }),
            Site::Resource(_) | Site::Anywhere => None,
        });
        let mut choices: Vec<Choice<'_>> = choices.filter(|choice| !choice.members.is_empty()).collect();
        choices.sort_unstable_by_key(|choice| choice.group);
        let sizes = || choices.iter().map(|choice| choice.members.len());
        let count = sizes().fold(1, usize::saturating_mul);
        if count > sizes().fold(self.most_combinations, usize::max) {
            return (self.covering(&choices, order, operation), false);
        }
        let combination = |mut number: usize| {
            let pick = |choice: &Choice<'_>| {
                let member = choice.members[number % choice.members.len()];
                number /= choice.members.len();
                Assignment { group: choice.group, member }
            };
            choices.iter().map(pick).collect()
        };
        ((0..count).map(combination).collect(), true)
    }

    /// The first round takes the n-th member of each group together, so the order's operations can agree on sticky
    /// members. Later rounds shift the groups against each other.
    fn covering(&self, choices: &[Choice<'_>], order: &Order, operation: &Operation) -> Vec<Vec<Assignment>> {
        let settled = order.operations.iter().filter_map(|other| other.fixed.as_ref());
        let mut sticky: Vec<Assignment> = Vec::new();
        if choices.iter().any(|choice| self.model.groups[choice.group as usize].sticky) {
            sticky.extend(settled.flat_map(|fixed| self.known_members(&fixed.assigned)));
            sticky.retain(|own| self.model.groups[own.group as usize].sticky);
        }
        let candidates = |choice: &Choice<'_>| {
            let kept = sticky.iter().filter(|own| own.group == choice.group).map(|own| own.member).collect();
            let fits = |member: &u32| self.model.resources[*member as usize].peak >= choice.amount;
            let lists: [Vec<u32>; 2] = [kept, choice.members.iter().copied().filter(fits).collect()];
            lists.into_iter().find(|list| !list.is_empty()).unwrap_or_else(|| vec![choice.members[0]])
        };
        let candidates: Vec<Vec<u32>> = choices.iter().map(candidates).collect();
        let longest = candidates.iter().map(Vec::len).max().unwrap_or(1);
        let combination = |number: usize, wanted: &[Assignment]| -> Vec<Assignment> {
            let pick = |(place, (choice, members)): (usize, (&Choice<'_>, &Vec<u32>))| {
                let member = members[(number % longest + number / longest * place) % members.len()];
                let own = wanted.iter().find(|own| own.group == choice.group);
                own.copied().unwrap_or(Assignment { group: choice.group, member })
            };
            choices.iter().zip(&candidates).enumerate().map(pick).collect()
        };
        let count = longest * (self.most_combinations / longest).clamp(1, longest);
        let mut all: Vec<_> = (0..count).map(|number| combination(number, &[])).collect();
        let places = [
            operation.fixed.as_ref().map(|fixed| &fixed.assigned),
            operation.details.planned.as_ref().map(|planned| &planned.assigned),
        ];
        for assigned in places.into_iter().flatten().chain(self.row_of(order, operation).map(|row| &row.assigned)) {
            all.push(combination(0, &self.known_members(assigned).collect::<Vec<_>>()));
        }
        all.sort_unstable();
        all.dedup();
        all
    }

    fn known_members(&self, assigned: &Assigned) -> impl Iterator<Item = Assignment> {
        let known =
            assigned.iter().filter_map(|(group, member)| self.names.group(group).zip(self.names.resource(member)));
        let members = known.filter(|(group, member)| self.model.resources[*member as usize].groups.contains(group));
        members.map(|(group, member)| Assignment { group, member })
    }

    fn row_of<'s>(&'s self, order: &'s Order, operation: &'s Operation) -> Option<&'s Entry> {
        let by_ids = || {
            self.rows.iter().map(|row| ((row.order.as_str(), row.operation.as_str()), row)).collect::<HashMap<_, _>>()
        };
        self.rows_by_ids.get_or_init(by_ids).get(&(order.id.as_str(), operation.id.as_str())).copied()
    }
}
