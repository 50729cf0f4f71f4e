//! Counts one thread's work and ends its slices.
//!
//! A unit of work is a step of a search's inner loop, weighted to take roughly a nanosecond on a current core.

use std::cell::Cell;

use super::Coordinator;
use crate::problem::instance::Placement;

/// Work between two looks at the clock and at the cancel flag.
const WORK_PER_CHECK: u64 = 50_000;

pub(in crate::solver) struct Meter<'a> {
    pub coordinator: &'a Coordinator<'a>,
    spent: u64,
    accounted: u64,
    slice_end: u64,
    gain: Cell<i64>,
}

impl<'a> Meter<'a> {
    pub fn new(coordinator: &'a Coordinator<'a>) -> Self {
        Self { coordinator, spent: 0, accounted: 0, slice_end: u64::MAX, gain: Default::default() }
    }

    pub fn start_slice(&mut self, work: u64) {
        self.slice_end = self.spent.saturating_add(work);
    }

    /// Runs a step that cannot be resumed, so that only the end of the whole run pauses it.
    pub fn uninterrupted<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        let slice_end = std::mem::replace(&mut self.slice_end, u64::MAX);
        let result = step(self);
        self.slice_end = slice_end;
        result
    }

    pub fn offer(&self, placements: Vec<Placement>) {
        self.gain.set(self.gain.get() + self.coordinator.offer(placements));
    }

    pub fn offer_if_feasible(&self, placements: Vec<Placement>) -> bool {
        self.coordinator.offer_if_feasible(placements).inspect(|gain| self.gain.set(self.gain.get() + gain)).is_some()
    }

    /// By how much this thread has lowered the objective since the last call.
    pub fn take_gain(&self) -> i64 {
        self.gain.take()
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub fn spend(&mut self, work: usize) {
        self.spent += work as u64;
        if self.spent - self.accounted >= WORK_PER_CHECK {
            self.coordinator.account(self.spent - self.accounted);
            self.accounted = self.spent;
        }
    }

    /// Whether a search should return at its next convenient point.
    #[inline]
    pub fn should_pause(&self) -> bool {
        self.spent >= self.slice_end || self.is_halted()
    }

    /// Whether the whole run is over, so that even a step that cannot be resumed must be dropped.
    #[inline]
    pub fn is_halted(&self) -> bool {
        self.coordinator.is_halted()
    }
}
