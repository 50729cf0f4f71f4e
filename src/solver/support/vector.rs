//! Vector instructions: the widest that this processor has for a hot loop, and two that compilers do not find.

pub(in crate::solver) use super::lanes::{LANES, Lanes};

/// `work` and all that it calls should be `#[inline(always)]`, or they keep the baseline instructions. The result
/// is the same either way, since both versions come from one source.
#[inline(always)]
pub(in crate::solver) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if has_avx2() && is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("bmi2") {
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        fn wide<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has just reported these features.
        return unsafe { wide(work) };
    }
    work()
}

/// The same for work on [`Lanes`], which fill one register of AVX-512.
#[inline(always)]
pub(in crate::solver) fn widely_vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if has_avx2() && is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq") {
        #[target_feature(enable = "avx512f,avx512dq")]
        fn widest<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has just reported these features.
        return unsafe { widest(work) };
    }
    vectorised(work)
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(in crate::solver) fn has_avx2() -> bool {
    #[cfg(test)]
    if IS_BASELINE_FORCED.get() {
        return false;
    }
    is_x86_feature_detected!("avx2")
}

#[cfg(test)]
thread_local! {
    /// Lets a test compare the two paths on one machine.
    pub(in crate::solver) static IS_BASELINE_FORCED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// A bit for each negative byte.
#[inline(always)]
pub(in crate::solver) fn sign_bits(bytes: &[i8; 32]) -> u32 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{__m128i, _mm_movemask_epi8};
        // SAFETY: both types are 32 plain bytes, and every x86-64 processor has SSE2.
        let halves =
            unsafe { std::mem::transmute::<[i8; 32], [__m128i; 2]>(*bytes).map(|half| _mm_movemask_epi8(half) as u32) };
        halves[0] | halves[1] << 16
    }
    #[cfg(not(target_arch = "x86_64"))]
    portable_sign_bits(bytes)
}

/// Gathers eight signs at a time with one multiplication.
#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn portable_sign_bits(bytes: &[i8; 32]) -> u32 {
    (0..4).fold(0, |bits, part| {
        let word = u64::from_le_bytes(std::array::from_fn(|byte| bytes[8 * part + byte] as u8));
        bits | (((word & 0x8080_8080_8080_8080).wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32) << (8 * part)
    })
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(in crate::solver) struct ByteRow(pub [u8; 64]);

/// The sum of the bytes' absolute differences.
#[inline(always)]
pub(in crate::solver) fn distance(first: &ByteRow, second: &ByteRow) -> u32 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{__m128i, _mm_add_epi64, _mm_sad_epu8};
        // SAFETY: all these types are plain bytes of the same sizes, and every x86-64 processor has SSE2.
        unsafe {
            let [first, second] = [first, second].map(|row| std::mem::transmute::<[u8; 64], [__m128i; 4]>(row.0));
            let [a, b, c, d] = [0, 1, 2, 3].map(|part| _mm_sad_epu8(first[part], second[part]));
            let [low, high] =
                std::mem::transmute::<__m128i, [u64; 2]>(_mm_add_epi64(_mm_add_epi64(a, b), _mm_add_epi64(c, d)));
            (low + high) as u32
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    portable_distance(first, second)
}

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn portable_distance(first: &ByteRow, second: &ByteRow) -> u32 {
    first.0.iter().zip(&second.0).map(|(a, b)| u32::from(a.abs_diff(*b))).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::support::Random;

    #[test]
    fn both_ways_of_gathering_signs_agree_with_a_plain_loop() {
        let mut random = Random::new(1);
        for _ in 0..1000 {
            let bytes: [i8; 32] = std::array::from_fn(|_| random.bits() as i8);
            let expected = (0..32).map(|tick| u32::from(bytes[tick] < 0) << tick).sum::<u32>();
            assert_eq!((sign_bits(&bytes), portable_sign_bits(&bytes)), (expected, expected));
        }
    }

    #[test]
    fn both_ways_of_measuring_distance_agree() {
        let mut random = Random::new(1);
        for _ in 0..1000 {
            let [first, second] = [0; 2].map(|_| ByteRow(std::array::from_fn(|_| random.bits() as u8)));
            assert_eq!(distance(&first, &second), portable_distance(&first, &second));
        }
    }
}
