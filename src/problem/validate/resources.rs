//! Capacities, breaks and setups.

use std::sync::Arc;

use super::names::duplicates;
use super::work::Exact;
use super::{Place, Role, Validator, escape};
use crate::problem::clock::SECOND;
use crate::problem::instance::Demand;
use crate::problem::model::{self, Setups, Site, Window, capacity_steps};
use crate::problem::{Given, Resource};

const MINUTE: i128 = 60;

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
        let calendar = self.calendar_named(&resource.calendar, place, "calendar");
        let usual = calendar.map_or(capacity, |calendar| self.model.calendars[calendar as usize].peak(capacity));

        let windows = self.capacity_windows(resource, usual, place);
        let steps = (!windows.is_empty()).then(|| capacity_steps(&[(0, usual)], &windows, &self.model.clock, 0));
        let peak = steps.into_iter().flatten().map(|(_, capacity)| capacity).fold(usual, i64::max);
        let mut breaks = Vec::with_capacity(resource.breaks.len());
        for (index, span) in resource.breaks.iter().enumerate() {
            let place = format_args!("{place}/breaks/{index}");
            if let Some((from, to)) = self.exact_span(&span.from, &span.to, place) {
                breaks
                    .push((self.round(from, Role::GrowFrom, place, "from"), self.round(to, Role::GrowTo, place, "to")));
            }
        }
        let [blocking, batch, is_tool] =
            [resource.blocking, resource.batch, resource.held_in_setup].map(|flag| flag == Some(true));
        if blocking && batch {
            self.fault(format_args!("{place}/blocking"), "it cannot be both `blocking` and `batch`");
        }
        if is_tool && batch {
            self.warn(format_args!("{place}/held_in_setup"), "`held_in_setup` is ignored on a `batch` resource");
        }
        let setups = self.setups(resource, if batch { 1 } else { peak }, place);
        self.needs_families.push(setups.longest > 0);
        self.setups.push(setups);
        let efficiency = resource.efficiency.as_ref().map(|efficiency| self.decimal(efficiency, place, "efficiency"));
        if efficiency.is_some_and(Exact::is_zero) {
            self.fault(format_args!("{place}/efficiency"), "`efficiency` must be above 0; 1 is the usual speed");
        }
        self.efficiencies.push(efficiency.filter(|efficiency| !efficiency.is_zero()));
        let cost_rate = self.amount(resource.cost_rate.unwrap_or(0), place, "cost_rate");
        self.cost_rates.push(cost_rate);
        let held_in_setup = is_tool && !batch;
        model::Resource {
            capacity,
            peak,
            windows,
            breaks,
            calendar,
            blocking,
            batch,
            held_in_setup,
            ..Default::default()
        }
    }

    /// Only once the orders are read is it known which resources have setups, and so which may be setters.
    pub(super) fn setters(&mut self) {
        for (resource, setups) in self.model.resources.iter_mut().zip(std::mem::take(&mut self.setups)) {
            resource.setups = (setups.longest > 0).then(|| Arc::new(setups));
        }
        for (index, resource) in self.problem.resources.iter().enumerate() {
            let place = format_args!("/problem/resources/{index}");
            let mut demands = Vec::new();
            for (site, amount) in self.demands(&resource.setup_demands, place, "setup_demands") {
                let cause = match site {
                    Site::Resource(setter) => match &self.model.resources[setter as usize] {
                        model::Resource { setups: Some(_), .. } => "has setups of its own",
                        model::Resource { blocking: true, .. } => "is `blocking`",
                        model::Resource { batch: true, .. } => "is a `batch` resource",
                        _ => {
                            demands.push(Demand { resource: setter, amount });
                            continue;
                        }
                    },
                    Site::Group(_) | Site::Anywhere => {
                        "is a group; name one resource, with a capacity for several people"
                    }
                };
                let id = self.id_of(site);
                self.fault(
                    format_args!("{place}/setup_demands/{}", escape(id)),
                    format_args!("{id:?} cannot do setups, since it {cause}"),
                );
            }
            demands.sort_unstable_by_key(|demand| demand.resource);
            let resource = &mut self.model.resources[index];
            resource.setup_demands = if resource.setups.is_some() { demands } else { Vec::new() };
        }
    }

    fn capacity_windows(&mut self, resource: &Resource, usual: i64, place: Place<'_>) -> Vec<Window> {
        let mut windows = Vec::new();
        for (index, window) in resource.capacity_windows.iter().enumerate() {
            let place = format_args!("{place}/capacity_windows/{index}");
            let capacity = self.amount(window.capacity, place, "capacity");
            let Some(exact) = self.exact_span(&window.from, &window.to, place) else { continue };
            let ticks = (self.model.clock.floor(exact.0), self.model.clock.ceil(exact.1));
            windows.push((Window { exact, ticks, capacity }, index));
        }
        let mut by_time = windows.clone();
        by_time.sort_unstable_by_key(|&(window, index)| (window.exact, index));
        let mut furthest: Option<(Window, usize)> = None;
        for (at, &(window, index)) in by_time.iter().enumerate() {
            if let Some((_, other)) = furthest.filter(|(before, _)| window.exact.0 < before.exact.1) {
                let (earlier, later) = (index.min(other), index.max(other));
                let message = format_args!("capacity windows {} and {} overlap", earlier + 1, later + 1);
                self.fault(format_args!("{place}/capacity_windows/{later}"), message);
            }
            let (before, after) = (furthest.map(|(before, _)| before), by_time.get(at + 1).map(|&(after, _)| after));
            let place = format_args!("{place}/capacity_windows/{index}");
            self.warn_of_edges(window, (before, after), usual, place);
            if let (Some(after), Given::Text(_)) = (after, &resource.capacity_windows[index].to.0)
                && (1..=MINUTE * SECOND).contains(&(after.exact.0 - window.exact.1))
            {
                let message = format_args!(
                    "`to` is a moment before the next window's `from`, and in between the capacity is {usual}; \
                     `to` is the instant after the window's last"
                );
                self.warn(format_args!("{place}/to"), message);
            }
            furthest = furthest.filter(|(before, _)| before.exact.1 > window.exact.1).or(Some((window, index)));
        }
        windows.into_iter().map(|(window, _)| window).collect()
    }

    /// A tick in which the capacity changes gets the lower one, so a window grows into a higher neighbour.
    fn warn_of_edges(
        &mut self,
        window: Window,
        neighbours: (Option<Window>, Option<Window>),
        usual: i64,
        place: Place<'_>,
    ) {
        let (from, to) = window.exact;
        let is_lower = |neighbour: Option<Window>| window.capacity < neighbour.map_or(usual, |other| other.capacity);
        let grows_back = is_lower(neighbours.0.filter(|before| before.exact.1 == from));
        let grows_on = is_lower(neighbours.1.filter(|after| after.exact.0 == to));
        self.round(from, if grows_back { Role::GrowFrom } else { Role::Start }, place, "from");
        self.round(to, if grows_on { Role::GrowTo } else { Role::Limit }, place, "to");
    }

    fn setups(&mut self, resource: &'a Resource, peak: i64, place: Place<'_>) -> Setups {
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
            let advice = "list each machine as a resource, and offer them as modes or as a group";
            let message = format_args!("`{field}` needs a capacity of at most 1, but it reaches {peak}; {advice}");
            self.fault(format_args!("{place}/{field}"), message);
            return Setups::default();
        }
        setups
    }
}
