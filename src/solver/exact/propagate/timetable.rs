//! Time-tabling on a capacity, with the pointwise explanations of Schutt, Feydy, Stuckey and Wallace (2011).

use std::ops::Range;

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

#[derive(Clone, Debug)]
struct Table {
    entries: Range<usize>,
    /// (tick, the capacity from then on); the first is at tick 0.
    capacities: Vec<(i32, i64)>,
}

/// Every capacity's table. Their entries are numbered together, so that one number names an entry in a reason.
#[derive(Clone, Debug, Default)]
pub(in crate::solver::exact) struct Timetables {
    tables: Vec<Table>,
    entries: Vec<Entry>,
    /// The tick in the high half; below it whether something is taken, then the index into `amounts`.
    changes: Vec<u64>,
    amounts: Vec<i64>,
    /// (tick, the free amount from then on), cut wherever a compulsory part or the capacity changes.
    segments: Vec<(i32, i64)>,
    covering: Vec<(usize, u32)>,
}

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
        self.tables.push(Table { entries: first..self.entries.len(), capacities });
        table as usize
    }

    pub fn entries(&self, table: usize) -> &[Entry] {
        &self.entries[self.tables[table].entries.clone()]
    }

    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    pub fn propagate(&mut self, table: usize, domains: &mut Domains, steps: &mut usize) -> Propagation {
        let least_free = self.build_profile(table, domains)?;
        let entries = self.tables[table].entries.clone();
        *steps += 6 * entries.len() + 12 * self.changes.len();
        for index in entries {
            let Entry { interval, amount, .. } = self.entries[index];
            if amount <= least_free {
                continue;
            }
            if !domains.is_true(interval.present) {
                self.exclude(index, domains)?;
            } else if domains.min(interval.start) < domains.max(interval.start) {
                *steps += 20;
                let compulsory = domains.max(interval.start)..domains.min(interval.end);
                self.push_later(index, &compulsory, domains)?;
                self.push_earlier(index, &compulsory, domains)?;
            }
        }
        Ok(())
    }

    /// Returns the least free amount anywhere.
    fn build_profile(&mut self, table: usize, domains: &Domains) -> Result<i64, Conflict> {
        let Table { entries, capacities } = &self.tables[table];
        self.changes.clear();
        self.amounts.clear();
        let mut change = |tick: i32, taken: i64| {
            self.changes.push((tick as u64) << 32 | u64::from(taken > 0) << 31 | self.amounts.len() as u64);
            self.amounts.push(taken);
        };
        for Entry { interval, amount, .. } in &self.entries[entries.clone()] {
            let (from, until) = (domains.max(interval.start), domains.min(interval.end));
            if from < until && domains.is_true(interval.present) {
                change(from, *amount);
                change(until, -amount);
            }
        }
        capacities.windows(2).for_each(|pair| change(pair[1].0, pair[0].1 - pair[1].1));
        self.changes.sort_unstable();
        let (mut from, mut free) = (0, capacities[0].1);
        let mut least_free = free;
        self.segments.clear();
        for &change in &self.changes {
            let tick = (change >> 32) as i32;
            if tick != from {
                self.segments.push((from, free));
                from = tick;
            }
            free -= self.amounts[(change & 0x7fff_ffff) as usize];
            least_free = least_free.min(free);
            if free < 0 {
                return Err(Conflict { literal: Literal::FALSE, reason: Rule::Overload.reason(entries.start, tick) });
            }
        }
        self.segments.extend([(from, free), (i32::MAX, free)]);
        Ok(least_free)
    }

    #[inline]
    fn segment_at(&self, tick: i32) -> usize {
        self.segments.partition_point(|segment| segment.0 <= tick) - 1
    }

    #[inline]
    fn push_later(&self, index: usize, compulsory: &Range<i32>, domains: &mut Domains) -> Propagation {
        let Entry { interval: Interval { start, length, .. }, amount, .. } = self.entries[index];
        let mut earliest = domains.min(start);
        for pair in self.segments[self.segment_at(earliest)..].windows(2) {
            let ((from, free), until) = (pair[0], pair[1].0.min(crate::solver::exact::LONGEST + 1));
            if from >= earliest + length {
                break;
            }
            if free < amount && !compulsory.contains(&from) {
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
        let Entry { interval: Interval { end, length, .. }, amount, .. } = self.entries[index];
        let mut latest = domains.max(end);
        for pair in self.segments[..self.segment_at((latest - 1).max(0)) + 2].windows(2).rev() {
            let ((from, free), until) = (pair[0], pair[1].0);
            if until <= latest - length {
                break;
            }
            if free < amount && !compulsory.contains(&from) {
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
        let Entry { interval, amount, .. } = self.entries[index];
        let (from, until) = (domains.max(interval.start), domains.min(interval.start) + interval.length);
        if from >= until || domains.is_false(interval.present) {
            return Ok(());
        }
        let mut within = self.segments[self.segment_at(from)..].iter().take_while(|segment| segment.0 < until);
        let Some(&(tick, _)) = within.find(|segment| segment.1 < amount) else { return Ok(()) };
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
        let Table { entries, capacities } = &self.tables[table as usize];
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
