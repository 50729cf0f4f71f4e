//! The partial schedules met so far, by their set of started jobs, within a fixed budget.

use rustc_hash::FxHashMap;

/// When this many bytes are taken, the memory is emptied.
const BUDGET: usize = 96 << 20;

#[derive(Default)]
pub(super) struct Memory {
    /// Records one after another: a time, a count, and that many (job, end) for the jobs still running.
    records: FxHashMap<u128, Vec<i32>>,
    bytes: usize,
}

impl Memory {
    /// Whether an earlier partial schedule of the same jobs left everything free at least as soon. If not, this one is kept.
    pub fn is_dominated(
        &mut self,
        started: u128,
        time: i32,
        running: &[(i32, u32)],
        ends: &[i32],
        work: &mut usize,
    ) -> bool {
        if self.bytes > BUDGET {
            *self = Self::default();
        }
        let records = self.records.entry(started).or_default();
        *work += 80 + records.len();
        let mut rest = &records[..];
        while let [earlier, count, tail @ ..] = rest {
            let (jobs, next) = tail.split_at(2 * *count as usize);
            if *earlier <= time && jobs.chunks_exact(2).all(|job| job[1] <= time.max(ends[job[0] as usize])) {
                return true;
            }
            rest = next;
        }
        self.bytes += if records.is_empty() { 96 } else { 0 } + 12 * (1 + running.len());
        records.extend([time, running.len() as i32]);
        records.extend(running.iter().rev().flat_map(|&(end, job)| [job as i32, end]));
        false
    }
}
