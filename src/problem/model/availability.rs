//! When each resource is open, and with what capacity.
//!
//! Shifts repeat without end, so they are worked out only for the spans that are asked for. Outside those a resource
//! counts as open and as having its best shift's capacity. Only its windows and its long breaks hold everywhere.

use std::sync::Arc;

use super::shifts::Unrolled;
use super::{Model, Resource, Shifts, Span, capacity_steps, clipped, merged, overlapping};
use crate::problem::clock::Nanos;
use crate::problem::instance::{NEVER, Time};
use crate::problem::{Error, Limits};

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
struct Worked {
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

    /// The calendars that a resource, a wait or a lag names, in order.
    pub fn used_calendars(&self) -> Vec<u32> {
        let mut used: Vec<u32> = self.resources.iter().filter_map(|resource| resource.calendar).collect();
        if !self.calendars.is_empty() {
            used.extend(self.lag_calendars());
        }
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
        let mut unrolled: Vec<Option<Worked>> = vec![None; self.calendars.len()];
        let (no_shifts, ahead) = (Worked::default(), (spans[0].0, NEVER));
        let mut all = Vec::with_capacity(resources.len());
        for resource in resources {
            let shifts = match resource.calendar.map(|calendar| calendar as usize) {
                Some(calendar) => match &mut unrolled[calendar] {
                    Some(known) => &*known,
                    unknown => unknown.insert(self.work_out(&self.calendars[calendar], spans, limits)?),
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
            let by_shift = self.capacity_by_shift(resource, &shifts.pieces, spans);
            let capacity = capacity_steps(&by_shift, &resource.windows, &self.clock, ahead.0);
            size += capacity.len().max(by_shift.len());
            limits.admit_expansion(size, "breaks and changes of capacity")?;
            all.push(Availability { breaks, capacity });
        }
        Ok(all)
    }

    /// A calendar's breaks, merged, and exact within `spans`.
    pub fn breaks_of(&self, calendar: u32, spans: &[Span], limits: &Limits) -> Result<Arc<[Span]>, Error> {
        Ok(self.work_out(&self.calendars[calendar as usize], spans, limits)?.breaks)
    }

    /// Outside the spans, a resource has the capacity of its best shift.
    fn capacity_by_shift(&self, resource: &Resource, pieces: &[Unrolled], spans: &[Span]) -> Vec<(Nanos, i64)> {
        let best = self.calendar_of(resource).map_or(resource.capacity, |shifts| shifts.peak(resource.capacity));
        let mut steps = vec![(Nanos::MIN, best)];
        for (piece, span) in pieces.iter().zip(spans) {
            let (from, to) = (self.clock.nanos(span.0), self.clock.nanos(span.1));
            let changes = piece.changes.iter().take_while(|&&(at, _)| at < to);
            steps.extend(changes.map(|&(at, capacity)| (at.max(from), capacity.unwrap_or(resource.capacity))));
            steps.push((to, best));
        }
        steps
    }

    fn work_out(&self, shifts: &Shifts, spans: &[Span], limits: &Limits) -> Result<Worked, Error> {
        let long: Vec<Span> = merged(shifts.long_closures(&self.clock).collect());
        let mut breaks: Vec<Span> = clipped(&long, (spans[0].0, NEVER)).collect();
        let mut pieces = Vec::with_capacity(spans.len());
        for &span in spans {
            let mut piece = shifts.unroll(&self.clock, span, limits)?;
            breaks.extend(std::mem::take(&mut piece.breaks));
            pieces.push(piece);
        }
        Ok(Worked { breaks: merged(breaks).into(), pieces })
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
        let empty = self.windows.iter().filter(|window| window.capacity == 0).map(|window| window.ticks);
        merged(self.breaks.iter().copied().chain(empty).collect())
    }
}
