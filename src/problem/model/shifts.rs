//! A calendar's shifts and exceptions, unrolled into ticks.

use jiff::ToSpan;
use jiff::civil::Date;

use super::{Cycle, Span, complement, merged};
use crate::problem::clock::Nanos;
use crate::problem::instance::Time;
use crate::problem::{Clock, DAY, Error, Limits};

/// The week before a span tells which capacity is in force at first.
const DAYS_BEFORE: i64 = 8;

#[derive(Clone, Debug, Default)]
pub(crate) struct Shifts {
    pub cycle: Cycle,
    /// Sorted.
    pub closed_dates: Vec<Date>,
    /// Merged.
    pub closed_spans: Vec<(Nanos, Nanos)>,
    /// Sorted, and not overlapping. They win over the closures.
    pub open_spans: Vec<Piece>,
    /// The highest capacity that a shift gives.
    pub highest_capacity: Option<i64>,
    /// Whether some shift leaves a resource its own capacity.
    pub keeps_capacity: bool,
}

/// An open span with its capacity. `None` is the resource's own.
type Piece = ((Nanos, Nanos), Option<i64>);

#[derive(Clone, Debug, Default)]
pub(crate) struct Unrolled {
    /// Merged, and within the span asked for.
    pub breaks: Vec<Span>,
    /// Each instant at which a shift opens with another capacity than the one before. `None` is the resource's own.
    pub changes: Vec<(Nanos, Option<i64>)>,
    /// Whether an open span shrank to whole ticks.
    pub rounded: bool,
}

impl Shifts {
    /// Notes the capacity of a shift or an open span.
    pub fn offer(&mut self, capacity: Option<i64>) {
        self.highest_capacity = self.highest_capacity.max(capacity);
        self.keeps_capacity |= capacity.is_none();
    }

    /// The highest capacity that these shifts give a resource with this capacity of its own.
    pub fn peak(&self, own: i64) -> i64 {
        self.highest_capacity.max(self.keeps_capacity.then_some(own)).unwrap_or(own)
    }

    /// Whether a shift may leave too little for this amount of a resource with this capacity of its own.
    pub fn may_lack(&self, own: i64, amount: i64) -> bool {
        self.cycle.shifts.iter().any(|shift| shift.capacity.unwrap_or(own) < amount)
    }

    /// The same shifts without exceptions.
    pub fn bare(&self) -> Self {
        Self { cycle: self.cycle.clone(), ..Self::default() }
    }

    /// The tick from which it repeats without exceptions, or stays closed for good.
    pub fn settles(&self, clock: &Clock) -> Time {
        let endless = clock.nanos(clock.endless());
        let mut dates = self.closed_dates.iter().rev().map(|&date| clock.at_wall_time(date, 2 * DAY));
        let mut spans = self.closed_spans.iter().rev().flat_map(|&(from, to)| [to, from]);
        let is_near = |&edge: &Nanos| edge < endless;
        let opening = self.open_spans.last().map(|&((_, to), _)| to.min(endless));
        clock.ceil(dates.find(is_near).max(spans.find(is_near)).max(opening).unwrap_or(0))
    }

    /// The closures that last a long while, in ticks.
    pub fn long_closures(&self, clock: &Clock) -> impl Iterator<Item = Span> {
        let long = clock.nanos(clock.long_while());
        let is_long = move |&(from, to): &(Nanos, Nanos)| to - from >= long;
        let left = |span| complement(&self.openings_in(span).map(|&(span, _)| span).collect::<Vec<_>>(), span);
        let closures = self.closed_spans.iter().copied().filter(is_long).flat_map(left).filter(is_long);
        closures.map(|(from, to)| (clock.floor(from), clock.ceil(to)))
    }

    /// No fewer than the shifts that [`Self::unroll`] visits.
    pub fn size(&self, clock: &Clock, (from, until): Span) -> usize {
        let days = (until - from).max(0) / clock.days(1) + 2 * DAYS_BEFORE;
        let cycles = (days / self.cycle.days + 1) as usize;
        cycles.saturating_mul(self.cycle.shifts.len()).max(days as usize)
    }

    pub fn unroll(&self, clock: &Clock, within: Span, limits: &Limits) -> Result<Unrolled, Error> {
        limits.admit_expansion(self.size(clock, within), "shifts over the time that its schedule may take")?;
        let (Some(first), Some(last)) = (clock.local(within.0), clock.local(within.1)) else {
            return Err(Error::invalid(
                "/problem/time",
                "The schedule may run past the year 9999, where calendars end",
            ));
        };
        let days = first.date().saturating_sub(DAYS_BEFORE.days()).series(1.day());
        let last = last.date().saturating_add(1.day());
        let mut pieces: Vec<Piece> = Vec::new();
        for day in days.take_while(|&day| day <= last).filter(|day| self.closed_dates.binary_search(day).is_err()) {
            for shift in self.cycle.shifts_on(day) {
                let span = (clock.at_wall_time(day, shift.from), clock.at_wall_time(day, shift.to));
                pieces.extend(complement(&self.closed_spans, span).into_iter().map(|piece| (piece, shift.capacity)));
            }
            limits.admit_expansion(pieces.len(), "shifts over the time that its schedule may take")?;
        }
        // A clock change can push one shift into another. The later one then wins, unless it lies wholly inside.
        pieces.sort_by_key(|&((from, to), _)| (from, -to));
        pieces.dedup_by(|((_, to), _), ((_, furthest), _)| to <= furthest);
        let pieces = self.with_openings(pieces, (clock.nanos(within.0 - 1), clock.nanos(within.1 + 1)));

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

    fn openings_in(&self, (from, to): (Nanos, Nanos)) -> impl Iterator<Item = &Piece> + Clone {
        let later = &self.open_spans[self.open_spans.partition_point(|&((_, ends), _)| ends <= from)..];
        later.iter().take_while(move |&&((begins, _), _)| begins < to)
    }

    /// An open span with a capacity replaces the shifts that it overlaps. One without only fills their gaps.
    fn with_openings(&self, shifts: Vec<Piece>, within: (Nanos, Nanos)) -> Vec<Piece> {
        let openings = self.openings_in(within).copied();
        if openings.clone().next().is_none() {
            return shifts;
        }
        let mut pieces = Vec::new();
        let (own, given) = openings.partition(|(_, capacity): &Piece| capacity.is_none());
        for weaker in [given, shifts, own] {
            let taken = merged(pieces.iter().map(|&(span, _)| span).collect());
            for (span, capacity) in weaker {
                pieces.extend(complement(&taken, span).into_iter().map(|piece| (piece, capacity)));
            }
        }
        pieces.sort_by_key(|&((from, _), _)| from);
        pieces
    }
}
