//! Tests eight deadlines at once for whether edge finding can deduce anything from them. Most give nothing.

use super::Bounds;

/// Deadlines screened at once.
pub(super) const LANES: usize = 8;

/// A bit for each deadline whose set may lead to a deduction. Without vector instructions, all may.
#[inline]
pub(super) fn promising(tasks: &[Bounds], deadlines: [i32; LANES]) -> u32 {
    #[cfg(target_arch = "x86_64")]
    if crate::solver::support::vector::has_avx2() {
        // SAFETY: the processor has AVX2.
        return unsafe { promising_avx2(tasks, deadlines) };
    }
    let _ = (tasks, deadlines);
    u32::MAX
}

/// The tests of `EdgeFinder::filter`, a deadline to a lane. Sums can wrap only in a lane that is already marked.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn promising_avx2(tasks: &[Bounds], [a, b, c, d, e, f, g, h]: [i32; LANES]) -> u32 {
    use std::arch::x86_64::*;
    let (deadlines, never) = (_mm256_setr_epi32(a, b, c, d, e, f, g, h), _mm256_set1_epi32(i32::MIN));
    let spread = |task: &Bounds| {
        let is_out = _mm256_cmpgt_epi32(_mm256_set1_epi32(task.latest as i32), deadlines);
        (_mm256_set1_epi32(task.earliest as i32), _mm256_set1_epi32(task.length as i32), is_out)
    };
    let (mut work, mut completion) = (_mm256_setzero_si256(), never);
    for task in tasks.iter().rev() {
        let (earliest, length, is_out) = spread(task);
        work = _mm256_add_epi32(work, _mm256_andnot_si256(is_out, length));
        completion = _mm256_max_epi32(completion, _mm256_blendv_epi8(_mm256_add_epi32(earliest, work), never, is_out));
    }
    let (mut marked, mut fullest) = (_mm256_cmpgt_epi32(completion, deadlines), never);
    for task in tasks {
        let (earliest, length, is_out) = spread(task);
        fullest = _mm256_max_epi32(fullest, _mm256_add_epi32(earliest, work));
        let overflows = _mm256_cmpgt_epi32(fullest, _mm256_sub_epi32(deadlines, length));
        marked = _mm256_or_si256(
            marked,
            _mm256_and_si256(_mm256_and_si256(is_out, overflows), _mm256_cmpgt_epi32(completion, earliest)),
        );
        work = _mm256_sub_epi32(work, _mm256_andnot_si256(is_out, length));
    }
    _mm256_movemask_ps(_mm256_castsi256_ps(marked)) as u32
}
