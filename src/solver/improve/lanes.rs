//! A capacity as the sorted times at which its units come free.
//!
//! This is all that a list scheduler needs to remember if it never looks for gaps, and taking units is a few vector
//! instructions. Any schedule can be rebuilt this way from its tasks in the order of their starts.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64 as x86;

/// A tick in as few bits as the problem allows.
pub(super) trait Tick: Copy + Ord + Into<i32> + 'static {
    const MIN: Self;
    const MAX: Self;
    /// The latest time that may be stored.
    const LATEST: i32;
    /// How many fill a vector.
    const CHUNK: usize = 32 / size_of::<Self>();

    fn narrow(time: i32) -> Self;
    /// Stays in range for a stored time and another, its negation, `MIN` or `MAX`.
    fn plus(self, other: Self) -> Self;

    /// [`take_chunk`] in four instructions, which compilers do not find reliably.
    ///
    /// # Safety
    /// The processor must have AVX2, and the row must hold at least a chunk.
    #[cfg(target_arch = "x86_64")]
    unsafe fn take_chunk_avx2(row: &mut [Self], start: Self, end: Self);
}

macro_rules! tick {
    ($type:ty, $latest:expr, $plus:ident, $splat:ident, $greater:ident, $min:ident, $max:ident) => {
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

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2")]
            #[inline]
            unsafe fn take_chunk_avx2(row: &mut [Self], start: Self, end: Self) {
                // SAFETY: the row's first and last chunks lie within it.
                unsafe {
                    let own = x86::_mm256_loadu_si256(row.as_ptr().cast());
                    let later = x86::_mm256_loadu_si256(row.as_ptr().add(row.len() - Self::CHUNK).cast());
                    let taken = x86::$min(later, x86::$max(own, x86::$splat(end)));
                    let chosen = x86::_mm256_blendv_epi8(own, taken, x86::$greater(later, x86::$splat(start)));
                    x86::_mm256_storeu_si256(row.as_mut_ptr().cast(), chosen);
                }
            }
        }
    };
}

tick!(i16, 32_000, saturating_add, _mm256_set1_epi16, _mm256_cmpgt_epi16, _mm256_min_epi16, _mm256_max_epi16);
tick!(i32, 1_050_000_000, wrapping_add, _mm256_set1_epi32, _mm256_cmpgt_epi32, _mm256_min_epi32, _mm256_max_epi32);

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
pub(super) fn take<T: Tick>(state: &mut [T], offset: usize, capacity: usize, amount: usize, start: T, end: T) {
    let mut chunk = offset;
    loop {
        take_chunk(&mut state[chunk..][..amount + T::CHUNK], start, end);
        chunk += T::CHUNK;
        if chunk >= offset + capacity {
            return;
        }
    }
}

/// Updates the row's first chunk from its last.
#[inline(always)]
fn take_chunk<T: Tick>(row: &mut [T], start: T, end: T) {
    #[cfg(target_arch = "x86_64")]
    if row.len() >= T::CHUNK && crate::solver::support::vector::has_avx2() {
        // SAFETY: both conditions have just been tested.
        return unsafe { T::take_chunk_avx2(row, start, end) };
    }
    let amount = row.len() - T::CHUNK;
    for lane in 0..T::CHUNK {
        let (own, later) = (row[lane], row[lane + amount]);
        row[lane] = if later <= start { own } else { later.min(own.max(end)) };
    }
}
