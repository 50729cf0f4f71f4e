//! Shifts that repeat: each week, or every so many days.

use jiff::civil::Date;

use super::{clipped, merged};
use crate::problem::DAY;

/// Day 0 of every cycle. It is a Monday, so a week's days count from Monday.
const FIRST_DAY: Date = jiff::civil::date(2001, 1, 1);
/// Longer than the calendar lasts, and short enough to count in seconds.
const LONGEST_PERIOD: i64 = 1 << 24;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cycle {
    pub days: i64,
    /// Sorted by day.
    pub shifts: Vec<Shift>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Shift {
    /// The day of the cycle on which it begins.
    pub day: i64,
    /// Seconds on the wall clock from that day's midnight.
    pub from: i64,
    pub to: i64,
    pub capacity: Option<i64>,
}

impl Default for Cycle {
    fn default() -> Self {
        Self { days: 7, shifts: Vec::new() }
    }
}

/// The days after which cycles of these lengths all repeat together.
pub(crate) fn common_period(lengths: impl Iterator<Item = i64>) -> i64 {
    lengths.fold(1, |period, length| {
        let (mut divisor, mut rest) = (period, length);
        while rest > 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        (period / divisor * length).min(LONGEST_PERIOD)
    })
}

impl Cycle {
    /// Which day of the cycle a date is.
    pub fn day_of(&self, date: Date) -> i64 {
        (date.duration_since(FIRST_DAY).as_secs() / DAY).rem_euclid(self.days)
    }

    pub fn shifts_on(&self, date: Date) -> impl Iterator<Item = &Shift> {
        let day = self.day_of(date);
        self.shifts[self.shifts.partition_point(|shift| shift.day < day)..]
            .iter()
            .take_while(move |shift| shift.day == day)
    }

    /// A shift's seconds in two cycles in a row, since the last night of one reaches into the next.
    pub fn twice(&self, shift: &Shift) -> [(i64, i64); 2] {
        [shift.day, shift.day + self.days].map(|day| (day * DAY + shift.from, day * DAY + shift.to))
    }

    /// The share of its time that is open.
    pub fn open_share(&self) -> f64 {
        let (open, length) =
            (merged(self.shifts.iter().flat_map(|shift| self.twice(shift)).collect()), self.days * DAY);
        clipped(&open, (length, 2 * length)).map(|(from, to)| to - from).sum::<i64>() as f64 / length as f64
    }
}
