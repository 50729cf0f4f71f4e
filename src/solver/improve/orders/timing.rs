//! What a sequence of orders costs. Each shape of shop has its own way to price many places at once.

use std::ops::Range;

use super::routes::{RouteId, Step};
use crate::solver::support::Random;
use crate::solver::support::vector::LANES;

/// Takes a block of neighbouring orders out of a sequence, and puts it at a place in what remains.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Relocation {
    pub block: Range<usize>,
    pub to: usize,
    pub cost: f64,
}

impl Relocation {
    /// Returns the first place that changed.
    pub fn apply(&self, sequence: &mut [RouteId]) -> usize {
        if self.to < self.block.start {
            sequence[self.to..self.block.end].rotate_right(self.block.len());
        } else {
            sequence[self.block.start..self.to + self.block.len()].rotate_left(self.block.len());
        }
        self.to.min(self.block.start)
    }
}

pub(super) trait Timing {
    /// Makes this the sequence that moves start from, and returns its cost. It is unchanged before `first`.
    fn load(&mut self, sequence: &[RouteId], first: usize) -> f64;

    /// The cheapest of these places for a block, its own aside, if that costs at most `limit`. There are at most
    /// [`Self::width`] of them.
    fn best_place(
        &mut self,
        sequence: &[RouteId],
        block: Range<usize>,
        places: Range<usize>,
        limit: f64,
    ) -> Option<Relocation>;

    /// The same for exchanging the order at `first` with one at these places, which lie at least two later. A timing
    /// that gains nothing from such moves finds none.
    fn best_swap(&mut self, _sequence: &[RouteId], _first: usize, _places: Range<usize>, _limit: f64) -> Option<usize> {
        None
    }

    /// What it would cost if the whole loaded sequence were a tick later, where that varies with the sequence.
    fn cost_of_a_tick(&self) -> Option<f64> {
        None
    }

    /// A block of at most this length that is worth moving.
    fn draw_block(&mut self, count: usize, longest: usize, random: &mut Random) -> Range<usize> {
        any_block(count, longest, random)
    }

    /// How many places one call should price.
    fn width(&self) -> usize {
        LANES
    }

    /// The start of every step under the loaded sequence.
    fn starts(&mut self, sequence: &[RouteId]) -> Vec<(Step, i32)>;

    /// The work done since the last call.
    fn take_work(&mut self) -> usize;
}

#[inline(always)]
pub(super) fn any_block(count: usize, longest: usize, random: &mut Random) -> Range<usize> {
    let length = 1 + random.below(longest);
    let start = random.below(count - length + 1);
    start..start + length
}

/// The order at a place of the sequence as it would be after a relocation.
#[inline(always)]
pub(super) fn relocated(sequence: &[RouteId], block: &Range<usize>, to: usize, place: usize) -> RouteId {
    if (to..to + block.len()).contains(&place) {
        return sequence[block.start + place - to];
    }
    without(sequence, block, if place < to { place } else { place - block.len() })
}

/// The order at a place of the sequence without the block.
#[inline(always)]
pub(super) fn without(sequence: &[RouteId], block: &Range<usize>, place: usize) -> RouteId {
    sequence[if place < block.start { place } else { place + block.len() }]
}

/// The choice that [`Timing::best_place`] makes among priced places.
#[inline(always)]
pub(super) fn cheapest(
    block: Range<usize>,
    costs: impl Iterator<Item = (usize, f64)>,
    limit: f64,
) -> Option<Relocation> {
    let (mut to, mut cost) = (None, limit);
    for (place, own) in costs {
        if own <= cost && place != block.start {
            (to, cost) = (Some(place), own);
        }
    }
    Some(Relocation { block, to: to?, cost })
}
