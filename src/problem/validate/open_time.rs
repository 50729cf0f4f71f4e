//! Looks for a span in which all of a mode's resources are open, and unrolls shifts only where it looks.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::problem::instance::Time;
use crate::problem::model::{Model, Span, YEAR_AND_MARGIN_DAYS, common_period, merged, overlapping};
use crate::problem::{Error, Limits};

/// Shifts are unrolled in blocks of this many days.
const BLOCK_DAYS: i64 = 91;
/// Stepping over a break costs this much less than the entries that the limit on expansion has in mind.
const STEPS_PER_ENTRY: usize = 20;

pub(super) struct OpenTime {
    limits: Limits,
    /// By resource: its breaks and its windows without capacity.
    outages: Vec<Vec<Span>>,
    /// By calendar.
    exceptions: Vec<Exceptions>,
    /// By calendar and number of the block: its breaks.
    blocks: FxHashMap<(u32, i64), Vec<Span>>,
    endless: Time,
    size: usize,
    steps: usize,
}

struct Exceptions {
    long_closures: Vec<Span>,
    settles: Time,
}

impl OpenTime {
    pub fn new(model: &Model, limits: Limits) -> Self {
        let exceptions = model.calendars.iter().map(|shifts| Exceptions {
            long_closures: merged(shifts.long_closures(&model.clock).collect()),
            settles: shifts.settles(&model.clock),
        });
        Self {
            limits,
            outages: model.resources.iter().map(|resource| resource.outages()).collect(),
            exceptions: exceptions.collect(),
            blocks: FxHashMap::default(),
            endless: model.clock.endless(),
            size: 0,
            steps: 0,
        }
    }

    /// Whether `length` ticks that are open in every way begin at one of these ticks, the last included.
    pub fn fits_between(&mut self, model: &Model, mode: u32, length: Time, starts: Span) -> Result<bool, Error> {
        self.fits(model, mode, length, starts, true)
    }

    /// Whether the shifts alone ever leave `length` ticks, from `from` on.
    pub fn fits_its_shifts(&mut self, model: &Model, mode: u32, length: Time, from: Time) -> Result<bool, Error> {
        let calendars = model.resources_of(mode).filter_map(|resource| resource.calendar);
        let settles = calendars.map(|calendar| self.exceptions[calendar as usize].settles).fold(from, Time::max);
        let cycles = model.resources_of(mode).filter_map(|resource| model.calendar_of(resource));
        let days = YEAR_AND_MARGIN_DAYS + 2 * common_period(cycles.map(|shifts| shifts.cycle.days));
        self.fits(model, mode, length, (from, settles + model.clock.days(days)), false)
    }

    fn fits(
        &mut self,
        model: &Model,
        mode: u32,
        length: Time,
        starts: Span,
        with_outages: bool,
    ) -> Result<bool, Error> {
        let (mut start, last) = starts;
        loop {
            let tried = start;
            for demand in model.demands_of(mode) {
                let resource = demand.resource as usize;
                if with_outages {
                    let met = overlapping(&self.outages[resource], (start, start + length));
                    start = met.last().map_or(start, |&(_, opens)| opens);
                }
                if let Some(calendar) = model.resources[resource].calendar.filter(|_| start <= last) {
                    start = self.end_of_break(model, calendar, (start, start + length))?.unwrap_or(start);
                }
                if start > last || start > tried && start >= self.endless {
                    return Ok(false);
                }
            }
            if start == tried {
                return Ok(true);
            }
            self.steps += 1;
            self.limits.admit_expansion(self.steps / STEPS_PER_ENTRY, "breaks that its work must wait out")?;
        }
    }

    /// Where a break of the calendar overlaps the span: a tick up to which it lasts.
    fn end_of_break(&mut self, model: &Model, calendar: u32, span: Span) -> Result<Option<Time>, Error> {
        if let Some(&(_, opens)) = overlapping(&self.exceptions[calendar as usize].long_closures, span).last() {
            return Ok(Some(opens));
        }
        let (shifts, ticks) = (&model.calendars[calendar as usize], model.clock.days(BLOCK_DAYS));
        for number in span.0 / ticks..=(span.1 - 1) / ticks {
            let breaks = match self.blocks.entry((calendar, number)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(unknown) => {
                    let block = (number * ticks, (number + 1) * ticks);
                    self.size += shifts.size(&model.clock, block);
                    self.limits.admit_expansion(self.size, "shifts over the time that its schedule may take")?;
                    unknown.insert(shifts.unroll(&model.clock, block, &self.limits)?.breaks)
                }
            };
            if let Some(&(_, opens)) = overlapping(breaks, span).last() {
                return Ok(Some(opens));
            }
        }
        Ok(None)
    }
}
