//! What shifts offer cycle after cycle, exceptions aside.
//!
//! A plant with a calendar for each machine and person has thousands of combinations of them, but they differ mostly
//! in their days off. So calendars with the same shifts count as one pattern.

use std::collections::BTreeSet;
use std::collections::hash_map::{Entry, HashMap};

use crate::problem::instance::{NEVER, Time};
use crate::problem::model::{Model, Shifts, Span, YEAR_AND_MARGIN_DAYS, clipped, common_period, complement, merged};
use crate::problem::{Clock, Error, Limits};

/// The time in which several patterns are all open, away from clock changes.
#[derive(Clone, Copy)]
pub(super) struct Usual {
    /// Elapsed time over open time; `None` where they are never open.
    pub stretch: Option<f64>,
    /// The longest span that comes in summer and in winter.
    pub longest: Time,
}

pub(super) struct Patterns {
    limits: Limits,
    /// The first and the last tick at which some operation is first allowed.
    releases: Span,
    /// The clock as it is before and after a change, but for good. Shifts may round to other ticks on each.
    seasons: Vec<Clock>,
    /// Each with whether its spans shrink to whole ticks.
    patterns: Vec<(Shifts, bool)>,
    /// By calendar; meaningless for one that no resource names.
    pattern_of: Vec<u32>,
    usual: HashMap<Vec<u32>, Usual>,
    /// The last answer, which in most plants is the next one too.
    last: Option<(Vec<u32>, Usual)>,
    longest: HashMap<Vec<u32>, Time>,
    /// By pattern, season if any, and span.
    breaks: HashMap<(u32, Option<usize>, Span), Vec<Span>>,
    wanted: Vec<u32>,
    size: usize,
}

impl Patterns {
    pub fn new(model: &Model, releases: Span, limits: Limits) -> Result<Self, Error> {
        let clock = &model.clock;
        let seasons = [Some(releases.0), clock.next_change(releases.0)].into_iter().flatten();
        let mut all = Self {
            limits,
            releases,
            seasons: seasons.map(|tick| clock.frozen_at(tick)).collect(),
            patterns: Vec::new(),
            pattern_of: vec![0; model.calendars.len()],
            usual: HashMap::new(),
            last: None,
            longest: HashMap::new(),
            breaks: HashMap::new(),
            wanted: Vec::new(),
            size: 0,
        };
        let mut known = HashMap::new();
        for calendar in model.used_calendars() {
            let (shifts, next) = (&model.calendars[calendar as usize], all.patterns.len() as u32);
            all.pattern_of[calendar as usize] = *known.entry(&shifts.cycle).or_insert(next);
            if known.len() > all.patterns.len() {
                let (bare, mut is_rounded) = (shifts.bare(), false);
                for season in &all.seasons {
                    is_rounded |= bare.unroll(season, all.sample(clock, bare.cycle.days), &limits)?.rounded;
                }
                all.patterns.push((bare, is_rounded));
            }
        }
        Ok(all)
    }

    /// Whether some open span of the calendar shrank to whole ticks.
    pub fn is_rounded(&self, model: &Model, calendar: u32) -> Result<bool, Error> {
        let (shifts, clock) = (&model.calendars[calendar as usize], &model.clock);
        let mut is_rounded = self.patterns[self.pattern_of[calendar as usize] as usize].1;
        let matters = self.releases.0..clock.endless();
        let exceptions = shifts.closed_spans.iter().chain(shifts.open_spans.iter().map(|(span, _)| span));
        for edge in exceptions.flat_map(|&(from, to)| [from, to]) {
            let tick = clock.floor(edge);
            if !is_rounded && tick != clock.ceil(edge) && matters.contains(&tick) {
                is_rounded = shifts.unroll(clock, (tick, tick + 1), &self.limits)?.rounded;
            }
        }
        Ok(is_rounded)
    }

    pub fn usual(&mut self, model: &Model, mode: u32) -> Result<Usual, Error> {
        self.want(model, mode);
        self.usual_of_wanted(model)
    }

    /// The largest ratio of elapsed to open time for a setter's work, or for a wait in working time.
    pub fn stretch_besides_work(&mut self, model: &Model) -> Result<f64, Error> {
        let staffed = model.resources.iter().filter(|machine| !machine.setup_demands.is_empty()).map(|machine| {
            let setters = machine.setup_demands.iter().map(|demand| &model.resources[demand.resource as usize]);
            setters.chain([machine]).filter_map(|resource| resource.calendar).collect()
        });
        let waits: BTreeSet<u32> = model.lag_calendars().collect();
        let mut longest = 0.0_f64;
        for calendars in staffed.chain(waits.into_iter().map(|calendar| vec![calendar])) {
            self.want_calendars(calendars.into_iter());
            // Where the shifts never meet, only their exceptions are of use, and those end.
            longest = longest.max(self.usual_of_wanted(model)?.stretch.unwrap_or(1.0));
        }
        Ok(longest)
    }

