//! The longest path from each event to each of those that follow it within a band, 32 targets at a time.
//!
//! Lengths have 15 bits. Longer ones count in a coarser unit and are rounded up, so that only a length of 0 reads as 0.

use super::paths::{EventId, Paths};
use super::sequences::Sequences;
use crate::problem::instance::{NEVER, Time};
use crate::solver::support::vector::vectorised;

const BLOCK: usize = 32;
/// A megabyte. A larger table waits for memory.
const CACHED_BLOCKS: usize = 1 << 14;
/// 64 megabytes.
const MOST_BLOCKS: usize = 1 << 20;
/// It stays negative under the lengths of any path.
const NO_PATH: i16 = i16::MIN;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block([i16; BLOCK]);

#[derive(Default)]
pub(super) struct Distances {
    /// `width` for each event, from the block that has the event itself.
    blocks: Vec<Block>,
    width: usize,
    /// A unit is 2 to this power of ticks.
    coarseness: u32,
}

impl Distances {
    /// Keeps `band` targets for each event, where memory allows. Returns its work.
    pub fn update(&mut self, sequences: &Sequences, paths: &Paths, band: usize) -> usize {
        let count = paths.event_count as usize;
        self.width = (band.div_ceil(BLOCK) + 1).min(MOST_BLOCKS / count.max(1)).min(count.div_ceil(BLOCK));
        if self.blocks.len() < count * self.width {
            self.blocks.resize(count * self.width, Block([NO_PATH; BLOCK]));
        }
        // Rounding adds at most 1 for each event on a path.
        let room = (i16::MAX as usize).saturating_sub(self.width * BLOCK).max(1) as Time;
        let heads = paths.sorted.iter().map(|&step| paths.heads[step]);
        let (first, last) = heads.fold((NEVER, 0), |(first, last), head| (head.min(first), head.max(last)));
        self.coarseness = Time::BITS - ((last - first).max(0) / room).leading_zeros();
        let blocks = vectorised(
            #[inline(always)]
            || self.fill(sequences, paths),
        );
        blocks * if count * self.width > CACHED_BLOCKS { 5 } else { 1 }
    }

    #[inline(always)]
    fn fill(&mut self, sequences: &Sequences, paths: &Paths) -> usize {
        let (width, end) = (self.width, (paths.event_count as usize).div_ceil(BLOCK));
        let (mut begun, mut work) = (usize::MAX, 0);
        for &step in paths.sorted.iter().rev() {
            let event = paths.events[step].0 as usize;
            let (own, later) = self.blocks[event * width..].split_at_mut(width);
            let own = &mut own[..width.min(end - event / BLOCK)];
            if std::mem::replace(&mut begun, event) != event {
                own.fill(Block([NO_PATH; BLOCK]));
                own[0] = ITSELF[event % BLOCK];
            }
            for arc in sequences.places[step].arcs() {
                let target = paths.events[arc.to].0 as usize;
                let skipped = target / BLOCK - event / BLOCK;
                if target == event || skipped >= own.len() {
                    continue;
                }
                let length = ((arc.length + (1 << self.coarseness) - 1) >> self.coarseness).min(i16::MAX.into()) as i16;
                work += own.len() - skipped;
                for (own, next) in own[skipped..].iter_mut().zip(&later[(target - event - 1) * width..]) {
                    let mut longest = own.0;
                    for (longest, next) in longest.iter_mut().zip(next.0) {
                        *longest = next.saturating_add(length).max(*longest);
                    }
                    own.0 = longest;
                }
            }
        }
        work
    }

    /// Negative where there is no path, or none within the band.
    #[inline]
    pub fn between(&self, from: EventId, to: EventId) -> Time {
        let (from, to) = (from.0 as usize, to.0 as usize);
        let block = (to / BLOCK).wrapping_sub(from / BLOCK);
        if block >= self.width {
            return -1;
        }
        Time::from(self.blocks[from * self.width + block].0[to % BLOCK]) << self.coarseness
    }
}

/// The first block of an event from which no arc leaves.
static ITSELF: [Block; BLOCK] = {
    let (mut blocks, mut lane) = ([Block([NO_PATH; BLOCK]); BLOCK], 0);
    while lane < BLOCK {
        blocks[lane].0[lane] = 0;
        lane += 1;
    }
    blocks
};
