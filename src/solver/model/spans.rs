//! A calendar in 32 bits, with an index that finds a tick's open span in about one step.

use crate::problem::instance::{Calendar, Time};

/// Stands for every later tick.
pub(in crate::solver) const FAR: i32 = 1_060_000_000;

#[derive(Clone, Debug)]
pub(in crate::solver) struct Spans {
    /// (opens, closes), ending with one that never closes.
    open: Vec<(i32, i32)>,
    /// For each span, the closed ticks between 0 and its opening.
    closed: Vec<i32>,
    /// For each bucket of ticks, the first span that closes after the bucket begins.
    firsts: Vec<u32>,
    bucket_log: u32,
}

pub(in crate::solver) fn narrow(time: Time) -> i32 {
    time.clamp(-Time::from(FAR), FAR.into()) as i32
}

impl Spans {
    pub fn new(calendar: &Calendar) -> Self {
        let (mut open, mut opens) = (Vec::new(), -FAR);
        for &(from, to) in calendar.breaks().iter().take_while(|span| span.0 < FAR.into()) {
            open.push((opens, narrow(from)));
            opens = narrow(to);
        }
        open.push((opens, i32::MAX));
        let last = opens.max(0) as usize;
        let bucket_log = (last / (4 * open.len()) + 1).next_power_of_two().ilog2();
        let first = |bucket: usize| open.partition_point(|span| span.1 as i64 <= (bucket << bucket_log) as i64) as u32;
        let closed = open
            .iter()
            .map(|span| Time::from(span.0.max(0)))
            .map(|opens| narrow(opens - calendar.clock(opens) + calendar.clock(0)))
            .collect();
        Self { closed, firsts: (0..=last >> bucket_log).map(first).collect(), open, bucket_log }
    }

    /// The first span that closes after `time`, which must not be negative.
    #[inline(always)]
    fn find(&self, time: i32) -> usize {
        let mut span = self.firsts[(time as usize >> self.bucket_log).min(self.firsts.len() - 1)] as usize;
        while self.open[span].1 <= time {
            span += 1;
        }
        span
    }

    /// The open ticks between 0 and `time`, which must not be negative.
    #[inline(always)]
    pub fn clock(&self, time: i32) -> i32 {
        let span = self.find(time);
        time.max(self.open[span].0) - self.closed[span]
    }

    /// The earliest run from `from` on, as (start, end). Both inputs are from 0 to [`FAR`].
    #[inline(always)]
    pub fn run(&self, from: i32, work: i32, pausable: bool) -> (i32, i32) {
        let (start, end, _) = self.clocked_run(from, work, pausable);
        (start, end)
    }

    /// The same, with the [clock](Self::clock) at its end.
    #[inline(always)]
    pub fn clocked_run(&self, from: i32, work: i32, pausable: bool) -> (i32, i32, i32) {
        let mut span = self.find(from);
        let mut start = from.max(self.open[span].0);
        let mut end = start + work;
        while end > self.open[span].1 {
            let (closes, opens) = (self.open[span].1, self.open[span + 1].0);
            (start, end) = if pausable { (start, opens + (end - closes)) } else { (opens, opens + work) };
            span += 1;
        }
        (start, end, end - self.closed[span])
    }
}
