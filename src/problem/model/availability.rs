//! When each resource is open, and with what capacity.
//!
//! Shifts repeat without end, so they are worked out only for the spans that are asked for. Outside those a resource
//! counts as open and as having its best shift's capacity. Only its windows and its long breaks hold everywhere.

use std::sync::Arc;

use super::weekly::Unrolled;
use super::{Model, Resource, Span, Weekly, clipped, merged, overlapping};
use crate::problem::instance::{NEVER, Time};
use crate::problem::{Clock, Error, Limits};

#[derive(Clone, Debug)]
pub(crate) struct Availability {
    /// Merged. Resources that have only a calendar share its list.
    pub breaks: Arc<[Span]>,
    /// (tick, the capacity from then on), by strictly rising tick. The first is at the start of the first span.
    pub capacity: Vec<(Time, i64)>,
}

impl Availability {
    /// The breaks that overlap a span, uncut.
    pub fn breaks_in(&self, span: Span) -> &[Span] {
        overlapping(&self.breaks, span)
    }
}

/// A calendar, worked out for some spans.
#[derive(Clone, Default)]
struct Shifts {
    breaks: Arc<[Span]>,
    /// One a span, without its breaks.
    pieces: Vec<Unrolled>,
}

impl Model {
    /// One a resource, exact within `spans`. These are merged, not empty, and start at 0 or later.
    pub fn availability(&self, spans: &[Span], limits: &Limits) -> Result<Vec<Availability>, Error> {
        let size = self.unrolled_size(spans);
        limits.admit_expansion(size, "shifts over the time that its schedule may take")?;
        self.availability_of(&self.resources, spans, size, limits)
    }

    /// No fewer than the shifts that its resources' calendars have in these spans.
    pub fn unrolled_size(&self, spans: &[Span]) -> usize {
        let sizes = self.used_calendars().into_iter().flat_map(|calendar| {
            spans.iter().map(move |&span| self.calendars[calendar as usize].size(&self.clock, span))
        });
        sizes.fold(0, usize::saturating_add)
    }

    /// The calendars that a resource names, in order.
    pub fn used_calendars(&self) -> Vec<u32> {
        let mut used: Vec<u32> = self.resources.iter().filter_map(|resource| resource.calendar).collect();
        used.sort_unstable();
        used.dedup();
        used
    }

    /// The same for some of the resources. `size` entries already count against the limit.
    pub fn availability_of(
        &self,
        resources: &[Resource],
        spans: &[Span],
        mut size: usize,
        limits: &Limits,
    ) -> Result<Vec<Availability>, Error> {
        let mut unrolled: Vec<Option<Shifts>> = vec![None; self.calendars.len()];
        let (no_shifts, ahead) = (Shifts::default(), (spans[0].0, NEVER));
        let mut all = Vec::with_capacity(resources.len());
        for resource in resources {
            let shifts = match resource.calendar.map(|calendar| calendar as usize) {
                Some(calendar) => match &mut unrolled[calendar] {
                    Some(known) => &*known,
                    unknown => unknown.insert(self.shifts(&self.calendars[calendar], spans, limits)?),
                },
                None => &no_shifts,
            };
            let mut breaks = Arc::clone(&shifts.breaks);
            if !resource.breaks.is_empty() {
                let own = merged(resource.breaks.clone());
                let near = spans.iter().flat_map(|&span| clipped(&own, span));
                let long = self.lasting(own.clone());
                breaks = merged(near.chain(clipped(&long, ahead)).chain(breaks.iter().copied()).collect()).into();
                size += breaks.len();
            }
            let best = self.calendar_of(resource).map_or(resource.capacity, |weekly| weekly.peak(resource.capacity));
            let mut by_shift = vec![(Time::MIN, best)];
            for (piece, &span) in shifts.pieces.iter().zip(spans) {
                by_shift.extend(within(capacity_by_shift(resource, piece, &self.clock), span));
                by_shift.push((span.1, best));
            }
            let capacity = with_windows(&by_shift, resource, ahead);
            size += capacity.len().max(by_shift.len() / 2);
            limits.admit_expansion(size, "breaks and changes of capacity")?;
            all.push(Availability { breaks, capacity });
        }
        Ok(all)
    }

