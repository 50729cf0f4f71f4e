//! Weekly shifts, unrolled into ticks.

use jiff::ToSpan;
use jiff::civil::Date;

use super::{Span, clipped, complement, merged};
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

    /// Whether a shift may leave too little for this amount of a resource with this capacity of its own.
    pub fn may_lack(&self, own: i64, amount: i64) -> bool {
        self.shifts.iter().flatten().any(|shift| shift.capacity.unwrap_or(own) < amount)
    }

    /// The same shifts without exceptions.
    pub fn bare(&self) -> Self {
        Self { shifts: self.shifts.clone(), closed_dates: Vec::new(), closed_spans: Vec::new(), ..*self }
    }

    /// The share of an ordinary week that is open.
    pub fn open_share(&self) -> f64 {
        let week = 7 * DAY;
        let shifts =
            (0..).zip(&self.shifts).flat_map(|(day, shifts)| shifts.iter().map(move |shift| (day * DAY, shift)));
        // Sunday night reaches into the Monday of the week that is measured.
        let spans = shifts
            .flat_map(|(midnight, shift)| [0, week].map(|at| (at + midnight + shift.from, at + midnight + shift.to)));
        clipped(&merged(spans.collect()), (week, 2 * week)).map(|(from, to)| to - from).sum::<i64>() as f64
            / week as f64
    }

    /// The tick from which it repeats without exceptions, or stays closed for good.
    pub fn settles(&self, clock: &Clock) -> Time {
        let endless = clock.nanos(clock.endless());
        let mut dates = self.closed_dates.iter().rev().map(|&date| clock.at_wall_time(date, 2 * DAY));
        let mut spans = self.closed_spans.iter().rev().flat_map(|&(from, to)| [to, from]);
        let is_near = |&edge: &Nanos| edge < endless;
        clock.ceil(dates.find(is_near).max(spans.find(is_near)).unwrap_or(0))
    }

    /// The closures that last a long while, in ticks.
    pub fn long_closures(&self, clock: &Clock) -> impl Iterator<Item = Span> {
        let long = clock.nanos(clock.long_while());
        let closures = self.closed_spans.iter().filter(move |(from, to)| to - from >= long);
        closures.map(|&(from, to)| (clock.floor(from), clock.ceil(to)))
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
