//! When resources and calendars are open, around the ticks that a schedule touches.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::present;
use crate::problem::instance::{Demand, NEVER, Time};
use crate::problem::model::{
    Availability, Model, OpenTicks, Opening, Span, Timetable, bridged, covers, merged, overlapping,
};
use crate::problem::{Error, Limits};

pub(in crate::schedule) struct OpeningHours<'a> {
    model: &'a Model,
    /// One a resource.
    pub resources: Vec<Availability>,
    /// The breaks of the calendars that waits and lags count in.
    calendars: BTreeMap<u32, Arc<[Span]>>,
    /// Where those two are exact: all of the schedule's time, or all but the long whiles in which nothing runs.
    pub examined: Vec<Span>,
    /// The first allowed start, or that of fixed work that is no fact.
    pub begin: Time,
    /// Slower, for what reaches beyond.
    elsewhere: OpenTicks,
}

/// The merged breaks, uncut, that a mode's resources have during a span.
pub(crate) fn paused<'a>(model: &Model, availability: &'a [Availability], mode: u32, span: Span) -> Cow<'a, [Span]> {
    let breaks = |demand: &Demand| availability[demand.resource as usize].breaks_in(span);
    match model.demands_of(mode) {
        [only] => breaks(only).into(),
        held => merged(held.iter().flat_map(breaks).copied().collect()).into(),
    }
}

pub(in crate::schedule) fn open_ticks(availability: &Availability, (from, to): Span) -> Time {
    if to <= from {
        return 0;
    }
    let closed = availability.breaks_in((from, to)).iter().map(|&(closes, opens)| opens.min(to) - closes.max(from));
    to - from - closed.sum::<Time>()
}

/// One order may be parked decades after the others, and the shifts in between matter only to setups and waits.
fn examined(model: &Model, work: impl Iterator<Item = Span>, whole: Span) -> Vec<Span> {
    const MOST_NEEDLESS_SHIFTS: usize = 400_000;
    if model.unrolled_size(&[whole]) <= MOST_NEEDLESS_SHIFTS {
        return vec![whole];
    }
    let spans = work.map(|(start, end)| (start.max(whole.0), (end + 1).min(whole.1)));
    bridged(spans.chain([(whole.0, whole.0 + 1)]).collect(), model.clock.long_while())
}

impl<'a> OpeningHours<'a> {
    pub(super) fn around(model: &'a Model, timetable: &Timetable, limits: &Limits) -> Result<Self, Error> {
        let all = present(model, timetable).map(|index| (&model.operations[index], timetable.runs[index]));
        let planned = all.clone().filter(|(operation, _)| !operation.is_fact());
        let begin = planned.clone().map(|(_, run)| run.start).fold(model.opening(), Time::min);
        let mut from = all.clone().map(|(_, run)| run.start).fold(begin, Time::min).max(0);
        if model.resources.iter().any(|resource| resource.setups.is_some()) {
            from = planned.clone().map(|(operation, run)| model.setup_from(operation, run)).fold(from, Time::min);
        }
        let until = all.map(|(_, run)| run.end).fold(from, Time::max) + 1;
        let changeovers = timetable.changeovers.iter().map(|changeover| (changeover.start, changeover.end));
        let work = planned.clone().map(|(_, run)| (run.start, run.end)).chain(changeovers);
        let examined = examined(model, work, (from, until));
        let resources = model.availability(&examined, limits)?;
        let crossed = planned.flat_map(|(_, run)| {
            let held = model.demands_of(run.mode).iter().map(|demand| &resources[demand.resource as usize]);
            held.map(move |times| times.breaks_in((run.start, run.end)).len())
        });
        limits.admit_expansion(crossed.sum(), "pauses in its schedule")?;
        let mut calendars = BTreeMap::new();
        for calendar in model.lag_calendars() {
            if let std::collections::btree_map::Entry::Vacant(unknown) = calendars.entry(calendar) {
                unknown.insert(model.breaks_of(calendar, &examined, limits)?);
            }
        }
        Ok(Self { model, resources, calendars, examined, begin, elsewhere: OpenTicks::new(limits) })
    }

    /// The breaks, uncut, that any of them has in a span.
    fn breaks<'s>(&'s self, opening: Opening<'s>, span: Span) -> impl Iterator<Item = &'s [Span]> + 's {
        let (demands, calendar) = match opening {
            Opening::Resources(demands) => (demands, None),
            Opening::Calendar(calendar) => (&[][..], calendar),
        };
        let of_resources = demands.iter().map(|demand| &self.resources[demand.resource as usize].breaks);
        of_resources.chain(calendar.map(|calendar| &self.calendars[&calendar])).map(move |all| overlapping(all, span))
    }

    /// Goes from `from` until so many open ticks have passed, or to `until`. Returns where it is, and the open ticks.
    fn walk_on(&self, opening: Opening<'_>, (mut from, until): Span, ticks: Time) -> (Time, Time) {
        let mut open = 0;
        while open < ticks && from < until {
            let goal = until.min(from + ticks - open);
            let next = self.breaks(opening, (from, goal)).filter_map(<[Span]>::first).min();
            let (closes, opens) = next.copied().unwrap_or((goal, goal));
            (open, from) = (open + (closes - from).max(0), opens.min(until));
        }
        (from, open)
    }

    fn is_known(&self, opening: Opening<'_>, span: Span) -> bool {
        span.1 <= span.0
            || matches!(opening, Opening::Calendar(None) | Opening::Resources([]))
            || covers(&self.examined, span)
    }

    /// The open ticks of a span, or `most` where there are more.
    pub(super) fn within(&mut self, opening: Opening<'_>, span: Span, most: Time) -> Result<Time, Error> {
        let (reached, open) = self.walk_on(opening, span, most);
        if self.is_known(opening, (span.0, reached)) {
            Ok(open)
        } else {
            self.elsewhere.within(self.model, opening, span, most)
        }
    }

    /// The first tick by which so many open ones have passed since `from`.
    pub(super) fn after(&mut self, opening: Opening<'_>, from: Time, ticks: Time) -> Result<Time, Error> {
        let (reached, _) = self.walk_on(opening, (from, NEVER), ticks);
        if self.is_known(opening, (from, reached)) {
            Ok(reached)
        } else {
            self.elsewhere.after(self.model, opening, from, ticks)
        }
    }

    /// The last tick from which so many open ones pass until `until`, but none before `since`.
    pub(super) fn before(&mut self, opening: Opening<'_>, (since, until): Span, ticks: Time) -> Result<Time, Error> {
        let (mut at, mut left) = (until, ticks);
        while left > 0 && at > since {
            let goal = since.max(at - left);
            let last = self.breaks(opening, (goal, at)).filter_map(<[Span]>::last).max_by_key(|span| span.1);
            let (closes, opens) = last.copied().unwrap_or((goal, goal));
            (left, at) = (left - (at - opens).max(0), closes.max(since));
        }
        if self.is_known(opening, (at, until)) {
            return Ok(at);
        }
        Ok(self.elsewhere.before(self.model, opening, until, ticks)?.max(since))
    }
}
