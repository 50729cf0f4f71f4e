//! When several calendars are all open.

use std::collections::HashMap;

use crate::problem::instance::{NEVER, Time};
use crate::problem::model::{Span, complement, merged};
use crate::problem::{Error, Limits};

const WEEKS_A_YEAR: i64 = 52;
/// Clock changes disturb at most this many weeks of a year.
const ODD_WEEKS: usize = 4;

pub(super) struct OpenTogether {
    spans: Vec<Span>,
    /// The length of the longest span from each one on.
    longest_from: Vec<Time>,
    /// Elapsed time over open time, once the closures are past.
    pub stretch: f64,
    /// The length of the longest span that comes week after week, once the closures are past.
    pub usual: Time,
}

impl OpenTogether {
    fn new(breaks: Vec<Span>, within: Span, week: Time) -> Self {
        let mut spans = complement(&merged(breaks), within);
        let year = WEEKS_A_YEAR * week;
        let last_year = within.1 - year;
        let open: Time = spans.iter().map(|&(from, to)| (to - from.max(last_year)).max(0)).sum();
        let mut weekly = [0; WEEKS_A_YEAR as usize];
        for &(from, to) in spans.iter().filter(|&&(from, _)| from >= last_year) {
            let longest = &mut weekly[((from - last_year) / week) as usize];
            *longest = (to - from).max(*longest);
        }
        weekly.sort_unstable();
        let mut usual = weekly[ODD_WEEKS];
        if let Some(last) = spans.last_mut().filter(|_| open == year) {
            (last.1, usual) = (NEVER, NEVER);
        }
        let mut longest_from: Vec<Time> = spans.iter().map(|(from, to)| to - from).collect();
        for index in (1..spans.len()).rev() {
            longest_from[index - 1] = longest_from[index - 1].max(longest_from[index]);
        }
        Self { spans, longest_from, stretch: if open > 0 { year as f64 / open as f64 } else { 1.0 }, usual }
    }

    /// The longest span from `from` on, and whether one of `length` begins by `soon`.
    pub fn search(&self, from: Time, length: Time, soon: Time) -> (Time, bool) {
        let next = self.spans.partition_point(|&(_, to)| to <= from);
        let room = |&(opens, closes): &Span| closes - opens.max(from);
        let longest = self.spans.get(next).map_or(0, room).max(self.longest_from.get(next + 1).copied().unwrap_or(0));
        let mut near = self.spans[next..].iter().take_while(|&&(opens, _)| opens <= soon);
        (longest, longest >= length && near.any(|span| room(span) >= length))
    }
}

/// Works out each set of calendars once.
pub(super) struct Combinations {
    /// One list a calendar.
    breaks: Vec<Vec<Span>>,
    within: Span,
    week: Time,
    known: Vec<(Vec<u32>, OpenTogether)>,
    indices: HashMap<Vec<u32>, usize>,
    /// The last answer, which in most plants is the next one too.
    last: usize,
    wanted: Vec<u32>,
    size: usize,
}

impl Combinations {
    /// `within` ends with a year that has no closures, and `week` is in ticks.
    pub fn new(breaks: Vec<Vec<Span>>, within: Span, week: Time) -> Self {
        Self { breaks, within, week, known: Vec::new(), indices: HashMap::new(), last: 0, wanted: Vec::new(), size: 0 }
    }

    pub fn of(&mut self, calendars: impl Iterator<Item = u32>, limits: &Limits) -> Result<&OpenTogether, Error> {
        self.wanted.clear();
        self.wanted.extend(calendars);
        self.wanted.sort_unstable();
        self.wanted.dedup();
        if self.known.get(self.last).is_none_or(|(calendars, _)| !calendars.iter().eq(&self.wanted)) {
            self.last = match self.indices.get(&self.wanted) {
                Some(&index) => index,
                None => self.add_wanted(limits)?,
            };
        }
        Ok(&self.known[self.last].1)
    }

    fn add_wanted(&mut self, limits: &Limits) -> Result<usize, Error> {
        let all: Vec<Span> =
            self.wanted.iter().flat_map(|&calendar| &self.breaks[calendar as usize]).copied().collect();
        self.size += all.len();
        limits.admit_expansion(self.size, "breaks in the combinations of its calendars")?;
        self.indices.insert(self.wanted.clone(), self.known.len());
        self.known.push((self.wanted.clone(), OpenTogether::new(all, self.within, self.week)));
        Ok(self.known.len() - 1)
    }
}
