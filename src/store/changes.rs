//! Wakes whoever waits for something in the database to change.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::Duration;

use tokio::sync::watch;

use super::{Job, JobId};

/// Jobs share a fixed number of slots, so nothing is registered or left behind. A false wake-up costs one read.
const JOB_SLOTS: usize = 1024;
/// The queue and the callbacks.
const OTHER_SLOTS: usize = 2;
/// Covers lost notifications, and other processes on SQLite, which has none.
pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(500);

#[derive(Clone, Copy)]
pub(crate) enum Topic {
    Queue,
    Callbacks,
    /// Any change to the job.
    Job(JobId),
    /// The job ended, or was deleted.
    End(JobId),
}

impl Topic {
    /// The same in every process.
    pub(super) fn slot(self) -> usize {
        match self {
            Self::Queue => 0,
            Self::Callbacks => 1,
            Self::Job(id) => OTHER_SLOTS + id.random_bits() % JOB_SLOTS,
            Self::End(id) => OTHER_SLOTS + JOB_SLOTS + id.random_bits() % JOB_SLOTS,
        }
    }
}

/// In a slot for ends, the last job that this process ended. Its details may be large, so a digest stands for them.
type Ended = Option<Box<(Job, u64)>>;

fn digest_of_details(job: &Job) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(&job.details)
}

pub(super) struct Changes(Vec<watch::Sender<Ended>>);

impl Default for Changes {
    fn default() -> Self {
        Self((0..OTHER_SLOTS + 2 * JOB_SLOTS).map(|_| watch::Sender::new(None)).collect())
    }
}

impl Changes {
    pub fn subscribe(&self, topic: Topic) -> Subscription {
        Subscription(self.0[topic.slot()].subscribe())
    }

    pub fn wake(&self, topic: Topic) {
        self.wake_slot(topic.slot());
    }

    /// Wakes nobody.
    pub fn remember_end(&self, job: &Job) {
        let ended = Box::new((Job { details: "".into(), ..job.clone() }, digest_of_details(job)));
        self.0[Topic::End(job.id).slot()].send_if_modified(|slot| {
            *slot = Some(ended);
            false
        });
    }

    pub fn wake_slot(&self, slot: usize) {
        if let Some(sender) = self.0.get(slot) {
            sender.send_modify(|_| ());
        }
    }

    pub fn wake_all(&self) {
        (0..self.0.len()).for_each(|slot| self.wake_slot(slot));
    }
}

pub(crate) struct Subscription(watch::Receiver<Ended>);

impl Subscription {
    /// For [`Topic::End`]: the job's final state, if this process has just stored it. That saves a read.
    pub(super) fn end_of(&self, job: &Job) -> Option<Job> {
        let slot = self.0.borrow();
        let (ended, details_digest) = slot.as_deref().filter(|(ended, _)| ended.id == job.id)?;
        (*details_digest == digest_of_details(job)).then(|| Job { details: job.details.clone(), ..ended.clone() })
    }

    pub(super) async fn woken(&mut self) {
        let _ = self.0.changed().await;
    }

    /// Returns when it is worth reading again.
    pub async fn changed(&mut self) {
        let _ = tokio::time::timeout(POLL_INTERVAL, self.woken()).await;
    }
}
