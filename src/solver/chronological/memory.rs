//! The partial schedules met so far, by their set of started jobs, within a fixed budget.

use rustc_hash::FxHashMap;

/// When this many bytes are taken, the memory is emptied.
const BUDGET: usize = 48 << 20;

#[derive(Default)]
pub(super) struct Memory {
    /// Records one after another: (job, end) for each job still running, the time, and the number of those jobs.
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
        *work += 80;
        // Newest first, since those are the most alike.
        let mut rest = &records[..];
        while let [front @ .., earlier, count] = rest {
            let (older, jobs) = front.split_at(front.len() - 2 * *count as usize);
            if *earlier <= time && jobs.chunks_exact(2).all(|job| job[1] <= time.max(ends[job[0] as usize])) {
                *work += records.len() - older.len();
                return true;
            }
            rest = older;
        }
        *work += records.len();
        self.bytes += if records.is_empty() { 96 } else { 0 } + 12 * (1 + running.len());

        records.extend(running.iter().rev().flat_map(|&(end, job)| [job as i32, end]));
        records.extend([time, running.len() as i32]);
        false
    }
}
