//! Weekly calendars.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::names::duplicates;
use super::{Place, Validator};
use crate::problem::model::{Shift, Weekly, merged};
use crate::problem::{Calendar, Closure, DAY, Quoted};

impl Validator<'_> {
    pub(super) fn calendars(&mut self) {
        let calendars = &self.problem.calendars;
        if !calendars.is_empty() && !self.model.clock.has_dates() {
            self.fault("/problem/calendars", "calendars need `time.start`, to know which day tick 0 is");
            self.model.calendars = vec![Weekly::default(); calendars.len()];
            return;
        }
        for (index, calendar) in calendars.iter().enumerate() {
            let weekly = self.calendar(calendar, format_args!("/problem/calendars/{index}"));
            self.model.calendars.push(weekly);
        }
        for index in duplicates(calendars, |calendar| &calendar.id) {
            self.fault(format_args!("/problem/calendars/{index}/id"), "duplicate id: an earlier calendar has it too");
        }
    }

    fn calendar(&mut self, calendar: &Calendar, place: Place<'_>) -> Weekly {
        self.id(&calendar.id, place, "id");
        if calendar.shifts.is_empty() {
            self.fault(format_args!("{place}/shifts"), "it has no shifts, so it never opens");
        }
        let mut weekly = Weekly::default();
        let mut week = Vec::new();
        for (index, shift) in calendar.shifts.iter().enumerate() {
            let place = format_args!("{place}/shifts/{index}");
            if shift.days.is_empty() {
                self.fault(format_args!("{place}/days"), "a shift has no `days`, so it never opens");
            }
            let from = self.time_of_day(&shift.from, DAY - 1, place, "from");
            let to = self.time_of_day(&shift.to, DAY, place, "to");
            let capacity = shift.capacity.map(|capacity| self.amount(capacity, place, "capacity"));
            weekly.highest_capacity = weekly.highest_capacity.max(capacity);
            weekly.keeps_capacity |= capacity.is_none();
            let Some((from, to)) = from.zip(to) else { continue };
            let to = if to <= from { to + DAY } else { to };
            for day in (0..7).filter(|&day| shift.days.iter().any(|&listed| listed as usize == day)) {
                weekly.shifts[day].push(Shift { from, to, capacity });
                // Sunday night reaches into the next week's Monday.
                for midnight in [day as i64 * DAY, (day as i64 + 7) * DAY] {
                    week.push((midnight + from, midnight + to, capacity, index));
                }
            }
        }
        self.lost_minutes(&week, calendar, place);
        self.overlapping_capacities(week, place);

        for (index, closure) in calendar.closed.iter().enumerate() {
            let place = format_args!("{place}/closed/{index}");
            match closure {
                Closure::Span(span) => weekly.closed_spans.extend(self.exact_span(&span.from, &span.to, place)),
                Closure::Date(text) => match date(text.trim()) {
                    Some(date) => weekly.closed_dates.push(date),
                    None => self.fault(
                        place,
                        format_args!(
                            "{} is not a date such as \"2027-05-01\"; for other spans give `from` and `to`",
                            Quoted(text)
                        ),
                    ),
                },
            }
        }
        weekly.closed_dates.sort_unstable();
        weekly.closed_spans = merged(weekly.closed_spans);
        weekly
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

/// A date alone: the parser would also take a timestamp, and drop its time.
fn date(text: &str) -> Option<Date> {
    text.parse().ok().filter(|_| text.len() <= "2027-05-01".len())
}

fn seconds_past_midnight(text: &str) -> Option<i64> {
    let mut parts = text.split(':').map(|part| {
        let digits = (1..=2).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit());
        part.parse::<i64>().ok().filter(|&number| digits && number < 60)
    });
    let (hours, minutes, seconds) = (parts.next()??, parts.next()??, parts.next().unwrap_or(Some(0))?);
    parts.next().is_none().then_some(hours * 3600 + minutes * 60 + seconds)
}
