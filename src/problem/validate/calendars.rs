//! Calendars, and the shifts that they repeat.

use std::collections::{BTreeMap, BTreeSet};

use super::names::duplicates;
use super::{Place, Validator};
use crate::problem::model::{Shift, Shifts, merged};
use crate::problem::{self, Calendar, DAY, Quoted};

/// Two years.
const MOST_CYCLE_DAYS: i64 = 731;

impl Validator<'_> {
    pub(super) fn calendars(&mut self) {
        let calendars = &self.problem.calendars;
        if !calendars.is_empty() && !self.model.clock.has_dates() {
            self.fault("/problem/calendars", "calendars need `time.start`, to know which day tick 0 is");
            self.model.calendars = vec![Shifts::default(); calendars.len()];
            return;
        }
        for (index, calendar) in calendars.iter().enumerate() {
            let shifts = self.calendar(calendar, format_args!("/problem/calendars/{index}"));
            self.model.calendars.push(shifts);
        }
        for index in duplicates(calendars, |calendar| &calendar.id) {
            self.fault(format_args!("/problem/calendars/{index}/id"), "duplicate id: an earlier calendar has it too");
        }
    }

    fn calendar(&mut self, calendar: &Calendar, place: Place<'_>) -> Shifts {
        self.id(&calendar.id, place, "id");
        if calendar.shifts.is_empty() && calendar.open.is_empty() {
            self.fault(format_args!("{place}/shifts"), "it has no shifts, so it never opens");
        }
        let mut shifts = Shifts::default();
        let first_day = calendar.cycle.as_ref().map(|cycle| {
            if !(1..=MOST_CYCLE_DAYS).contains(&cycle.days) {
                let message = format_args!("`cycle.days` is {}, but must be from 1 to {MOST_CYCLE_DAYS}", cycle.days);
                self.fault(format_args!("{place}/cycle/days"), message);
            }
            shifts.cycle.days = if cycle.days < 1 { MOST_CYCLE_DAYS } else { cycle.days.min(MOST_CYCLE_DAYS) };
            self.date(&cycle.start, "", format_args!("{place}/cycle/start")).map_or(0, |date| shifts.cycle.day_of(date))
        });
        let mut week = Vec::new();
        for (index, given) in calendar.shifts.iter().enumerate() {
            let place = format_args!("{place}/shifts/{index}");
            let days = self.days(given, first_day, shifts.cycle.days, place);
            let from = self.time_of_day(&given.from, DAY - 1, place, "from");
            let to = self.time_of_day(&given.to, DAY, place, "to");
            let capacity = given.capacity.map(|capacity| self.amount(capacity, place, "capacity"));
            shifts.offer(capacity);
            let Some((from, to)) = from.zip(to) else { continue };
            for day in days {
                let shift = Shift { day, from, to: if to <= from { to + DAY } else { to }, capacity };
                week.extend(shifts.cycle.twice(&shift).map(|(from, to)| (from, to, capacity, index)));
                shifts.cycle.shifts.push(shift);
            }
        }
        shifts.cycle.shifts.sort_unstable();
        self.lost_minutes(&week, calendar, place);
        self.overlapping_capacities(week, place);
        self.closures(calendar, &mut shifts, place);
        self.openings(calendar, &mut shifts, place);
        shifts
    }

    /// The days of the cycle on which a shift begins. `first_day` is where its own day 1 falls; a week has none.
    fn days(&mut self, shift: &problem::Shift, first_day: Option<i64>, length: i64, place: Place<'_>) -> BTreeSet<i64> {
        let (wanted, other, is_misplaced) = match first_day {
            Some(_) => ("cycle_days", "days", !shift.days.is_empty()),
            None => ("days", "cycle_days", !shift.cycle_days.is_empty()),
        };
        if is_misplaced {
            let has = if first_day.is_some() { "has a" } else { "has no" };
            self.fault(
                format_args!("{place}/{other}"),
                format_args!("it {has} `cycle`, so its shifts take `{wanted}`"),
            );
        } else if shift.days.is_empty() && shift.cycle_days.is_empty() {
            self.fault(format_args!("{place}/{wanted}"), format_args!("a shift has no `{wanted}`, so it never opens"));
        }
        let Some(first_day) = first_day else { return shift.days.iter().map(|&day| day as i64).collect() };
        let mut days = BTreeSet::new();
        for (index, &day) in shift.cycle_days.iter().enumerate() {
            if (1..=length).contains(&day) {
                days.insert((first_day + day - 1) % length);
            } else {
                let message = format_args!("its cycle has the days 1 to {length}, and no day {day}");
                self.fault(format_args!("{place}/cycle_days/{index}"), message);
            }
        }
        days
    }

    /// Warns of each shift that ends on the minute before midnight or before another shift, as if `to` were included.
    fn lost_minutes(&mut self, week: &[(i64, i64, Option<i64>, usize)], calendar: &Calendar, place: Place<'_>) {
        const MINUTE: i64 = 60;
        let open = merged(week.iter().map(|&(from, to, ..)| (from, to)).collect());
        let loses_a_minute = |to: i64| {
            let next = open.get(open.partition_point(|&(_, closes)| closes <= to)).map(|&(opens, _)| opens);
            next.is_none_or(|opens| opens > to)
                && (to % DAY >= DAY - MINUTE || next.is_some_and(|opens| opens - to <= MINUTE))
        };
        let shifts: BTreeMap<usize, i64> =
            week.iter().filter(|&&(_, to, ..)| loses_a_minute(to)).map(|&(_, to, _, index)| (index, to)).collect();
        for (index, to) in shifts {
            let minutes = to % DAY / MINUTE + 1;
            let (given, meant) =
                (Quoted(&calendar.shifts[index].to), format!("{:02}:{:02}", minutes / 60, minutes % 60));
            let message = format_args!(
                "a shift ends at {given}, which leaves a break that stops work; for no break, write \"{meant}\""
            );
            self.warn(format_args!("{place}/shifts/{index}/to"), message);
        }
    }

    /// `week` holds (from, to, capacity, index of the shift).
    fn overlapping_capacities(&mut self, mut week: Vec<(i64, i64, Option<i64>, usize)>, place: Place<'_>) {
        week.sort_unstable();
        let mut clashes = Vec::new();
        let mut furthest: Option<(i64, Option<i64>, usize)> = None;
        for (from, to, capacity, index) in week {
            if let Some((_, _, other)) = furthest.filter(|&(end, theirs, _)| from < end && theirs != capacity) {
                clashes.push((index.max(other), index.min(other)));
            }
            if furthest.is_none_or(|(end, ..)| to > end) {
                furthest = Some((to, capacity, index));
            }
        }
        clashes.sort_unstable();
        clashes.dedup();
        for (later, earlier) in clashes {
            let message = format_args!("shifts {} and {} overlap with different capacities", earlier + 1, later + 1);
            self.fault(format_args!("{place}/shifts/{later}"), message);
        }
    }

    fn time_of_day(&mut self, text: &str, latest: i64, place: Place<'_>, field: &str) -> Option<i64> {
        let seconds = seconds_past_midnight(text.trim()).filter(|&seconds| seconds <= latest);
        if seconds.is_none() {
            let message = format_args!("`{field}`: {} is not a time of day such as \"06:00\"", Quoted(text));
            self.fault(format_args!("{place}/{field}"), message);
        }
        seconds
    }
}

fn seconds_past_midnight(text: &str) -> Option<i64> {
    let mut parts = text.split(':').map(|part| {
        let digits = (1..=2).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit());
        part.parse::<i64>().ok().filter(|&number| digits && number < 60)
    });
    let (hours, minutes, seconds) = (parts.next()??, parts.next()??, parts.next().unwrap_or(Some(0))?);
    parts.next().is_none().then_some(hours * 3600 + minutes * 60 + seconds)
}
