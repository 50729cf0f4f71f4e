//! A resource's free capacity, or a material's level, over time, indexed by event.

use crate::problem::instance::{Material, NEVER, Resource, Time};

#[derive(Clone, Debug)]
pub(in crate::solver) struct Profile {
    /// (tick, the free amount from then on). The first starts at `-NEVER`, and neighbours differ.
    segments: Vec<(Time, i64)>,
    /// Where the last change was made. Work is mostly placed in time order, so searches begin here.
    cursor: usize,
}

impl Profile {
    pub fn new(resource: &Resource) -> Self {
        let mut segments = vec![(-NEVER, resource.capacity)];
        segments.extend(&resource.steps);
        segments.dedup_by_key(|segment| segment.1);
        Self { segments, cursor: 0 }
    }

    pub fn of_material(material: &Material) -> Self {
        let mut profile = Self { segments: vec![(-NEVER, material.stock)], cursor: 0 };
        material.supplies.iter().for_each(|&(at, amount)| _ = profile.add_from(at, amount));
        profile
    }

    /// The segment that holds `time`, by galloping from the cursor.
    #[inline]
    fn locate(&self, time: Time) -> usize {
        let segments = &self.segments;
        let (mut low, mut high, mut step) = (self.cursor, self.cursor + 1, 1);
        while segments[low].0 > time {
            (high, low, step) = (low, low.saturating_sub(step), 2 * step);
        }
        while high < segments.len() && segments[high].0 <= time {
            (low, high, step) = (high, (high + step).min(segments.len()), 2 * step);
        }
        low + segments[low + 1..high].partition_point(|segment| segment.0 <= time)
    }

    pub fn rewind(&mut self) {
        self.cursor = 0;
    }

    /// The tick that lies `count` events before the last change.
    pub fn events_back(&self, count: usize) -> Time {
        self.segments[self.cursor.saturating_sub(count)].0
    }

    /// The first tick from `from` on with `amount` free for `length` ticks, or [`NEVER`].
    #[inline]
    pub fn earliest_fit(&self, from: Time, length: Time, amount: i64, steps: &mut usize) -> Time {
        let mut start = from;
        for &(time, free) in &self.segments[self.locate(from)..] {
            *steps += 1;
            if start == NEVER {
                start = time;
            } else if time >= start + length {
                break;
            }
            if free < amount {
                start = NEVER;
            }
        }
        start
    }

    /// `None` where `amount` is free throughout the span; else a later tick before which no run that reaches the
    /// span's end or beyond can start.
    #[inline]
    pub fn blocked_until(&self, start: Time, end: Time, amount: i64, steps: &mut usize) -> Option<Time> {
        let first = self.locate(start);
        let within = self.segments[first..].iter().take_while(|segment| segment.0 < end);
        let (count, short) = within.fold((0, None), |(count, short), segment| {
            (count + 1, if segment.1 < amount { Some(count) } else { short })
        });
        *steps += count;
        short.map(|offset| self.segments.get(first + offset + 1).map_or(NEVER, |segment| segment.0))
    }

    pub fn least_free(&self, start: Time, end: Time) -> i64 {
        let within = self.segments[self.locate(start)..].iter().take_while(|segment| segment.0 < end);
        within.map(|segment| segment.1).min().unwrap_or(i64::MAX)
    }

    /// Holds `amount` over a span that is not empty; a negative amount gives it back.
    pub fn hold(&mut self, start: Time, end: Time, amount: i64) {
        let first = self.split_at(start);
        self.cursor = first;
        let after = self.split_at(end);
        self.segments[first..after].iter_mut().for_each(|segment| segment.1 -= amount);
        for edge in [after, first] {
            if self.segments[edge].1 == self.segments[edge - 1].1 {
                self.segments.remove(edge);
            }
        }
        self.cursor = first.min(self.segments.len() - 1);
    }

    /// Adds an amount for good, and returns the steps that it took.
    pub fn add_from(&mut self, from: Time, amount: i64) -> usize {
        let first = self.split_at(from);
        self.segments[first..].iter_mut().for_each(|segment| segment.1 += amount);
        if self.segments[first].1 == self.segments[first - 1].1 {
            self.segments.remove(first);
        }
        self.cursor = first - 1;
        10 + (self.segments.len() - first) / 4
    }

    /// What is free in the end.
    pub fn last(&self) -> i64 {
        self.segments[self.segments.len() - 1].1
    }

    /// The first tick from `from` on after which `amount` is free for good, or [`NEVER`].
    pub fn lasts_from(&self, from: Time, amount: i64, steps: &mut usize) -> Time {
        let later = &self.segments[self.locate(from)..];
        let short = later.iter().rposition(|segment| segment.1 < amount);
        *steps += 10 + (later.len() - short.unwrap_or(0)) / 2;
        short.map_or(from, |short| later.get(short + 1).map_or(NEVER, |segment| segment.0))
    }

    /// Since when `amount` has been free without a gap just before `time`.
    pub fn free_since(&self, time: Time, amount: i64) -> Time {
        let before = self.segments[..=self.locate(time - 1)].iter().rev();
        before.take_while(|segment| segment.1 >= amount).last().map_or(time, |segment| segment.0)
    }

    /// The start of the first span between two ticks in which something is free and that passes a test, or `until`.
    pub fn first_gap(&self, from: Time, until: Time, passes: impl Fn(Time, Time) -> bool) -> Time {
        let later = &self.segments[self.locate(from)..];
        let ends = later.iter().skip(1).map(|segment| segment.0).chain([NEVER]);
        let mut spans = later.iter().zip(ends).map(|(&(start, free), end)| (start.max(from), end, free));
        let gap = spans.find(|&(start, end, free)| start >= until || (free > 0 && passes(start, end)));
        gap.map_or(until, |gap| gap.0.min(until)).max(from)
    }

    fn split_at(&mut self, time: Time) -> usize {
        let index = self.locate(time);
        let (from, free) = self.segments[index];
        if from == time {
            return index;
        }
        self.segments.insert(index + 1, (time, free));
        index + 1
    }

    /// Leaves nothing free before `from` or from `until` on.
    pub fn close_outside(&mut self, from: Time, until: Time) {
        let first = self.split_at(from);
        let after = if until < NEVER { self.split_at(until) } else { self.segments.len() };
        self.segments[..first].iter_mut().for_each(|segment| segment.1 = 0);
        self.segments[after..].iter_mut().for_each(|segment| segment.1 = 0);
        self.segments.dedup_by_key(|segment| segment.1);
        self.cursor = 0;
    }

    /// As the capacity of a resource on which only further work is to be placed.
    pub fn into_steps(self) -> (i64, Vec<(Time, i64)>) {
        (self.segments[0].1, self.segments[1..].to_vec())
    }
}