    fn usual_of_wanted(&mut self, model: &Model) -> Result<Usual, Error> {
        if let Some((_, usual)) = self.last.as_ref().filter(|(patterns, _)| patterns.iter().eq(&self.wanted)) {
            return Ok(*usual);
        }
        let usual = match self.usual.get(&self.wanted) {
            Some(&known) => known,
            None => self.measure(&model.clock)?,
        };
        self.last = Some((self.wanted.clone(), usual));
        Ok(usual)
    }

    /// The longest span of a whole year, with its clock changes.
    pub fn longest_ever(&mut self, model: &Model, mode: u32) -> Result<Time, Error> {
        self.want(model, mode);
        if let Some(&known) = self.longest.get(&self.wanted) {
            return Ok(known);
        }
        let length = model.clock.days(YEAR_AND_MARGIN_DAYS + 2 * self.period());
        let mut longest = 0;
        for year in merged([self.releases.0, self.releases.1].map(|from| (from, from + length)).into()) {
            longest = longest.max(longest_span(&self.wanted_breaks(&model.clock, None, year)?, year));
        }
        self.longest.insert(self.wanted.clone(), longest);
        Ok(longest)
    }

    fn want(&mut self, model: &Model, mode: u32) {
        self.want_calendars(model.resources_of(mode).filter_map(|resource| resource.calendar));
    }

    fn want_calendars(&mut self, calendars: impl Iterator<Item = u32>) {
        self.wanted.clear();
        self.wanted.extend(calendars.map(|calendar| self.pattern_of[calendar as usize]));
        self.wanted.sort_unstable();
        self.wanted.dedup();
    }

    /// In days, of the wanted patterns together.
    fn period(&self) -> i64 {
        common_period(self.wanted.iter().map(|&pattern| self.patterns[pattern as usize].0.cycle.days))
    }

    /// Two periods hold each open span whole.
    fn sample(&self, clock: &Clock, period: i64) -> Span {
        (self.releases.0, self.releases.0 + clock.days(2 * period + 1))
    }

    fn measure(&mut self, clock: &Clock) -> Result<Usual, Error> {
        let (period, sample) = (clock.days(self.period()), self.sample(clock, self.period()));
        let (mut longest, mut open) = (NEVER, Vec::new());
        for season in 0..self.seasons.len() {
            let breaks = self.wanted_breaks(clock, Some(season), sample)?;
            longest = longest.min(longest_span(&breaks, sample));
            open.push(
                period - clipped(&breaks, (sample.0, sample.0 + period)).map(|(from, to)| to - from).sum::<Time>(),
            );
        }
        // A season lasts at least a third of the year.
        let seasons = if open.contains(&0) { 3.0 } else { 1.0 };
        let least_open = open.into_iter().filter(|&open| open > 0).min();
        let usual = Usual { stretch: least_open.map(|open| seasons * period as f64 / open as f64), longest };
        self.usual.insert(self.wanted.clone(), usual);
        Ok(usual)
    }

    /// The union of the wanted patterns' breaks, which count against the limit.
    fn wanted_breaks(&mut self, clock: &Clock, season: Option<usize>, span: Span) -> Result<Vec<Span>, Error> {
        let clock = season.map_or(clock, |season| &self.seasons[season]);
        let mut all = Vec::new();
        for &pattern in &self.wanted {
            let breaks = match self.breaks.entry((pattern, season, span)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(unknown) => {
                    unknown.insert(self.patterns[pattern as usize].0.unroll(clock, span, &self.limits)?.breaks)
                }
            };
            self.size += breaks.len();
            self.limits.admit_expansion(self.size, "breaks in the combinations of its calendars")?;
            all.extend_from_slice(breaks);
        }
        Ok(merged(all))
    }
}

/// [`NEVER`] where there is no break.
fn longest_span(breaks: &[Span], within: Span) -> Time {
    let length = |span: Span| if span == within { NEVER } else { span.1 - span.0 };
    complement(breaks, within).into_iter().map(length).max().unwrap_or(0)
}
