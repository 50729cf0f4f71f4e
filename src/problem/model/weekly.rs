//! Weekly shifts, unrolled into ticks.

use jiff::ToSpan;
use jiff::civil::Date;

use super::{Span, complement, merged};
use crate::problem::clock::Nanos;
use crate::problem::instance::Time;
use crate::problem::{Clock, DAY, Error, Limits};

#[derive(Clone, Debug, Default)]
pub(crate) struct Weekly {
    /// By the day on which they begin, from Monday.
    pub shifts: [Vec<Shift>; 7],
    /// Sorted.
    pub closed_dates: Vec<Date>,
    /// Merged.
    pub closed_spans: Vec<(Nanos, Nanos)>,
    /// The highest capacity that a shift gives.
    pub highest_capacity: Option<i64>,
    /// Whether some shift leaves a resource its own capacity.
    pub keeps_capacity: bool,
}

/// Seconds on the wall clock from the midnight before it begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shift {
    pub from: i64,
    pub to: i64,
    pub capacity: Option<i64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Unrolled {
    /// Merged, and within the span asked for.
    pub breaks: Vec<Span>,
    /// Each instant at which a shift opens with another capacity than the one before. `None` is the resource's own.
    pub changes: Vec<(Nanos, Option<i64>)>,
    /// Whether an open span shrank to whole ticks.
    pub rounded: bool,
}

impl Weekly {
    /// The highest capacity that these shifts give a resource with this capacity of its own.
    pub fn peak(&self, own: i64) -> i64 {
        self.highest_capacity.max(self.keeps_capacity.then_some(own)).unwrap_or(own)
    }

    /// The tick from which it repeats without exceptions.
    pub fn settles(&self, clock: &Clock) -> Time {
        let dates = self.closed_dates.last().map(|&date| clock.at_wall_time(date, 2 * DAY));
        clock.ceil(dates.max(self.closed_spans.last().map(|&(_, to)| to)).unwrap_or(0))
    }

    /// No fewer than the shifts that [`Self::unroll`] visits.
    pub fn size(&self, clock: &Clock, (from, until): Span) -> usize {
        let weeks = ((until - from).max(0) / clock.days(7) + 3) as usize;
        weeks.saturating_mul(self.shifts.iter().map(Vec::len).sum::<usize>().max(7))
    }

    pub fn unroll(&self, clock: &Clock, within: Span, limits: &Limits) -> Result<Unrolled, Error> {
        limits.admit_expansion(self.size(clock, within), "shifts over the time that its schedule may take")?;
        let (Some(first), Some(last)) = (clock.local(within.0), clock.local(within.1)) else {
            return Err(Error::invalid(
                "/problem/time",
                "The schedule may run past the year 9999, where calendars end",
            ));
        };
        // The week before tells which capacity is in force at first.
        let days = first.date().saturating_sub(8.days()).series(1.day());
        let last = last.date().saturating_add(1.day());
        let mut pieces: Vec<((Nanos, Nanos), Option<i64>)> = Vec::new();
        for day in days.take_while(|&day| day <= last).filter(|day| self.closed_dates.binary_search(day).is_err()) {
            for shift in &self.shifts[day.weekday().to_monday_zero_offset() as usize] {
                let span = (clock.at_wall_time(day, shift.from), clock.at_wall_time(day, shift.to));
                pieces.extend(complement(&self.closed_spans, span).into_iter().map(|piece| (piece, shift.capacity)));
            }
            limits.admit_expansion(pieces.len(), "shifts over the time that its schedule may take")?;
        }
        // A clock change can push one shift into another. The later one then wins, unless it lies wholly inside.
        pieces.sort_by_key(|&((from, to), _)| (from, -to));
        pieces.dedup_by(|((_, to), _), ((_, furthest), _)| to <= furthest);

        let mut changes: Vec<_> = pieces.iter().map(|&((from, _), capacity)| (from, capacity)).collect();
        changes.dedup_by_key(|&mut (_, capacity)| capacity);
        let exact = merged(pieces.into_iter().map(|(span, _)| span).collect());
        let open: Vec<Span> = exact.iter().map(|&(from, to)| (clock.ceil(from), clock.floor(to))).collect();
        let rounded = exact.iter().zip(&open).any(|(&(from, to), &(first, end))| {
            (first > within.0 && clock.nanos(first) != from)
                || (end >= within.0 && end < within.1 && clock.nanos(end) != to)
        });
        Ok(Unrolled { breaks: complement(&merged(open), within), changes, rounded })
    }
}
