//! The jobs, and the state of the search after some of them have started.

use crate::solver::support::define_index;

define_index!(
    /// A task's rank by urgency.
    pub(super) struct JobId
);

/// A bit for each job.
pub(super) type JobSet = u128;

pub(super) fn only(job: JobId) -> JobSet {
    1 << job.0
}

pub(super) const MOST_TASKS: usize = 128;
pub(super) const MOST_RESOURCES: usize = 8;

pub(super) type Amounts = [i32; MOST_RESOURCES];

/// A task in the direction of time that the search runs in.
#[derive(Clone, Debug, Default)]
pub(super) struct Job {
    pub task: usize,
    pub duration: i32,
    pub release: i32,
    /// From its start to the end of the schedule, at least.
    pub tail: i32,
    pub amounts: Amounts,
    /// Of the model's derived resource.
    pub weight: i64,
    pub predecessors: JobSet,
    pub successors: JobSet,
}

/// The state after a job was started.
#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub started: JobSet,
    pub eligible: JobSet,
    pub time: i32,
    pub last: JobId,
    /// (end, job) of what runs at `time`, by end.
    pub running: Vec<(i32, JobId)>,
    pub free: Amounts,
    /// What was free one tick before `time`, and which jobs had not ended by then.
    pub free_before: Amounts,
    pub unfinished_before: JobSet,
    /// Each resource's work among the jobs not yet started.
    pub work_left: [i64; MOST_RESOURCES],
    pub weighted_work_left: i64,
    /// (start, job), the next to try last.
    pub children: Vec<(i32, JobId)>,
}

pub(super) fn members(mut set: JobSet) -> impl Iterator<Item = JobId> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| JobId(set.trailing_zeros()))?;
        set &= set - 1;
        Some(member)
    })
}

pub(super) fn covers(free: &Amounts, amounts: &Amounts) -> bool {
    free.iter().zip(amounts).fold(true, |all, (free, amount)| all & (free >= amount))
}

pub(super) fn add(free: &mut Amounts, amounts: &Amounts, sign: i32) {
    free.iter_mut().zip(amounts).for_each(|(free, amount)| *free += sign * amount);
}
