//! Groups of resources, and what names a resource or a group: members that are assigned, and moves.

use super::names::duplicates;
use super::{Place, Role, Validator, escape};
use crate::problem::model::{Assignment, ResourceGroup, Site};
use crate::problem::{Assigned, Id};

impl Validator<'_> {
    pub(super) fn groups(&mut self) {
        let groups = &self.problem.groups;
        for (group, index) in groups.iter().zip(0..) {
            let place = format_args!("/problem/groups/{index}");
            self.id(&group.id, place, "id");
            if self.names.resource(&group.id).is_some() {
                self.fault(format_args!("{place}/id"), "duplicate id: a resource has it too");
            }
            if group.members.is_empty() {
                self.fault(format_args!("{place}/members"), "it has no members");
            }
            let mut members = Vec::with_capacity(group.members.len());
            for (position, id) in group.members.iter().enumerate() {
                let place = format_args!("{place}/members/{position}");
                let Some(member) = self.lone_resource(id, "a group cannot be a member; list its members", place) else {
                    continue;
                };
                let memberships = &mut self.model.resources[member as usize].groups;
                if memberships.last() == Some(&index) {
                    self.fault(place, format_args!("{id:?} is given twice in `members`"));
                } else {
                    memberships.push(index);
                    members.push(member);
                }
            }
            self.model.groups.push(ResourceGroup { members, sticky: group.sticky.unwrap_or(false) });
        }
        for index in duplicates(groups, |group| &group.id) {
            self.fault(format_args!("/problem/groups/{index}/id"), "duplicate id: an earlier group has it too");
        }
    }

    /// A resource or a group.
    pub(super) fn site(&mut self, id: &Id, place: impl std::fmt::Display) -> Option<Site> {
        let found = self.names.resource(id).map(Site::Resource).or_else(|| self.names.group(id).map(Site::Group));
        if found.is_none() {
            let resources = self.problem.resources.iter().map(|resource| resource.id.as_str());
            let advice = self.advice(id, resources.chain(self.problem.groups.iter().map(|group| group.id.as_str())));
            self.fault(place, format_args!("unknown resource {id:?}{advice}"));
        }
        found
    }

    /// A resource, where a group will not do for this reason.
    pub(super) fn lone_resource(&mut self, id: &Id, reason: &str, place: Place<'_>) -> Option<u32> {
        match self.site(id, place)? {
            Site::Resource(resource) => return Some(resource),
            _ => self.fault(place, format_args!("{id:?} is a group, and {reason}")),
        }
        None
    }

    /// Sorted by group.
    pub(super) fn assigned(&mut self, assigned: &Assigned, place: Place<'_>) -> Vec<Assignment> {
        self.given_twice(&assigned.0, place, "assigned");
        let mut found = Vec::new();
        for (group_id, member_id) in assigned.iter() {
            let place = format_args!("{place}/assigned/{}", escape(group_id));
            let Some(group) = self.names.group(group_id) else {
                let advice = self.advice(group_id, self.problem.groups.iter().map(|group| group.id.as_str()));
                self.fault(place, format_args!("unknown group {group_id:?}{advice}"));
                continue;
            };
            let belongs = |&member: &u32| self.model.resources[member as usize].groups.contains(&group);
            match self.names.resource(member_id).filter(belongs) {
                Some(member) => found.push(Assignment { group, member }),
                None => {
                    let members = self.problem.groups[group as usize].members.iter().map(Id::as_str);
                    let advice = self.advice(member_id, members);
                    self.fault(place, format_args!("{member_id:?} is no member of {group_id:?}{advice}"));
                }
            }
        }
        found.sort_unstable();
        found
    }

    pub(super) fn moves(&mut self) {
        for (index, given) in self.problem.moves.iter().enumerate() {
            let place = format_args!("/problem/moves/{index}");
            let [from, to] = [(&given.from, "from"), (&given.to, "to")].map(|(id, field)| {
                id.as_ref().map_or(Some(Site::Anywhere), |id| self.site(id, format_args!("{place}/{field}")))
            });
            let duration = self.duration(&given.duration, Role::Start, place, "duration");
            if let Some((ends, duration @ 1..)) = from.zip(to).zip(duration) {
                let longest = self.model.moves.entry(ends).or_default();
                *longest = duration.max(*longest);
            }
        }
    }
}
