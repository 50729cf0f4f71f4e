//! When each resource is open, and with what capacity.

use std::sync::Arc;

use super::weekly::Unrolled;
use super::{Model, Resource, Span, merged};
use crate::problem::instance::Time;
use crate::problem::{Clock, Error, Limits};

#[derive(Clone, Debug)]
pub(crate) struct Availability {
    /// Merged. Resources that have only a calendar share its list.
    pub breaks: Arc<[Span]>,
    /// (tick, the capacity from then on), by strictly rising tick. The first is at the start of the span asked for.
    pub capacity: Vec<(Time, i64)>,
}

impl Availability {
    /// The breaks that overlap a span, uncut.
    pub fn breaks_in(&self, (from, to): Span) -> &[Span] {
        let later = &self.breaks[self.breaks.partition_point(|&(_, opens)| opens <= from)..];
        // Most work meets no break or one, which spares it a second search of the whole list.
        let near = if later.get(1).is_some_and(|&(closes, _)| closes >= to) { &later[..1] } else { later };
        &near[..near.partition_point(|&(closes, _)| closes < to)]
    }
}

impl Model {
    /// One a resource, for the ticks of `within`, which starts at 0 or later.
    pub fn availability(&self, within: Span, limits: &Limits) -> Result<Vec<Availability>, Error> {
        let mut unrolled: Vec<Option<(Unrolled, Arc<[Span]>)>> = vec![None; self.calendars.len()];
        let mut size = 0;
        let mut all = Vec::with_capacity(self.resources.len());
        for resource in &self.resources {
            let mut shifts = None;
            if let Some(calendar) = resource.calendar.map(|calendar| calendar as usize) {
                if unrolled[calendar].is_none() {
                    let weeks = self.calendars[calendar].unroll(&self.clock, within, limits)?;
                    size += self.calendars[calendar].size(&self.clock, within);
                    let shared = weeks.breaks.as_slice().into();
                    unrolled[calendar] = Some((weeks, shared));
                }
                shifts = unrolled[calendar].as_ref();
            }
            let breaks = match shifts {
                Some((_, shared)) if resource.breaks.is_empty() => Arc::clone(shared),
                _ => {
                    let own = resource.breaks.iter().map(|&(from, to)| (from.max(within.0), to.min(within.1)));
                    let weekly = shifts.iter().flat_map(|(weeks, _)| &weeks.breaks).copied();
                    let breaks = merged(own.chain(weekly).collect());
                    size += breaks.len();
                    breaks.into()
                }
            };
            let by_shift = capacity_by_shift(resource, shifts.map(|(weeks, _)| weeks), &self.clock);
            let capacity = with_windows(&by_shift, resource, within);
            size += capacity.len().max(by_shift.len() / 2);
            limits.admit_expansion(size, "breaks and changes of capacity")?;
            all.push(Availability { breaks, capacity });
        }
        Ok(all)
    }
}

/// A tick in which the capacity changes gets the lower one.
fn capacity_by_shift(resource: &Resource, shifts: Option<&Unrolled>, clock: &Clock) -> Vec<(Time, i64)> {
    let changes = shifts.map_or(&[][..], |weeks| &weeks.changes);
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
