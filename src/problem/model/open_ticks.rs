//! Counts open ticks anywhere in time, and unrolls shifts only where it counts. Every tick before 0 is open.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Model, Span, YEAR_AND_MARGIN_DAYS, clipped, common_period, complement, merged, overlapping};
use crate::problem::instance::{Demand, NEVER, Time};
use crate::problem::{Error, Limits};

/// Shifts are unrolled in blocks of this many days.
const BLOCK_DAYS: i64 = 91;
/// Stepping over a break costs this much less than the entries that the limit on expansion has in mind.
const STEPS_PER_ENTRY: usize = 20;

/// Whose breaks count.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Opening<'a> {
    /// Those of any of these resources.
    Resources(&'a [Demand]),
    /// Those of a calendar, if there is one.
    Calendar(Option<u32>),
}

pub(crate) struct OpenTicks {
    limits: Limits,
    /// By resource, merged.
    own_breaks: FxHashMap<u32, Vec<Span>>,
    /// By calendar and number of the block: its breaks, and the long closures that touch it, uncut.
    blocks: FxHashMap<(u32, i64), Vec<Span>>,
    steps: usize,
}

impl<'a> Opening<'a> {
    fn demands(self) -> &'a [Demand] {
        if let Self::Resources(demands) = self { demands } else { &[] }
    }

    fn calendars(self, model: &Model) -> impl Iterator<Item = u32> {
        let own = if let Self::Calendar(calendar) = self { calendar } else { None };
        self.demands().iter().filter_map(|demand| model.resources[demand.resource as usize].calendar).chain(own)
    }
}

impl OpenTicks {
    pub fn new(limits: &Limits) -> Self {
        Self { limits: *limits, own_breaks: FxHashMap::default(), blocks: FxHashMap::default(), steps: 0 }
    }

    /// The open ticks of a span, or `most` where there are more.
    pub fn within(&mut self, model: &Model, opening: Opening<'_>, span: Span, most: Time) -> Result<Time, Error> {
        let (mut from, mut open) = (span.0, 0);
        while from < span.1 && open < most {
            let (known, breaks) = self.around(model, opening, from)?;
            let until = known.1.min(span.1);
            open += until - from - clipped(&breaks, (from, until)).map(|(from, to)| to - from).sum::<Time>();
            from = until;
        }
        Ok(open.min(most))
    }

    /// The first tick by which so many open ones have passed since `from`. Where they never do, time's endless end.
    pub fn after(
        &mut self,
        model: &Model,
        opening: Opening<'_>,
        mut from: Time,
        mut ticks: Time,
    ) -> Result<Time, Error> {
        if let Opening::Calendar(None) = opening {
            return Ok(from + ticks);
        }
        let (endless, mut last_open) = (model.clock.endless().max(from), from);
        while ticks > 0 {
            let (known, breaks) = self.around(model, opening, from)?;
            for (opens, closes) in complement(&breaks, (from, known.1)) {
                if closes - opens >= ticks {
                    return Ok(opens + ticks);
                }
                (ticks, last_open) = (ticks - (closes - opens), closes);
            }
            from = known.1;
            if from >= endless || last_open < known.0 && from > self.patience(model, opening, last_open) {
                return Ok(endless);
            }
        }
        Ok(from)
    }

    /// The last tick by which at most so many of a calendar's open ticks have passed since `from`; [`NEVER`] for any.
    pub fn last_within(&mut self, model: &Model, calendar: Option<u32>, from: Time, most: Time) -> Result<Time, Error> {
        match calendar {
            _ if most == NEVER => Ok(NEVER),
            None => Ok(from + most),
            Some(_) if most >= model.clock.endless() - from => Ok(NEVER),
            Some(_) => Ok(self.after(model, Opening::Calendar(calendar), from, most + 1)? - 1),
        }
    }

    /// The last tick from which so many open ones pass until `until`.
    pub fn before(
        &mut self,
        model: &Model,
        opening: Opening<'_>,
        mut until: Time,
        mut ticks: Time,
    ) -> Result<Time, Error> {
        while ticks > 0 && until > -NEVER {
            let (known, breaks) = self.around(model, opening, until - 1)?;
            for (opens, closes) in complement(&breaks, (known.0, until)).into_iter().rev() {
                if closes - opens >= ticks {
                    return Ok(closes - ticks);
                }
                ticks -= closes - opens;
            }
            until = known.0;
        }
        Ok(until)
    }

    /// Shifts that do not open between `from` and this tick never will.
    fn patience(&self, model: &Model, opening: Opening<'_>, from: Time) -> Time {
        let calendars = || opening.calendars(model).map(|calendar| &model.calendars[calendar as usize]);
        let own = opening.demands().iter().filter_map(|demand| self.own_breaks.get(&demand.resource)?.last());
        let edges = calendars().map(|shifts| shifts.settles(&model.clock)).chain(own.map(|&(_, opens)| opens));
        let days = YEAR_AND_MARGIN_DAYS + 2 * common_period(calendars().map(|shifts| shifts.cycle.days));
        edges.fold(from, Time::max) + model.clock.days(days)
    }

    /// A span that has this tick, and the merged breaks in it.
    fn around(&mut self, model: &Model, opening: Opening<'_>, tick: Time) -> Result<(Span, Vec<Span>), Error> {
        let (length, endless) = (model.clock.days(BLOCK_DAYS), model.clock.endless());
        let (number, has_shifts) = (tick / length, opening.calendars(model).next().is_some());
        let known = match has_shifts {
            _ if tick < 0 => return Ok(((-NEVER, 0), Vec::new())),
            true if tick >= endless => return Ok(((endless, NEVER), vec![(endless, NEVER)])),
            true => (number * length, ((number + 1) * length).min(endless)),
            false => (0, NEVER),
        };
        let mut breaks = Vec::new();
        for &Demand { resource, .. } in opening.demands() {
            let given = || merged(model.resources[resource as usize].breaks.clone());
            breaks.extend_from_slice(overlapping(self.own_breaks.entry(resource).or_insert_with(given), known));
        }
        for calendar in opening.calendars(model) {
            let block = match self.blocks.entry((calendar, number)) {
                Entry::Occupied(block) => block.into_mut(),
                Entry::Vacant(block) => {
                    let shifts = &model.calendars[calendar as usize];
                    let long = merged(shifts.long_closures(&model.clock).collect());
                    self.steps += STEPS_PER_ENTRY * shifts.size(&model.clock, known);
                    let usual = shifts.unroll(&model.clock, known, &self.limits)?.breaks;
                    block.insert([&usual, overlapping(&long, known)].concat())
                }
            };
            breaks.extend_from_slice(block);
        }
        self.steps += 1 + breaks.len();
        self.limits.admit_expansion(self.steps / STEPS_PER_ENTRY, "breaks that its work must wait out")?;
        // A break that reaches out of the block is known all along.
        let breaks = merged(breaks);
        let from = breaks.first().map_or(known.0, |&(from, _)| from.clamp(0, known.0));
        Ok(((from, breaks.last().map_or(known.1, |&(_, to)| to.max(known.1))), breaks))
    }
}
