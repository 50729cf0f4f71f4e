//! What shifts offer week after week, closures aside.
//!
//! A plant with a calendar for each machine and person has thousands of combinations of them, but they differ mostly
//! in their days off. So calendars with the same shifts count as one pattern.

use std::collections::HashMap;

use crate::problem::instance::{NEVER, Time};
use crate::problem::model::{Model, Span, Weekly, YEAR_AND_MARGIN_DAYS, clipped, complement, merged};
use crate::problem::{Clock, Error, Limits};

/// A sample this long holds whole every open span that comes weekly.
const SAMPLE_DAYS: i64 = 15;

/// The time in which several patterns are all open, away from clock changes.
#[derive(Clone, Copy)]
pub(super) struct Week {
    /// Elapsed time over open time.
    pub stretch: f64,
    /// The longest span that comes in summer and in winter.
    pub longest: Time,
}

struct Pattern {
    weekly: Weekly,
    /// Within the samples.
    breaks: Vec<Span>,
    is_rounded: bool,
}

pub(super) struct Patterns {
    limits: Limits,
    /// The first and the last tick at which some operation is first allowed.
    releases: Span,
    /// Spans without a clock change, one for each offset that the zone has in a year.
    samples: Vec<Span>,
    patterns: Vec<Pattern>,
    /// By calendar; meaningless for one that no resource names.
    pattern_of: Vec<u32>,
    weeks: HashMap<Vec<u32>, Week>,
    /// The last answer, which in most plants is the next one too.
    last: Option<(Vec<u32>, Week)>,
    longest: HashMap<Vec<u32>, Time>,
    /// By pattern: its breaks in the years from the first and from the last release.
    years: HashMap<u32, Vec<Span>>,
    wanted: Vec<u32>,
    size: usize,
}

impl Patterns {
    pub fn new(model: &Model, releases: Span, limits: Limits) -> Result<Self, Error> {
        let mut all = Self {
            limits,
            releases,
            samples: samples(&model.clock, releases.0),
            patterns: Vec::new(),
            pattern_of: vec![0; model.calendars.len()],
            weeks: HashMap::new(),
            last: None,
            longest: HashMap::new(),
            years: HashMap::new(),
            wanted: Vec::new(),
            size: 0,
        };
        let mut by_shifts = HashMap::new();
        for calendar in model.used_calendars() {
            let (weekly, next) = (&model.calendars[calendar as usize], all.patterns.len() as u32);
            all.pattern_of[calendar as usize] = *by_shifts.entry(&weekly.shifts).or_insert(next);
            if by_shifts.len() > all.patterns.len() {
                let pattern = unrolled(weekly.bare(), &model.clock, &all.samples, &limits)?;
                all.patterns.push(pattern);
            }
        }
        Ok(all)
    }

    /// Whether some open span of the calendar shrank to whole ticks.
    pub fn is_rounded(&self, model: &Model, calendar: u32) -> Result<bool, Error> {
        let (weekly, clock) = (&model.calendars[calendar as usize], &model.clock);
        let mut is_rounded = self.patterns[self.pattern_of[calendar as usize] as usize].is_rounded;
        let matters = self.releases.0..clock.endless();
        for edge in weekly.closed_spans.iter().flat_map(|&(from, to)| [from, to]) {
            let tick = clock.floor(edge);
            if !is_rounded && tick != clock.ceil(edge) && matters.contains(&tick) {
                is_rounded = weekly.unroll(clock, (tick, tick + 1), &self.limits)?.rounded;
            }
        }
        Ok(is_rounded)
    }

    pub fn ordinary_week(&mut self, model: &Model, mode: u32) -> Result<Week, Error> {
        self.want(model, mode);
        if let Some((_, week)) = self.last.as_ref().filter(|(patterns, _)| patterns.iter().eq(&self.wanted)) {
            return Ok(*week);
        }
        let week = match self.weeks.get(&self.wanted) {
            Some(&known) => known,
            None => {
                let breaks = self.wanted.iter().flat_map(|&pattern| &self.patterns[pattern as usize].breaks);
                let breaks = self.counted(breaks.copied().collect())?;
                let week = measure(&breaks, &self.samples, &model.clock);
                self.weeks.insert(self.wanted.clone(), week);
                week
            }
        };
        self.last = Some((self.wanted.clone(), week));
        Ok(week)
    }

