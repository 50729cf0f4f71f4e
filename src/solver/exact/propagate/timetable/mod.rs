//! Time-tabling on a capacity, with the pointwise explanations of Schutt, Feydy, Stuckey and Wallace (2011).

mod table;

use std::ops::Range;

use table::{Segment, Table};

use crate::solver::exact::LONGEST;
use crate::solver::exact::domains::{Conflict, Domains, Propagation, Reason};
use crate::solver::exact::literal::{Interval, Literal};

/// A task crosses a blocked segment in steps of its own length, each explained by one tick, unless that takes more
/// steps than this.
const MOST_POINTWISE_STEPS: i64 = 3;

#[derive(Clone, Copy, Debug)]
pub(in crate::solver::exact) struct Entry {
    pub interval: Interval,
    pub amount: i64,
    pub table: u32,
}

/// An entry as its table last saw it.
#[derive(Clone, Debug)]
struct Sight {
    compulsory: Range<i32>,
    /// The earliest start and latest end at which it needed no filtering.
    settled: Option<(i32, i32)>,
}

/// Every capacity's table. Their entries are numbered together, so that one number names an entry in a reason.
#[derive(Clone, Debug, Default)]
pub(in crate::solver::exact) struct Timetables {
    tables: Vec<Table>,
    entries: Vec<Entry>,
    sights: Vec<Sight>,
    covering: Vec<(usize, u32)>,
}

const NO_TICKS: Range<i32> = Range { start: i32::MAX, end: i32::MIN };

/// What a reason says of its entry.
#[derive(Clone, Copy)]
enum Rule {
    Later,
    Earlier,
    Absent,
    Overload,
}

impl Rule {
    fn reason(self, entry: usize, tick: i32) -> Reason {
        Reason::Timetable((entry as u32) << 2 | self as u32, tick)
    }
}

impl Timetables {
    pub fn add(&mut self, uses: impl Iterator<Item = (Interval, i64)>, capacities: Vec<(i32, i64)>) -> usize {
        let (first, table) = (self.entries.len(), self.tables.len() as u32);
        self.entries.extend(uses.map(|(interval, amount)| Entry { interval, amount, table }));
        self.sights.resize(self.entries.len(), Sight { compulsory: NO_TICKS, settled: None });
        let steps = capacities.iter().copied().chain([(i32::MAX, i64::MAX)]);
        let segments = steps.map(|(from, free)| Segment { from, edges: 1, free: free.into() }).collect();
        self.tables.push(Table { entries: first..self.entries.len(), capacities, segments, tightened: NO_TICKS });
        table as usize
    }

    pub fn entries(&self, table: usize) -> &[Entry] {
        &self.entries[self.tables[table].entries.clone()]
    }

    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    pub fn propagate(&mut self, table: usize, domains: &mut Domains, steps: &mut usize) -> Propagation {
        let least_free = self.update_profile(table, domains, steps)?;
        let (entries, tightened) = (self.tables[table].entries.clone(), self.tables[table].tightened.clone());
        *steps += 7 * entries.len();
        for index in entries {
            let Entry { interval, amount, .. } = self.entries[index];
            let window = (domains.min(interval.start), domains.max(interval.end));
            let meets = |from: i32| (from < tightened.end) & (tightened.start < from + interval.length);
            let is_settled =
                (self.sights[index].settled == Some(window)) & !meets(window.0) & !meets(window.1 - interval.length);
            if is_settled {
                continue;
            }
            self.sights[index].settled = None;
            if !domains.is_true(interval.present) {
                self.exclude(index, domains)?;
                continue;
            }
            if i128::from(amount) > least_free && window.0 < domains.max(interval.start) {
                *steps += 40;
                let (events, compulsory) = (domains.trail.len(), self.sights[index].compulsory.clone());
                self.push_later(index, &compulsory, domains)?;
                self.push_earlier(index, &compulsory, domains)?;
                if domains.trail.len() > events {
                    continue;
                }
            }
            self.sights[index].settled = Some(window);
        }
        self.tables[table].tightened = NO_TICKS;
        Ok(())
    }

    /// Returns the least free amount anywhere.
    fn update_profile(&mut self, table: usize, domains: &Domains, steps: &mut usize) -> Result<i128, Conflict> {
        let table = &mut self.tables[table];
        for (Entry { interval, amount, .. }, sight) in
            self.entries[table.entries.clone()].iter().zip(&mut self.sights[table.entries.clone()])
        {
            let (from, until) = (domains.max(interval.start), domains.min(interval.end));
            let part = if (from < until) & domains.is_true(interval.present) { from..until } else { NO_TICKS };
            if part != sight.compulsory {
                *steps += 60;
                let old = std::mem::replace(&mut sight.compulsory, part.clone());
                table.hold(&old, *amount, -1);
                table.hold(&part, *amount, 1);
                table.tighten(part.start..part.end.min(old.start));
                table.tighten(part.start.max(old.end)..part.end);
                sight.settled = None;
            }
        }
        *steps += table.segments.len();
        match table.segments.iter().min_by_key(|segment| segment.free) {
            Some(lowest) if lowest.free < 0 => Err(Conflict {
                literal: Literal::FALSE,
                reason: Rule::Overload.reason(table.entries.start, lowest.from),
            }),
            lowest => Ok(lowest.map_or(0, |segment| segment.free)),
        }
    }

