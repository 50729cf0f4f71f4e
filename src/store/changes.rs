//! Wakes whoever waits for something in the database to change.

use std::time::Duration;

use tokio::sync::watch;

use super::JobId;

/// Jobs share a fixed number of slots, so nothing is registered or left behind. A false wake-up costs one read.
const JOB_SLOTS: usize = 1024;
const OTHER_SLOTS: usize = 2;
/// Covers lost notifications, and other processes on SQLite, which has none.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

#[derive(Clone, Copy)]
pub(crate) enum Topic {
    Queue,
    Callbacks,
    Job(JobId),
}

impl Topic {
    /// The same in every process.
    pub(super) fn slot(self) -> usize {
        match self {
            Self::Queue => 0,
            Self::Callbacks => 1,
            Self::Job(id) => OTHER_SLOTS + id.random_bits() % JOB_SLOTS,
        }
    }
}

pub(super) struct Changes(Vec<watch::Sender<()>>);

impl Default for Changes {
    fn default() -> Self {
        Self((0..OTHER_SLOTS + JOB_SLOTS).map(|_| watch::Sender::new(())).collect())
    }
}

impl Changes {
    pub fn subscribe(&self, topic: Topic) -> Subscription {
        Subscription(self.0[topic.slot()].subscribe())
    }

    pub fn wake(&self, topic: Topic) {
        self.wake_slot(topic.slot());
    }

    pub fn wake_slot(&self, slot: usize) {
        if let Some(sender) = self.0.get(slot) {
            sender.send_replace(());
        }
    }

    pub fn wake_all(&self) {
        (0..self.0.len()).for_each(|slot| self.wake_slot(slot));
    }
}

pub(crate) struct Subscription(watch::Receiver<()>);

impl Subscription {
    /// Returns when it is worth reading again.
    pub async fn changed(&mut self) {
        let _ = tokio::time::timeout(POLL_INTERVAL, self.0.changed()).await;
    }
}
