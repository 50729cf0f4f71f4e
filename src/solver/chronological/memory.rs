//! Cut-set dominance: the partial schedules met so far, by their set of started jobs, within a fixed budget.

use rustc_hash::FxHashMap;

use super::node::{JobId, JobSet};
use crate::solver::support::{IndexVec, TypedIndex};

/// When this many bytes are taken, the memory is emptied.
const BUDGET: usize = 48 << 20;

#[derive(Default)]
pub(super) struct Memory {
    /// Records one after another: (job, end) for each job still running, the time, and the number of those jobs.
    records: FxHashMap<JobSet, Vec<i32>>,
    bytes: usize,
}

impl Memory {
    /// Whether an earlier partial schedule of the same jobs left everything free at least as soon. If not, this one is kept.
    pub fn is_dominated(
        &mut self,
        started: JobSet,
        time: i32,
        running: &[(i32, JobId)],
        ends: &IndexVec<JobId, i32>,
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
            let (older, jobs) = front.split_at(front.len() - 2 * count.cast_unsigned().index());
            if *earlier <= time
                && jobs.chunks_exact(2).all(|job| job[1] <= time.max(ends[JobId(job[0].cast_unsigned())]))
            {
                *work += records.len() - older.len();
                return true;
            }
            rest = older;
        }
        *work += records.len();
        self.bytes += if records.is_empty() { 96 } else { 0 } + 12 * (1 + running.len());

        records.extend(running.iter().rev().flat_map(|&(end, job)| [job.0.cast_signed(), end]));
        records.extend([time, running.len() as i32]);
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_partial_schedule_is_dominated_only_by_the_same_jobs_ending_no_later() {
        let mut memory = Memory::default();
        let mut is_dominated = |started: JobSet, time: i32, ends: [i32; 2]| {
            let running: Vec<_> = ends.into_iter().zip([JobId(0), JobId(1)]).filter(|job| job.0 > time).collect();
            memory.is_dominated(started, time, &running, &ends.to_vec().into(), &mut 0)
        };
        assert!(!is_dominated(0b11, 2, [2, 5]));
        assert!(is_dominated(0b11, 3, [3, 6]));
        assert!(is_dominated(0b11, 5, [7, 3]));
        assert!(!is_dominated(0b11, 3, [5, 3]));
        assert!(!is_dominated(0b111, 5, [7, 3]));
    }
}