    fn shifts(&self, weekly: &Weekly, spans: &[Span], limits: &Limits) -> Result<Shifts, Error> {
        let long: Vec<Span> = merged(weekly.long_closures(&self.clock).collect());
        let mut breaks: Vec<Span> = clipped(&long, (spans[0].0, NEVER)).collect();
        let mut pieces = Vec::with_capacity(spans.len());
        for &span in spans {
            let mut piece = weekly.unroll(&self.clock, span, limits)?;
            breaks.extend(std::mem::take(&mut piece.breaks));
            pieces.push(piece);
        }
        Ok(Shifts { breaks: merged(breaks).into(), pieces })
    }

    /// Those of the merged spans that last a long while.
    pub fn lasting(&self, mut spans: Vec<Span>) -> Vec<Span> {
        let long = self.clock.long_while();
        spans.retain(|(from, to)| to - from >= long);
        spans
    }
}

impl Resource {
    /// Its breaks and its windows without capacity, merged.
    pub fn outages(&self) -> Vec<Span> {
        let empty = self.windows.iter().filter(|&&(_, capacity)| capacity == 0).map(|&(span, _)| span);
        merged(self.breaks.iter().copied().chain(empty).collect())
    }
}

/// The steps that count within a span. Several may fall on its first tick.
fn within(steps: Vec<(Time, i64)>, (from, to): Span) -> impl Iterator<Item = (Time, i64)> {
    steps.into_iter().filter(move |&(tick, _)| tick < to).map(move |(tick, capacity)| (tick.max(from), capacity))
}

/// A tick in which the capacity changes gets the lower one.
fn capacity_by_shift(resource: &Resource, shifts: &Unrolled, clock: &Clock) -> Vec<(Time, i64)> {
    let changes = &shifts.changes;
    let first = changes.first().and_then(|&(_, capacity)| capacity).unwrap_or(resource.capacity);
    let mut steps = vec![(Time::MIN, first.min(resource.peak))];
    for &(instant, capacity) in changes {
        let capacity = capacity.unwrap_or(resource.capacity);
        let (tick, next) = (clock.floor(instant), clock.ceil(instant));
        while steps.pop_if(|&mut (at, _)| at > tick).is_some() {}
        if tick < next {
            steps.push((tick, steps.last().map_or(capacity, |&(_, before)| before.min(capacity))));
        }
        steps.push((next, capacity));
    }
    steps
}

/// Lays the windows over `base`, in which the last of several steps at one tick counts.
fn with_windows(base: &[(Time, i64)], resource: &Resource, (from, until): Span) -> Vec<(Time, i64)> {
    let mut windows: Vec<_> = resource.windows.iter().filter(|((from, to), _)| from < to).collect();
    windows.sort_unstable();
    let edges = windows.iter().flat_map(|&&((from, to), _)| [from, to]);
    let mut ticks: Vec<Time> =
        base.iter().map(|&(tick, _)| tick).chain(edges).filter(|&t| from < t && t < until).collect();
    ticks.push(from);
    ticks.sort_unstable();
    ticks.dedup();

    let mut waiting = windows.into_iter().peekable();
    let mut active = Vec::new();
    let mut steps = Vec::with_capacity(ticks.len());
    for tick in ticks {
        active.extend(std::iter::from_fn(|| waiting.next_if(|&&((from, _), _)| from <= tick)));
        active.retain(|&&((_, to), _)| tick < to);
        let by_shift = || base[base.partition_point(|&(at, _)| at <= tick) - 1].1;
        steps.push((tick, active.iter().map(|&&(_, capacity)| capacity).min().unwrap_or_else(by_shift)));
    }
    steps.dedup_by_key(|&mut (_, capacity)| capacity);
    steps
}
