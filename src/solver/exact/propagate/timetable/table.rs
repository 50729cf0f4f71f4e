//! One capacity's profile of compulsory parts.

use std::ops::Range;

use super::EntryId;
use crate::solver::support::TypedIndex;

/// A table keeps its profile from call to call, and looks again only at what differs, backtracking included.
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub entries: Range<usize>,
    /// (tick, the capacity from then on); the first is at tick 0.
    pub capacities: Vec<(i32, i64)>,
    /// Cut wherever a compulsory part or a capacity begins or ends. The last is at `i32::MAX`.
    pub segments: Vec<Segment>,
    /// The ticks at which less is free than when the entries were last filtered.
    pub tightened: Range<i32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub from: i32,
    /// How many parts or capacities begin or end here.
    pub edges: u32,
    pub free: i128,
}

impl Table {
    pub fn entries(&self) -> impl ExactSizeIterator<Item = EntryId> + use<> {
        self.entries.clone().map(EntryId::from_index)
    }

    #[inline]
    pub fn segment_at(&self, tick: i32) -> usize {
        self.segments.partition_point(|segment| segment.from <= tick) - 1
    }

    /// Adds a compulsory part, or with a `sign` of -1 removes it.
    pub fn hold(&mut self, span: &Range<i32>, amount: i64, sign: i32) {
        if span.is_empty() {
            return;
        }
        let [first, after] = [span.start, span.end].map(|tick| {
            let mut index = self.segment_at(tick);
            if self.segments[index].from < tick {
                self.segments.insert(index + 1, Segment { from: tick, edges: 0, ..self.segments[index] });
                index += 1;
            }
            self.segments[index].edges = self.segments[index].edges.wrapping_add_signed(sign);
            index
        });
        self.segments[first..after].iter_mut().for_each(|segment| segment.free -= i128::from(i64::from(sign) * amount));
        for index in [after, first] {
            if self.segments[index].edges == 0 {
                self.segments.remove(index);
            }
        }
    }

    pub fn tighten(&mut self, span: Range<i32>) {
        if !span.is_empty() {
            self.tightened = self.tightened.start.min(span.start)..self.tightened.end.max(span.end);
        }
    }
}
