//! Cuts a run into rounds of annealing, each eight times as long as the one before, the last ending with the run.
//!
//! So there is a cold, good schedule early on, and the long last round still gets most of the time.

use crate::solver::support::{exp, ln};

const ROUNDS: u32 = 6;
const GROWTH: f64 = 8.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Phase {
    pub round: u32,
    /// How far into it, from 0 to 1.
    pub share: f64,
}

impl Phase {
    pub fn at(progress: f64) -> Self {
        let (mut round, mut end) = (ROUNDS, 1.0);
        while round > 1 && progress < end / GROWTH {
            (round, end) = (round - 1, end / GROWTH);
        }
        Self { round, share: ((progress / end * GROWTH - 1.0) / (GROWTH - 1.0)).max(0.0) }
    }
}

/// From `first` to `last` by equal factors, as `share` goes from 0 to 1.
pub(super) fn geometric((first, last): (f64, f64), share: f64) -> f64 {
    first * exp(ln(last / first) * share)
}
