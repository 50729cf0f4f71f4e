//! Which mode and which members a row's cells name.

use std::collections::HashMap;

use crate::formats::export::cells::{AFTER_NAME, BETWEEN_ITEMS};
use crate::problem::{Assigned, Demands, Group, Id, Problem};

const BETWEEN_RESOURCES: &str = " + ";

pub(super) struct Groups<'p>(HashMap<&'p Id, &'p Group>);

/// Whether a list has this item, with or without an amount. Ids may hold the separator, so the list is not split.
fn lists(list: &str, separator: &str, item: &str) -> bool {
    let item = item.trim();
    list.match_indices(item).any(|(at, _)| {
        let rest = &list[at + item.len()..];
        let amount = rest.strip_prefix(" (").and_then(|rest| rest.split_once(')'));
        let rest = amount.filter(|(digits, _)| digits.parse::<u64>().is_ok()).map_or(rest, |(_, rest)| rest);
        (at == 0 || list[..at].ends_with(separator)) && (rest.is_empty() || rest.starts_with(separator))
    })
}

pub(super) fn names_resource(resources: &str, id: &Id) -> bool {
    lists(resources, BETWEEN_RESOURCES, id)
}

impl<'p> Groups<'p> {
    pub fn of(problem: &'p Problem) -> Self {
        Self(problem.groups.iter().map(|group| (&group.id, group)).collect())
    }

    fn among(&self, demands: &Demands) -> impl Iterator<Item = &'p Group> {
        demands.iter().filter(|&(_, amount)| amount > 0).filter_map(|(id, _)| self.0.get(id).copied())
    }

    /// For each demand, whether a cell of resources names it or one of its members.
    pub fn named_in(&self, demands: &Demands, resources: &str) -> impl Iterator<Item = bool> {
        demands.iter().filter(|&(_, amount)| amount > 0).map(move |(id, _)| {
            let members = self.0.get(id).map_or(std::slice::from_ref(id), |group| &group.members);
            members.iter().any(|member| names_resource(resources, member))
        })
    }

    /// From a cell such as `Turners: Ann; Cranes: North`, or one that names only the members.
    pub fn assigned_in(&self, demands: &Demands, cell: &str) -> Assigned {
        let pair = |group: &Group| {
            let has = |item: &str| lists(cell, BETWEEN_ITEMS, item);
            let member = group.members.iter().find(|member| has(&format!("{}{AFTER_NAME}{member}", group.id)));
            let member = member.or_else(|| group.members.iter().find(|member| has(member)))?;
            Some((group.id.clone(), member.clone()))
        };
        self.among(demands).filter_map(pair).collect()
    }

    /// The members that a cell of resources names, for the groups of which it names just one.
    pub fn evident_in(&self, demands: &Demands, resources: &str) -> Assigned {
        let pair = |group: &Group| {
            let is_own = |member: &Id| demands.iter().any(|(id, _)| id == member);
            let mut named = group.members.iter().filter(|member| names_resource(resources, member) && !is_own(member));
            named.next().filter(|_| named.next().is_none()).map(|member| (group.id.clone(), member.clone()))
        };
        self.among(demands).filter_map(pair).collect()
    }
}
