//! Keeps what the process has resident near what it has allocated, which is all that a share accounts for.

use std::ffi::c_long;

use libmimalloc_sys::{mi_option_set_default, mi_option_t};

/// `mi_option_purge_delay`, which the bindings do not name.
const PURGE_DELAY: mi_option_t = 15;
/// By default, freed memory stays resident for a second, while its share already belongs to other work.
const PURGE_DELAY_MS: c_long = 10;
/// With huge pages, each corner that a thread touches takes 2 MiB: about 100 MiB in a busy process. From this limit on,
/// the slack covers that, and large problems get the faster pages.
#[cfg(target_os = "linux")]
const HUGE_PAGES_FROM: u64 = 4 << 30;

/// Call it before other threads allocate.
pub(crate) fn fit_allocator_to(limit: u64) {
    // SAFETY: it stores a number. mimalloc asks only that no other thread sets an option meanwhile.
    unsafe { mi_option_set_default(PURGE_DELAY, PURGE_DELAY_MS) };
    #[cfg(target_os = "linux")]
    if limit < HUGE_PAGES_FROM {
        let (on, unused): (libc::c_ulong, libc::c_ulong) = (1, 0);
        // SAFETY: this call takes no pointer. Where it fails, huge pages stay as they were.
        unsafe { libc::prctl(libc::PR_SET_THP_DISABLE, on, unused, unused, unused) };
    }
    #[cfg(not(target_os = "linux"))]
    let _ = limit;
}

#[cfg(test)]
mod tests {
    /// No other option has this default, so a release of mimalloc that renumbers them fails here.
    #[test]
    fn the_number_is_that_of_the_purge_delay() {
        // SAFETY: it reads a number.
        assert_eq!(unsafe { libmimalloc_sys::mi_option_get(super::PURGE_DELAY) }, 1000);
    }
}
