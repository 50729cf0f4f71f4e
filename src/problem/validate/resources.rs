//! Capacities, breaks and setups.

use std::sync::Arc;

use super::names::duplicates;
use super::{Place, Role, Validator};
use crate::problem::Resource;
use crate::problem::model::{self, Setups, Span};

impl<'a> Validator<'a> {
    pub(super) fn resources(&mut self) {
        let resources = &self.problem.resources;
        for (index, resource) in resources.iter().enumerate() {
            let resource = self.resource(resource, format_args!("/problem/resources/{index}"));
            self.model.resources.push(resource);
        }
        for index in duplicates(resources, |resource| &resource.id) {
            self.fault(format_args!("/problem/resources/{index}/id"), "duplicate id: an earlier resource has it too");
        }
    }

    fn resource(&mut self, resource: &'a Resource, place: Place<'_>) -> model::Resource {
        self.id(&resource.id, place, "id");
        let capacity = self.amount(resource.capacity.unwrap_or(1), place, "capacity");
        let calendar = resource.calendar.as_ref().and_then(|id| {
            let found = self.names.calendar(id);
            if found.is_none() {
                let advice = self.advice(id, self.problem.calendars.iter().map(|calendar| calendar.id.as_str()));
                self.fault(format_args!("{place}/calendar"), format_args!("unknown calendar {id:?}{advice}"));
            }
            found
        });
        let usual = calendar.map_or(capacity, |calendar| self.model.calendars[calendar as usize].peak(capacity));

        let windows = self.capacity_windows(resource, usual, place);
        let lasting = windows.iter().filter(|((from, to), _)| from < to && *to > 0);
        let peak = lasting.map(|&(_, capacity)| capacity).fold(usual, i64::max);
        let mut breaks = Vec::with_capacity(resource.breaks.len());
        for (index, span) in resource.breaks.iter().enumerate() {
            let place = format_args!("{place}/breaks/{index}");
            if let Some((from, to)) = self.exact_span(&span.from, &span.to, place) {
                breaks
                    .push((self.round(from, Role::GrowFrom, place, "from"), self.round(to, Role::GrowTo, place, "to")));
            }
        }
        let setups = self.setups(resource, peak, place);
        model::Resource { capacity, peak, windows, breaks, calendar, setups }
    }

    /// A window that adds capacity shrinks to whole ticks, and one that takes some away grows.
    fn capacity_windows(&mut self, resource: &Resource, usual: i64, place: Place<'_>) -> Vec<(Span, i64)> {
        let (mut windows, mut exact) = (Vec::new(), Vec::new());
        for (index, window) in resource.capacity_windows.iter().enumerate() {
            let place = format_args!("{place}/capacity_windows/{index}");
            let capacity = self.amount(window.capacity, place, "capacity");
            let Some((from, to)) = self.exact_span(&window.from, &window.to, place) else { continue };
            let roles = if capacity < usual { (Role::GrowFrom, Role::GrowTo) } else { (Role::Start, Role::Limit) };
            windows.push(((self.round(from, roles.0, place, "from"), self.round(to, roles.1, place, "to")), capacity));
            exact.push((from, to, index));
        }
        exact.sort_unstable();
        let mut furthest = None;
        for (from, to, index) in exact {
            if let Some((_, other)) = furthest.filter(|&(end, _)| from < end) {
                let (earlier, later) = (index.min(other), index.max(other));
                let message = format_args!("capacity windows {} and {} overlap", earlier + 1, later + 1);
                self.fault(format_args!("{place}/capacity_windows/{later}"), message);
            }
            furthest = furthest.max(Some((to, index)));
        }
        windows
    }

    fn setups(&mut self, resource: &'a Resource, peak: i64, place: Place<'_>) -> Option<Arc<Setups>> {
        let default = resource.default_setup.as_ref();
        let default =
            default.and_then(|length| self.duration(length, Role::Start, place, "default_setup")).unwrap_or(0);
        let mut setups = Setups { default, longest: default, ..Setups::default() };
        if let Some(family) = &resource.initial_family {
            self.id(family, place, "initial_family");
            setups.initial_family = Some(self.family(family));
        }
        for (index, setup) in resource.setups.iter().enumerate() {
            let place = format_args!("{place}/setups/{index}");
            self.id(&setup.from, place, "from");
            self.id(&setup.to, place, "to");
            let duration = self.duration(&setup.duration, Role::Start, place, "duration").unwrap_or(0);
            setups.longest = setups.longest.max(duration);
            if setups.listed.insert((self.family(&setup.from), self.family(&setup.to)), duration).is_some() {
                self.fault(place, format_args!("the setup from {:?} to {:?} is listed twice", setup.from, setup.to));
            }
        }
        let given = [
            ("setups", !resource.setups.is_empty()),
            ("default_setup", default > 0),
            ("initial_family", resource.initial_family.is_some()),
        ];
        if let Some((field, _)) = given.into_iter().find(|&(_, given)| given && peak > 1) {
            let advice = "list each machine as a resource, and offer them as modes";
            let message = format_args!("`{field}` needs a capacity of at most 1, but it reaches {peak}; {advice}");
            self.fault(format_args!("{place}/{field}"), message);
            return None;
        }
        (setups.longest > 0).then(|| Arc::new(setups))
    }
}
