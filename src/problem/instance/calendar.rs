//! Open and closed time, and how work stretches across it.

use super::Time;

/// A set of breaks. Time before the first and after the last is open.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Calendar {
    /// Half-open, sorted, and neither touching nor empty.
    breaks: Vec<(Time, Time)>,
    /// The open clock's reading throughout each break.
    clock_at_break: Vec<Time>,
}

impl Calendar {
    /// The union of half-open spans, given in any order.
    pub fn new(mut spans: Vec<(Time, Time)>) -> Self {
        spans.retain(|(from, to)| from < to);
        spans.sort_unstable();
        let mut breaks: Vec<(Time, Time)> = Vec::with_capacity(spans.len());
        for (from, to) in spans {
            match breaks.last_mut() {
                Some(last) if from <= last.1 => last.1 = last.1.max(to),
                _ => breaks.push((from, to)),
            }
        }
        let mut closed = 0;
        let clock_at_break = breaks
            .iter()
            .map(|&(from, to)| {
                let reading = from - closed;
                closed += to - from;
                reading
            })
            .collect();
        Self { breaks, clock_at_break }
    }

    pub fn breaks(&self) -> &[(Time, Time)] {
        &self.breaks
    }

    pub fn is_always_open(&self) -> bool {
        self.breaks.is_empty()
    }

    /// A clock that stands still during breaks: the difference of two readings is the open time between them.
    /// Breaks before tick 0 make it read less than 0 there.
    pub fn clock(&self, time: Time) -> Time {
        match self.breaks.partition_point(|&(from, _)| from <= time).checked_sub(1) {
            Some(last) => self.clock_at_break[last] + (time - self.breaks[last].1).max(0),
            None => time,
        }
    }

    /// The first tick at which the clock shows `reading`.
    pub fn first_at(&self, reading: Time) -> Time {
        self.after_breaks(self.clock_at_break.partition_point(|&shown| shown < reading), reading)
    }

    /// The last tick at which the clock shows `reading`. That tick is open.
    pub fn last_at(&self, reading: Time) -> Time {
        self.after_breaks(self.clock_at_break.partition_point(|&shown| shown <= reading), reading)
    }

    fn after_breaks(&self, count: usize, reading: Time) -> Time {
        count.checked_sub(1).map_or(reading, |last| self.breaks[last].1 + reading - self.clock_at_break[last])
    }

    /// The earliest run of `work` ticks that starts at `from` or later, as (start, end).
    pub fn earliest_run(&self, from: Time, work: Time, pausable: bool) -> (Time, Time) {
        let (mut start, mut end) = (from, from + work);
        let next = self.breaks.partition_point(|&(_, to)| to <= from);
        for &(closes, opens) in &self.breaks[next..] {
            if closes >= end {
                break;
            }
            if pausable && closes > start {
                return (start, self.first_at(self.clock(start) + work));
            }
            (start, end) = (opens, opens + work);
        }
        (start, end)
    }

    /// The latest run of `work` ticks that ends by `until`, as (start, end).
    pub fn latest_run(&self, until: Time, work: Time, pausable: bool) -> (Time, Time) {
        let (mut start, mut end) = (until - work, until);
        let before = self.breaks.partition_point(|&(from, _)| from < until);
        for &(closes, opens) in self.breaks[..before].iter().rev() {
            if opens <= start {
                break;
            }
            if pausable && opens < end {
                return (self.last_at(self.clock(end) - work), end);
            }
            (start, end) = (closes - work, closes);
        }
        (start, end)
    }
}
