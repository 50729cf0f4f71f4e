//! Cuts a run into rounds of annealing, each eight times as long as the one before, the last ending with the run.
//!
//! So there is a cold, good schedule early on, and the long last round still gets most of the time.

use std::ops::Range;

use crate::solver::control::Meter;
use crate::solver::support::{exp, ln};

const ROUNDS: u32 = 6;
const GROWTH: f64 = 8.0;
/// In work.
const SHORTEST_ROUND: f64 = 4e6;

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

/// Rounds that end with the epoch, for a search that may start at any time and gains nothing from very long rounds.
pub(super) struct Rounds {
    /// In work.
    longest: f64,
    /// The present round, in the coordinator's progress.
    span: Range<f64>,
}

impl Rounds {
    pub fn new(longest: f64) -> Self {
        Self { longest, span: 0.0..0.0 }
    }

    /// How far into its round the search is, from 0 to 1; `None` once as each round begins.
    pub fn share(&mut self, meter: &Meter) -> Option<f64> {
        let now = meter.coordinator.progress();
        if now < self.span.end || self.span.end >= meter.epoch.end {
            return Some(((now - self.span.start) / (self.span.end - self.span.start)).min(1.0));
        }
        let mut end = meter.epoch.end;
        while end / GROWTH > (3.0 * now).max(SHORTEST_ROUND / meter.coordinator.length()) {
            end /= GROWTH;
        }
        let rounds = ((end - now) * meter.coordinator.length() / self.longest).round();
        self.span = now..if rounds > 1.0 { now + (end - now) / rounds } else { end };
        None
    }
}

/// From `first` to `last` by equal factors, as `share` goes from 0 to 1.
pub(super) fn geometric((first, last): (f64, f64), share: f64) -> f64 {
    first * exp(ln(last / first) * share)
}
