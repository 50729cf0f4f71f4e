//! Sixteen numbers that are worked on in step. The loops here are so plain that the compiler makes each one instruction
//! of whatever width [`widely_vectorised`](super::vector::widely_vectorised) finds, with the same result.

use std::ops::{Add, Index, IndexMut, Mul, Sub};

pub(in crate::solver) const LANES: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub(in crate::solver) struct Lanes<T>(pub [T; LANES]);

impl<T: Copy + Default + PartialOrd> Lanes<T> {
    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> T) -> Self {
        let mut lanes = [T::default(); LANES];
        let mut lane = 0;
        while lane < LANES {
            lanes[lane] = value(lane);
            lane += 1;
        }
        Self(lanes)
    }

    #[inline(always)]
    pub fn splat(value: T) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn map<U: Copy + Default + PartialOrd>(self, change: impl Fn(T) -> U) -> Lanes<U> {
        Lanes::from_fn(|lane| change(self.0[lane]))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self::from_fn(|lane| if self.0[lane] > other.0[lane] { self.0[lane] } else { other.0[lane] })
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self::from_fn(|lane| if self.0[lane] < other.0[lane] { self.0[lane] } else { other.0[lane] })
    }

    /// All bits set where the test holds, and none elsewhere.
    #[inline(always)]
    pub fn mask(self, test: impl Fn(T) -> bool) -> Lanes<i32> {
        self.map(|value| -i32::from(test(value)))
    }

    #[inline(always)]
    pub fn any(self, test: impl Fn(T) -> bool) -> bool {
        self.mask(test).0.iter().fold(0, |any, lane| any | lane) != 0
    }
}

impl Lanes<i32> {
    pub const INDICES: Self = Self([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

    /// For a [mask](Self::mask).
    #[inline(always)]
    pub fn select(self, if_set: Self, otherwise: Self) -> Self {
        Self::from_fn(|lane| if_set.0[lane] & self.0[lane] | otherwise.0[lane] & !self.0[lane])
    }

    #[inline(always)]
    pub fn wrapping_add(self, other: Self) -> Self {
        Self::from_fn(|lane| self.0[lane].wrapping_add(other.0[lane]))
    }

    /// The table's length must be a power of two, by which the indices are taken modulo.
    #[inline(always)]
    pub fn look_up(self, table: &[i32]) -> Self {
        assert!(table.len().is_power_of_two());
        self.map(|index| table[index as usize & (table.len() - 1)])
    }
}

impl Lanes<f32> {
    /// 0 where the [mask](Self::mask) is not set.
    #[inline(always)]
    pub fn masked(self, mask: Lanes<i32>) -> Self {
        Self::from_fn(|lane| f32::from_bits(self.0[lane].to_bits() & mask.0[lane].cast_unsigned()))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl<T: Copy + Default + PartialOrd + $trait<Output = T>> $trait for Lanes<T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_fn(|lane| self.0[lane].$method(other.0[lane]))
            }
        }

        impl<T: Copy + Default + PartialOrd + $trait<Output = T>> $trait<T> for Lanes<T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                self.map(|own| own.$method(other))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);

impl<T> Index<usize> for Lanes<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, lane: usize) -> &T {
        &self.0[lane]
    }
}

impl<T> IndexMut<usize> for Lanes<T> {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut T {
        &mut self.0[lane]
    }
}
