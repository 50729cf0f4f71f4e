//! How long an oven's loads take at the least (Uzsoy, 1994).
//!
//! Let jobs be split, and fill each family's loads with the longest first. Jobs of 9, 7 and 2 ticks that each take two
//! thirds of the oven then make a load of 9 and one of 7. No two of them fit together, though, so there is one of 2 too.

use std::cmp::Reverse;

use crate::problem::instance::Time;

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub family: u32,
    pub duration: Time,
    pub amount: i64,
}

pub(super) fn least_baking_time(pieces: &mut [Piece], capacity: i64) -> Time {
    let (mut ticks, capacity) = (0_i64, capacity.max(1));
    pieces.sort_unstable_by_key(|piece| (piece.family, Reverse(piece.duration)));
    for family in pieces.chunk_by(|a, b| a.family == b.family) {
        let (mut loads, mut volume, mut bulky) = (0, 0, 0);
        for piece in family {
            volume += i128::from(piece.amount);
            bulky += i128::from(2 * piece.amount > capacity);
            if volume > loads * i128::from(capacity) || bulky > loads {
                (loads, ticks) = (loads + 1, ticks.saturating_add(piece.duration));
            }
        }
    }
    ticks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_load_is_begun_by_the_longest_piece_that_does_not_fit_the_earlier_ones() {
        let ticks = |pieces: &[(u32, Time, i64)]| {
            let pieces = pieces.iter().map(|&(family, duration, amount)| Piece { family, duration, amount });
            least_baking_time(&mut pieces.collect::<Vec<_>>(), 6)
        };
        assert_eq!(ticks(&[(0, 2, 3), (0, 9, 3), (0, 7, 3)]), 9 + 2);
        assert_eq!(ticks(&[(0, 2, 4), (0, 9, 4), (0, 7, 4)]), 9 + 7 + 2);
        assert_eq!(ticks(&[(0, 2, 3), (0, 9, 3), (1, 7, 3)]), 9 + 7);
    }
}
