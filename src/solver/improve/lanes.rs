//! A capacity as the sorted times at which its units come free.
//!
//! This is all that a list scheduler needs to remember if it never looks for gaps, and taking units is a few vector
//! instructions. Any schedule can be rebuilt this way from its tasks in the order of their starts.

/// A tick in as few bits as the problem allows.
pub(super) trait Tick: Copy + Ord + Into<i32> + Send + 'static {
    const MIN: Self;
    const MAX: Self;
    /// The latest time that may be stored.
    const LATEST: i32;

    fn narrow(time: i32) -> Self;
    fn plus(self, other: Self) -> Self;
}

macro_rules! tick {
    ($type:ty, $latest:expr) => {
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
                if size_of::<Self>() == 2 { self.saturating_add(other) } else { self.wrapping_add(other) }
            }
        }
    };
}

tick!(i16, 32_000);
tick!(i32, 1_050_000_000);

/// The first row holds the free times, rising, and `MAX` past the capacity. The second is all `MAX`, so that the
/// row can be read shifted by any amount.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(16))]
pub(super) struct Lanes<T, const WIDTH: usize>([[T; WIDTH]; 2]);

impl<T: Tick, const WIDTH: usize> Lanes<T, WIDTH> {
    pub fn new(capacity: usize) -> Self {
        Self([std::array::from_fn(|lane| if lane < capacity { T::narrow(0) } else { T::MAX }), [T::MAX; WIDTH]])
    }

    #[inline(always)]
    pub fn times(&self) -> &[T; WIDTH] {
        &self.0[0]
    }

    #[inline(always)]
    pub fn set_times(&mut self, times: &[T; WIDTH]) {
        self.0[0] = *times;
    }

    /// When `amount` units are free. It must be from 1 to the capacity.
    #[inline(always)]
    pub fn free_at(&self, amount: usize) -> i32 {
        self.0[0][amount.wrapping_sub(1) % WIDTH].into()
    }

    /// Takes, of the units free at `start`, those that came free last.
    #[inline(always)]
    pub fn take(&mut self, amount: usize, start: T, end: T) {
        let shifted = &self.0.as_flattened()[amount.min(WIDTH)..][..WIDTH];
        let mut taken = self.0[0];
        for (own, &later) in taken.iter_mut().zip(shifted) {
            *own = if later <= start { *own } else { later.min((*own).max(end)) };
        }
        self.0[0] = taken;
    }
}