    /// The longest span of a whole year, with its clock changes.
    pub fn longest_ever(&mut self, model: &Model, mode: u32) -> Result<Time, Error> {
        self.want(model, mode);
        if let Some(&known) = self.longest.get(&self.wanted) {
            return Ok(known);
        }
        let year = |from: Time| (from, from + model.clock.days(YEAR_AND_MARGIN_DAYS));
        let years = merged(vec![year(self.releases.0), year(self.releases.1)]);
        let mut breaks = Vec::new();
        for &pattern in &self.wanted {
            if !self.years.contains_key(&pattern) {
                let weekly = self.patterns[pattern as usize].weekly.clone();
                self.years.insert(pattern, unrolled(weekly, &model.clock, &years, &self.limits)?.breaks);
            }
            breaks.extend(&self.years[&pattern]);
        }
        let breaks = self.counted(breaks)?;
        let longest = years.iter().map(|&year| longest_span(&breaks, year)).max().unwrap_or(0);
        self.longest.insert(self.wanted.clone(), longest);
        Ok(longest)
    }

    fn want(&mut self, model: &Model, mode: u32) {
        let calendars = model.resources_of(mode).filter_map(|resource| resource.calendar);
        self.wanted.clear();
        self.wanted.extend(calendars.map(|calendar| self.pattern_of[calendar as usize]));
        self.wanted.sort_unstable();
        self.wanted.dedup();
    }

    /// The union of the breaks, which count against the limit.
    fn counted(&mut self, breaks: Vec<Span>) -> Result<Vec<Span>, Error> {
        self.size += breaks.len();
        self.limits.admit_expansion(self.size, "breaks in the combinations of its calendars")?;
        Ok(merged(breaks))
    }
}

fn unrolled(weekly: Weekly, clock: &Clock, spans: &[Span], limits: &Limits) -> Result<Pattern, Error> {
    let mut pattern = Pattern { weekly, breaks: Vec::new(), is_rounded: false };
    for &span in spans {
        let piece = pattern.weekly.unroll(clock, span, limits)?;
        pattern.breaks.extend(piece.breaks);
        pattern.is_rounded |= piece.rounded;
    }
    Ok(pattern)
}

/// Shifts may round to other ticks after a clock change, so both sides of one are sampled.
fn samples(clock: &Clock, mut from: Time) -> Vec<Span> {
    let (margin, length) = (clock.days(2), clock.days(SAMPLE_DAYS));
    let mut samples = Vec::new();
    while samples.len() < 2 {
        let (sample, change) = ((from + margin, from + margin + length), clock.next_change(from));
        if change.is_none_or(|change| change >= sample.1 + margin) {
            samples.push(sample);
        }
        let Some(change) = change.filter(|&change| change < clock.endless()) else { break };
        from = change;
    }
    samples
}

fn measure(breaks: &[Span], samples: &[Span], clock: &Clock) -> Week {
    let week = clock.days(7);
    let open =
        |&(from, _): &Span| week - clipped(breaks, (from, from + week)).map(|(from, to)| to - from).sum::<Time>();
    // Shifts that are open in one season only offer a third of their time, and those in neither a tick a year.
    let seasons = if samples.iter().any(|sample| open(sample) == 0) { 3.0 } else { 1.0 };
    let least_open = samples.iter().map(open).filter(|&open| open > 0).min();
    Week {
        stretch: least_open.map_or(clock.days(YEAR_AND_MARGIN_DAYS) as f64, |open| seasons * week as f64 / open as f64),
        longest: samples.iter().map(|&sample| longest_span(breaks, sample)).min().unwrap_or(0),
    }
}

/// [`NEVER`] where there is no break.
fn longest_span(breaks: &[Span], within: Span) -> Time {
    let length = |span: Span| if span == within { NEVER } else { span.1 - span.0 };
    complement(breaks, within).into_iter().map(length).max().unwrap_or(0)
}
