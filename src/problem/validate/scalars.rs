//! Instants, durations and amounts: their ranges, and how they round to ticks.

use super::names::duplicates;
use super::{Place, Validator, escape};
use crate::problem::clock::{Edge, Nanos};
use crate::problem::instance::{NEVER, Time};
use crate::problem::model::{LARGEST, Site, Span};
use crate::problem::{Given, Id, Length, Moment};

/// Decides which way a value rounds, and which end of its day a date stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Work, a least wait or a first start: up.
    Start,
    /// A last end or a longest wait: down.
    Limit,
    /// The beginning of a span that grows: down.
    GrowFrom,
    /// The end of a span that grows: up.
    GrowTo,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    Any,
    NotNegative,
}

impl Role {
    fn edge(self) -> Edge {
        if matches!(self, Self::Start | Self::GrowFrom) { Edge::First } else { Edge::Last }
    }
}

impl<'a> Validator<'a> {
    pub(super) fn id(&mut self, id: &Id, place: Place<'_>, field: &str) {
        if id.is_empty() {
            self.fault(format_args!("{place}/{field}"), format_args!("`{field}` is empty"));
        }
    }

    pub(super) fn id_of(&self, site: Site) -> &'a Id {
        static NOWHERE: std::sync::LazyLock<Id> = std::sync::LazyLock::new(Id::default);
        match site {
            Site::Resource(resource) => &self.problem.resources[resource as usize].id,
            Site::Group(group) => &self.problem.groups[group as usize].id,
            Site::Anywhere => &NOWHERE,
        }
    }

    pub(super) fn given_twice<T>(&mut self, pairs: &[(Id, T)], place: Place<'_>, field: &str) {
        for id in duplicates(pairs, |(id, _)| id).into_iter().map(|index| &pairs[index].0) {
            self.fault(
                format_args!("{place}/{field}/{}", escape(id)),
                format_args!("{id:?} is given twice in `{field}`"),
            );
        }
    }

    pub(super) fn calendar_named(&mut self, id: &Option<Id>, place: Place<'_>, field: &str) -> Option<u32> {
        let id = id.as_ref()?;
        let found = self.names.calendar(id);
        if found.is_none() {
            let advice = self.advice(id, self.problem.calendars.iter().map(|calendar| calendar.id.as_str()));
            self.fault(format_args!("{place}/{field}"), format_args!("unknown calendar {id:?}{advice}"));
        }
        found
    }

    pub(super) fn optional(
        &mut self,
        moment: &Option<Moment>,
        role: Role,
        place: Place<'_>,
        field: &str,
    ) -> Option<Time> {
        self.instant(moment.as_ref()?, role, place, field)
    }

    /// A capacity, an amount or a weight. A bad one counts as 1.
    pub(super) fn amount(&mut self, value: i64, place: Place<'_>, field: &str) -> i64 {
        if (0..=LARGEST).contains(&value) {
            return value;
        }
        let cause = if value < 0 { "it cannot be negative" } else { "that is too large, so use a coarser unit" };
        self.fault(format_args!("{place}/{field}"), format_args!("`{field}` is {value}: {cause}"));
        1
    }

    pub(super) fn instant(&mut self, moment: &Moment, role: Role, place: Place<'_>, field: &str) -> Option<Time> {
        match moment.0 {
            Given::Ticks(ticks) => self.tick(ticks, role, place, field),
            Given::Text(_) => {
                let exact = self.exact_instant(moment, role, place, field)?;
                Some(self.round(exact, role, place, field))
            }
        }
    }

    /// Both ends of a span, not yet rounded.
    pub(super) fn exact_span(&mut self, from: &Moment, to: &Moment, place: Place<'_>) -> Option<(Nanos, Nanos)> {
        let from = self.exact_instant(from, Role::GrowFrom, place, "from");
        let to = self.exact_instant(to, Role::Limit, place, "to");
        let (from, to) = from.zip(to)?;
        if to <= from {
            self.fault(format_args!("{place}/to"), "`to` must be later than `from`");
            return None;
        }
        Some((from, to))
    }

    pub(super) fn exact_instant(
        &mut self,
        moment: &Moment,
        role: Role,
        place: Place<'_>,
        field: &str,
    ) -> Option<Nanos> {
        match &moment.0 {
            Given::Ticks(ticks) => self.tick(*ticks, role, place, field).map(|ticks| self.model.clock.nanos(ticks)),
            Given::Text(text) => {
                let parsed = self.model.clock.parse_instant(text, role.edge());
                self.parsed(parsed, place, field)
            }
        }
    }

    fn tick(&mut self, ticks: i64, role: Role, place: Place<'_>, field: &str) -> Option<Time> {
        let tick = self.in_range(ticks, role, place, field)?;
        self.warn_of_lookalike(tick, place, field);
        Some(tick)
    }

    pub(super) fn duration(&mut self, length: &Length, role: Role, place: Place<'_>, field: &str) -> Option<Time> {
        if let Given::Ticks(ticks @ 0..) = length.0 {
            return self.in_range(ticks, role, place, field);
        }
        let exact = self.exact_length(length, Sign::NotNegative, role, place, field)?;
        Some(self.round(exact, role, place, field))
    }

    /// A least and a greatest length, given with their fields; by default 0 and none. Where both lie between the same
    /// two ticks, no whole number is within them, and both round up.
    pub(super) fn range(&mut self, given: [(&Option<Length>, &str); 2], sign: Sign, place: Place<'_>) -> Option<Span> {
        let [(least, least_field), (most, most_field)] = given;
        let mut exact = |length: &Option<Length>, role, field| match length {
            Some(length) => self.exact_length(length, sign, role, place, field).map(Some),
            None => Some(None),
        };
        let (least, most) = (exact(least, Role::Start, least_field), exact(most, Role::Limit, most_field));
        let (least, most) = least.zip(most)?;
        let lower = least.map_or(0, |least| self.round(least, Role::Start, place, least_field));
        let Some(most) = most else { return Some((lower, NEVER)) };
        let is_in_order = least.unwrap_or(0) <= most;
        let is_squeezed = is_in_order && self.model.clock.floor(most) < lower;
        let upper = self.round(most, if is_squeezed { Role::GrowTo } else { Role::Limit }, place, most_field);
        if !is_in_order {
            let (most, least) = (self.model.clock.show_length(upper), self.model.clock.show_length(lower));
            let message = format_args!("`{most_field}` ({most}) is less than `{least_field}` ({least})");
            self.fault(format_args!("{place}/{most_field}"), message);
        }
        Some((lower, upper))
    }

    pub(super) fn exact_length(
        &mut self,
        length: &Length,
        sign: Sign,
        role: Role,
        place: Place<'_>,
        field: &str,
    ) -> Option<Nanos> {
        let exact = match &length.0 {
            Given::Ticks(ticks) => self.in_range(*ticks, role, place, field).map(|ticks| self.model.clock.nanos(ticks)),
            Given::Text(text) => {
                self.parsed(self.model.clock.parse_duration(text).map(|span| span.nanos), place, field)
            }
        }?;
        if exact < 0 && sign == Sign::NotNegative {
            self.fault(format_args!("{place}/{field}"), format_args!("`{field}` cannot be negative"));
            return None;
        }
        Some(exact)
    }

    pub(super) fn round(&mut self, exact: Nanos, role: Role, place: Place<'_>, field: &str) -> Time {
        let clock = &self.model.clock;
        let up = matches!(role, Role::Start | Role::GrowTo);
        let ticks = if up { clock.ceil(exact) } else { clock.floor(exact) };
        if clock.nanos(ticks) != exact {
            let (way, unit) = (if up { "up" } else { "down" }, clock.unit_name());
            self.warn(format_args!("{place}/{field}"), format_args!("`{field}` was rounded {way} to a whole {unit}"));
        }
        ticks
    }

    fn parsed(&mut self, parsed: Result<Nanos, String>, place: Place<'_>, field: &str) -> Option<Nanos> {
        parsed.map_err(|message| self.fault(format_args!("{place}/{field}"), format_args!("`{field}`: {message}"))).ok()
    }

    fn in_range(&mut self, ticks: i64, role: Role, place: Place<'_>, field: &str) -> Option<Time> {
        if (-LARGEST..=LARGEST).contains(&ticks) {
            Some(ticks)
        } else if ticks > 0 && role == Role::Limit {
            // The largest integer is a common way to say "no limit".
            Some(LARGEST)
        } else {
            let message = format_args!("`{field}` is {ticks}, which is too far from 0: use a coarser unit of time");
            self.fault(format_args!("{place}/{field}"), message);
            None
        }
    }
}
