//! Each calendar becomes a base calendar, and each resource derives one from it that has its breaks.

use std::io;

use jiff::civil::{Date, Time};

use super::Export;
use super::xml::Xml;
use crate::formats::mspdi::Losses;
use crate::formats::mspdi::calendars::WEEK;
use crate::problem::model::Span;
use crate::problem::{Calendar, Closure, DAY, Edge, Given, Moment};

/// The UID of the project's calendar. The problem's follow it, and then the resources'.
pub(super) const ALWAYS_OPEN: usize = 1;

/// From Sunday: the open spans of each day, in seconds.
type Week = [Vec<(i64, i64)>; 7];

enum Days {
    Own(Week),
    /// The UID of its base calendar.
    AsIn(usize),
}

impl Export<'_> {
    pub(super) fn calendar_of_resource(&self, index: usize) -> usize {
        ALWAYS_OPEN + 1 + self.problem.calendars.len() + index
    }

    pub(super) fn calendars(&self, xml: &mut Xml<'_>) -> io::Result<()> {
        self.calendar(xml, (ALWAYS_OPEN, "24 Hours"), Days::Own(WEEK.map(|_| vec![(0, DAY)])), &[])?;
        for (uid, calendar) in (ALWAYS_OPEN + 1..).zip(&self.problem.calendars) {
            self.calendar(xml, (uid, &calendar.id), Days::Own(week(calendar)), &self.closures(calendar))?;
        }
        for (index, (given, resource)) in self.problem.resources.iter().zip(&self.model.resources).enumerate() {
            let base = resource.calendar.map_or(ALWAYS_OPEN, |calendar| ALWAYS_OPEN + 1 + calendar as usize);
            self.calendar(xml, (self.calendar_of_resource(index), &given.id), Days::AsIn(base), &resource.breaks)?;
        }
        Ok(())
    }

    pub(super) fn find_part_days(&self, losses: &mut Losses) {
        let is_midnight = |tick| self.limit(tick).is_none_or(|local| local.time() == Time::midnight());
        let has_part_day = |spans: &[Span]| spans.iter().any(|&(from, to)| !is_midnight(from) || !is_midnight(to));
        let calendars = self.problem.calendars.iter().filter(|calendar| has_part_day(&self.closures(calendar)));
        let resources =
            self.problem.resources.iter().zip(&self.model.resources).filter(|own| has_part_day(&own.1.breaks));
        for id in calendars.map(|calendar| &calendar.id).chain(resources.map(|own| &own.0.id)) {
            losses.add("Project is given only the whole days of a break", id);
        }
    }

    fn closures(&self, calendar: &Calendar) -> Vec<Span> {
        let parse = |text: &str, edge| self.clock.parse_instant(text, edge).ok().map(|nanos| self.clock.floor(nanos));
        let tick = |moment: &Moment, edge| match &moment.0 {
            Given::Ticks(tick) => Some(*tick),
            Given::Text(text) => parse(text, edge),
        };
        let span = |closure: &Closure| match closure {
            Closure::Date(day) => parse(day, Edge::First).zip(parse(day, Edge::Last)),
            Closure::Span(span) => tick(&span.from, Edge::First).zip(tick(&span.to, Edge::Last)),
        };
        calendar.closed.iter().filter_map(span).collect()
    }

    /// The first and the last day that a span covers whole.
    fn whole_days(&self, (from, to): Span) -> Option<(Date, Date)> {
        // The last day that Project knows.
        const LAST: Date = jiff::civil::date(2149, 12, 31);
        let from = self.limit(from)?;
        let first = if from.time() == Time::midnight() { from.date() } else { from.date().tomorrow().ok()? };
        let last = self.limit(to).map_or(Some(LAST), |to| to.date().yesterday().ok())?.min(LAST);
        (first <= last).then_some((first, last))
    }

    fn calendar(&self, xml: &mut Xml<'_>, (uid, name): (usize, &str), days: Days, closed: &[Span]) -> io::Result<()> {
        xml.parent("Calendar", |xml| {
            xml.leaf("UID", uid)?;
            xml.leaf("Name", name)?;
            xml.leaf("IsBaseCalendar", u8::from(matches!(days, Days::Own(_))))?;
            match &days {
                Days::Own(week) => xml.parent("WeekDays", |xml| {
                    (1..).zip(week).try_for_each(|(number, hours)| day(xml, number, hours))
                })?,
                Days::AsIn(base) => xml.leaf("BaseCalendarUID", base)?,
            }
            let holidays: Vec<_> = closed.iter().filter_map(|&span| self.whole_days(span)).collect();
            if holidays.is_empty() {
                return Ok(());
            }
            xml.parent("Exceptions", |xml| holidays.into_iter().try_for_each(|days| holiday(xml, days)))
        })
    }
}

/// Project's hours never pass midnight, and never overlap.
fn week(calendar: &Calendar) -> Week {
    let seconds = |text: &str| {
        text.split(':').zip([3600, 60, 1]).map(|(part, unit)| part.trim().parse().unwrap_or(0) * unit).sum::<i64>()
    };
    let mut week = Week::default();
    for shift in &calendar.shifts {
        let (from, to) = (seconds(&shift.from), seconds(&shift.to));
        for day in (0..7).filter(|&day| shift.days.contains(&WEEK[day])) {
            week[day].push((from, if to > from { to } else { DAY }));
            week[(day + 1) % 7].extend((to <= from && to > 0).then_some((0, to)));
        }
    }
    for hours in &mut week {
        hours.sort_unstable();
        hours.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
    }
    week
}

fn day(xml: &mut Xml<'_>, number: u8, hours: &[(i64, i64)]) -> io::Result<()> {
    let clock = |seconds: i64| format!("{:02}:{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    let span = |xml: &mut Xml<'_>, &(from, to): &(i64, i64)| {
        xml.parent("WorkingTime", |xml| xml.leaf("FromTime", clock(from)).and_then(|()| xml.leaf("ToTime", clock(to))))
    };
    xml.parent("WeekDay", |xml| {
        xml.leaf("DayType", number)?;
        xml.leaf("DayWorking", u8::from(!hours.is_empty()))?;
        if hours.is_empty() {
            Ok(())
        } else {
            xml.parent("WorkingTimes", |xml| hours.iter().try_for_each(|hours| span(xml, hours)))
        }
    })
}

fn holiday(xml: &mut Xml<'_>, (first, last): (Date, Date)) -> io::Result<()> {
    xml.parent("Exception", |xml| {
        xml.leaf("EnteredByOccurrences", 0)?;
        xml.parent("TimePeriod", |xml| {
            xml.leaf("FromDate", first.at(0, 0, 0, 0))?;
            xml.leaf("ToDate", last.at(23, 59, 0, 0))
        })?;
        xml.leaf("Occurrences", 1 + last.duration_since(first).as_secs() / DAY)?;
        xml.leaf("Type", 1)?;
        xml.leaf("DayWorking", 0)
    })
}
