//! Families that are spelt one way in a resource's setups and another way on its operations, which drops a changeover.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{Validator, did_you_mean};
use crate::problem::instance::NO_FAMILY;
use crate::problem::model::Setups;

/// A list for all of a plant's products may name many families that this plan lacks.
const MOST_WARNINGS: usize = 10;
/// Names are compared for slips only on a resource with at most this many pairs of them, and so often in all.
const MOST_COMPARISONS: usize = 200_000;

impl Validator<'_> {
    pub(super) fn families(&mut self) {
        let model = &self.model;
        if !self.needs_families.contains(&true) {
            return;
        }
        let mut names = vec![""; self.families.len()];
        self.families.iter().for_each(|(&name, &family)| names[family as usize] = name);
        // By resource, the families of the operations that may hold it.
        let mut held = vec![BTreeSet::new(); model.resources.len()];
        let mut is_used = vec![false; names.len()];
        for operation in model.operations.iter().filter(|operation| operation.family != NO_FAMILY) {
            let demands = operation.allowed_modes().flat_map(|mode| model.demands_of(mode));
            for demand in demands.filter(|demand| model.resources[demand.resource as usize].setups.is_some()) {
                held[demand.resource as usize].insert(operation.family);
                is_used[operation.family as usize] = true;
            }
        }
        let (mut found, mut seen, mut comparisons) = (Vec::new(), FxHashSet::default(), 0);
        for (index, (resource, held)) in self.problem.resources.iter().zip(&held).enumerate() {
            let Some(setups) =
                model.resources[index].setups.as_ref().filter(|_| !held.is_empty() && self.needs_families[index])
            else {
                continue;
            };
            let is_complete = lists_every_changeover(setups, held);
            let listed =
                resource.setups.iter().enumerate().flat_map(|(number, setup)| {
                    [(Some((number, "from")), &setup.from), (Some((number, "to")), &setup.to)]
                });
            for (place, name) in listed.chain(resource.initial_family.iter().map(|name| (None, name))) {
                let family = self.families[name.as_str()];
                if held.contains(&family) || is_complete && !is_wildcard(name) || seen.contains(&family) {
                    continue;
                }
                comparisons += held.len();
                let mut candidates = held.iter().map(|&family| names[family as usize]);
                let meant =
                    (comparisons <= MOST_COMPARISONS).then(|| candidates.find(|known| is_slip(name, known))).flatten();
                // A machine may be set up for what it ran last week, and another machine may run a listed family.
                let is_accounted_for = is_used[family as usize] || setups.initial_family == Some(family);
                if meant.is_some() || is_wildcard(name) || !is_accounted_for {
                    seen.insert(family);
                    found.push((meant.is_none() && !is_wildcard(name), index, place, name, meant));
                }
            }
        }
        found.sort_by_key(|&(is_plausible, ..)| is_plausible);
        for (_, index, place, name, meant) in found.into_iter().take(MOST_WARNINGS) {
            let advice = match is_wildcard(name) {
                true => "; it is no wildcard: list each pair, or give `default_setup`".to_owned(),
                false => did_you_mean(name, meant.into_iter()),
            };
            let (field, effect) = match place {
                Some((number, side)) => (format!("setups/{number}/{side}"), "the setups that name it never apply"),
                None => ("initial_family".to_owned(), "its first operation counts as a change of family"),
            };
            let message = format_args!("no operation on it has the family {name:?}, so {effect}{advice}");
            self.warn(format_args!("/problem/resources/{index}/{field}"), message);
        }
    }
}

/// Whether no changeover among these families, or from the initial one, is left to the default.
fn lists_every_changeover(setups: &Setups, held: &BTreeSet<u32>) -> bool {
    let initial = setups.initial_family.filter(|family| !held.contains(family));
    let applies =
        |(from, to): &&(u32, u32)| from != to && held.contains(to) && (held.contains(from) || initial == Some(*from));
    setups.listed.keys().filter(applies).count() == held.len() * (held.len() - usize::from(initial.is_none()))
}

fn is_wildcard(name: &str) -> bool {
    ["*", "%", "?", "any", "all", "default", "other"].iter().any(|wildcard| name.trim().eq_ignore_ascii_case(wildcard))
}

/// Whether two names differ only in case, spacing or a letter. "F1" and "F2" differ on purpose.
fn is_slip(one: &str, other: &str) -> bool {
    const LONGEST: usize = 64;
    const SHORTEST_WITH_A_SLIP: usize = 4;
    if one.len().max(other.len()) > LONGEST {
        return false;
    }
    let folded = |name: &str| name.split_whitespace().collect::<String>().to_lowercase();
    let (one, other) = (folded(one), folded(other));
    let digits = |name: &str| name.chars().filter(char::is_ascii_digit).collect::<String>();
    let allowed = usize::from(one.len().max(other.len()) >= SHORTEST_WITH_A_SLIP);
    digits(&one) == digits(&other) && strsim::osa_distance(&one, &other) <= allowed
}
