//! Runs a hot loop with the widest vector instructions that this processor has.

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