    #[inline]
    fn push_later(&self, index: usize, compulsory: &Range<i32>, domains: &mut Domains) -> Propagation {
        let Entry { interval: Interval { start, length, .. }, amount, table } = self.entries[index];
        let table = &self.tables[table as usize];
        let mut earliest = domains.min(start);
        for pair in table.segments[table.segment_at(earliest)..].windows(2) {
            let (Segment { from, free, .. }, until) = (pair[0], pair[1].from.min(LONGEST + 1));
            if from >= earliest + length {
                break;
            }
            if free < amount.into() && !compulsory.contains(&from) {
                let jumps = i64::from(until - earliest) > MOST_POINTWISE_STEPS * i64::from(length);
                while earliest < until {
                    let tick = (earliest + length).min(until) - 1;
                    earliest = if jumps { until } else { tick + 1 };
                    domains.set(start.at_least(earliest), Rule::Later.reason(index, tick))?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn push_earlier(&self, index: usize, compulsory: &Range<i32>, domains: &mut Domains) -> Propagation {
        let Entry { interval: Interval { end, length, .. }, amount, table } = self.entries[index];
        let table = &self.tables[table as usize];
        let mut latest = domains.max(end);
        for pair in table.segments[..table.segment_at((latest - 1).max(0)) + 2].windows(2).rev() {
            let (Segment { from, free, .. }, until) = (pair[0], pair[1].from);
            if until <= latest - length {
                break;
            }
            if free < amount.into() && !compulsory.contains(&from) {
                let jumps = i64::from(latest - from) > MOST_POINTWISE_STEPS * i64::from(length);
                while latest > from {
                    let tick = (latest - length).max(from);
                    latest = if jumps { from } else { tick };
                    domains.set(end.at_most(latest), Rule::Earlier.reason(index, tick))?;
                }
            }
        }
        Ok(())
    }

    /// Rules out a mode whose compulsory part would not fit.
    fn exclude(&self, index: usize, domains: &mut Domains) -> Propagation {
        let Entry { interval, amount, table } = self.entries[index];
        let table = &self.tables[table as usize];
        let (from, until) = (domains.max(interval.start), domains.min(interval.start) + interval.length);
        if from >= until || domains.is_false(interval.present) {
            return Ok(());
        }
        let mut within = table.segments[table.segment_at(from)..].iter().take_while(|segment| segment.from < until);
        let Some(&Segment { from: tick, .. }) = within.find(|segment| segment.free < amount.into()) else {
            return Ok(());
        };
        domains.set(!interval.present, Rule::Absent.reason(index, tick.max(from)))
    }

    /// Why `literal` followed, before the event at `place`, from the reason `Timetable(code, tick)`.
    pub fn explain(
        &mut self,
        domains: &Domains,
        (code, tick): (u32, i32),
        literal: Literal,
        place: usize,
        into: &mut Vec<Literal>,
    ) -> usize {
        let index = code as usize >> 2;
        let Entry { interval: own, mut amount, table } = self.entries[index];
        let (mut span, mut skipped) = (tick..tick + 1, index);
        match [Rule::Later, Rule::Earlier, Rule::Absent, Rule::Overload][code as usize & 3] {
            Rule::Later => {
                span.end = span.end.max(literal.bound + own.start.offset);
                into.extend([own.start.at_least(tick + 1 - own.length), own.present]);
            }
            Rule::Earlier => {
                span.start = span.start.min(own.end.offset - literal.bound);
                into.extend([own.end.at_most(tick + own.length), own.present]);
            }
            Rule::Absent => into.extend([own.start.at_least(tick + 1 - own.length), own.start.at_most(tick)]),
            Rule::Overload => (amount, skipped) = (0, usize::MAX),
        }
        let Table { entries, capacities, .. } = &self.tables[table as usize];
        let cover = |interval: &Interval| {
            [interval.start.at_most(span.start), interval.end.at_least(span.end), interval.present]
        };
        self.covering.clear();
        for other in entries.clone().filter(|&other| other != skipped) {
            let literals = cover(&self.entries[other].interval);
            if literals.iter().all(|&literal| domains.is_true(literal)) {
                let age = literals.iter().map(|&literal| domains.age(literal)).max().unwrap_or(0);
                if age <= place {
                    self.covering.push((age, other as u32));
                }
            }
        }
        // The oldest tasks make the nogood that jumps back furthest; then drop any that it can do without.
        self.covering.sort_unstable();
        let amount_of = |&(_, other): &(usize, u32)| self.entries[other as usize].amount;
        let mut excess = amount - capacities[capacities.partition_point(|step| step.0 <= tick) - 1].1;
        let mut needed = 0;
        while excess <= 0 {
            excess += amount_of(&self.covering[needed]);
            needed += 1;
        }
        for other in self.covering[..needed].iter().rev() {
            if amount_of(other) < excess {
                excess -= amount_of(other);
            } else {
                into.extend(cover(&self.entries[other.1 as usize].interval));
            }
        }
        3 * entries.len() + 20 * self.covering.len()
    }
}
