//! A capacity as the sorted times at which its units come free.
//!
//! This is all that a list scheduler needs to remember if it never looks for gaps, and taking units is a few vector
//! instructions. Any schedule can be rebuilt this way from its tasks in the order of their starts.

/// A tick in as few bits as the problem allows.
pub(super) trait Tick: Copy + Ord + Into<i32> + 'static {
    const MIN: Self;
    const MAX: Self;
    /// The latest time that may be stored.
    const LATEST: i32;

    fn narrow(time: i32) -> Self;
    /// Stays in range for a stored time and another, its negation, `MIN` or `MAX`.
    fn plus(self, other: Self) -> Self;
}

macro_rules! tick {
    ($type:ty, $latest:expr, $plus:ident) => {
        impl Tick for $type {
            const MIN: Self = <$type>::MIN;
            const MAX: Self = <$type>::MAX;
            const LATEST: i32 = $latest;

            #[inline(always)]
            fn narrow(time: i32) -> Self {
                time as Self
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.$plus(other)
            }
        }
    };
}

tick!(i16, 32_001, saturating_add);
tick!(i32, 1_050_000_000, wrapping_add);

/// Appends a resource with all its units free, and returns where they begin. The padding after them is never free,
/// and lets a row be read in whole chunks, shifted by up to `most_taken`.
pub(super) fn append<T: Tick>(state: &mut Vec<T>, capacity: usize, most_taken: usize, chunk: usize) -> usize {
    let offset = state.len();
    state.resize(offset + capacity, T::narrow(0));
    state.resize(offset + capacity.next_multiple_of(chunk) + most_taken.next_multiple_of(chunk), T::MAX);
    offset
}

/// Takes `amount` of the units that are free at `start`: those that came free last.
#[inline(always)]
pub(super) fn take<T: Tick, const CHUNK: usize>(state: &mut [T], offset: usize, capacity: usize, amount: usize, start: T, end: T) {
    let mut chunk = offset;
    loop {
        let row = &mut state[chunk..chunk + amount + CHUNK];
        let (Some(mut own), Some(later)) = (row.first_chunk::<CHUNK>().copied(), row.last_chunk::<CHUNK>().copied()) else { return };
        for lane in 0..CHUNK {
            own[lane] = if later[lane] <= start { own[lane] } else { later[lane].min(own[lane].max(end)) };
        }
        row[..CHUNK].copy_from_slice(&own);
        chunk += CHUNK;
        if chunk >= offset + capacity {
            return;
        }
    }
}

