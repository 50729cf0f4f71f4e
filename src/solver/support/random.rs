//! Randomness that is the same on every machine.
//!
//! The platform's `ln` and `exp` may differ in their last digit, which would make seeded runs diverge. The ones
//! here use only arithmetic that IEEE 754 fixes.

use std::f64::consts::LN_2;

/// Steele, Lea and Flood's SplitMix64.
#[derive(Clone, Debug)]
pub(in crate::solver) struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// Uniform in `0..count`, and 0 where that is empty.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.bits()) * count as u128) >> 64) as usize
    }

    /// Uniform in `low..=high`.
    #[inline]
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below((high - low + 1) as usize) as i64
    }

    /// Uniform in (0, 1].
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        ((self.bits() >> 11) + 1) as f64 / (1u64 << 53) as f64
    }

    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.fraction() <= probability
    }

    /// Exponentially distributed with mean 1: how far uphill an annealing step may go, in temperatures.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        -ln(self.fraction())
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// For positive, normal `x`; good to about four digits.
#[inline]
pub(in crate::solver) fn ln(x: f64) -> f64 {
    let exponent = (x.to_bits() >> 52) as i64 - 1023;
    let mantissa = f64::from_bits(x.to_bits() & ((1 << 52) - 1) | (1023 << 52));
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let square = ratio * ratio;
    exponent as f64 * LN_2 + 2.0 * ratio * (1.0 + square * (1.0 / 3.0 + square * (0.2 + square / 7.0)))
}

/// Good to about four digits; the argument is clamped to ±700.
pub(in crate::solver) fn exp(x: f64) -> f64 {
    let twos = x.clamp(-700.0, 700.0) / LN_2;
    let whole = (twos + 1023.5) as u64;
    let rest = (twos + 1023.0 - whole as f64) * LN_2;
    f64::from_bits(whole << 52) * (1.0 + rest * (1.0 + rest * (0.5 + rest * (1.0 / 6.0 + rest / 24.0))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithm_and_exponential_match_the_platform() {
        for step in -300..300 {
            let x = f64::from(step) / 7.0;
            assert!((exp(x) / x.exp() - 1.0).abs() < 1e-4, "exp {x}");
            assert!((ln(x.exp()) - x).abs() < 1e-4, "ln at {x}");
        }
    }
}
