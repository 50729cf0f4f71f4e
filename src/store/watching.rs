//! Clients that wait for a job. However many they are, they share one poll, and the reads of each job.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Instant;

use tokio::sync::watch;
use tokio::time::sleep;

use super::changes::{POLL_INTERVAL, Subscription};
use super::{Job, JobId, Result, Statement, Store, Tenant, Topic};

#[derive(Default)]
pub(super) struct Watchlist(Mutex<Entries>);

#[derive(Default)]
struct Entries {
    /// With the tenant, so that nothing read for one is shown to another.
    jobs: HashMap<(Tenant, JobId), Weak<Watched>>,
    is_polled: bool,
}

struct Watched {
    /// What the last poll saw; `None` where the job is gone.
    polled: watch::Sender<Option<Glimpse>>,
    /// The last read, and when it began.
    read: tokio::sync::Mutex<Option<(Instant, Option<Job>)>>,
}

#[derive(Clone, Copy)]
struct Glimpse {
    revision: i64,
    has_ended: bool,
}

pub(crate) struct Watch {
    store: Store,
    tenant: Tenant,
    id: JobId,
    shared: Arc<Watched>,
    polled: watch::Receiver<Option<Glimpse>>,
}

impl Watchlist {
    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Where none is left, the poll is over.
    fn still_watched(&self) -> Vec<(JobId, Arc<Watched>)> {
        let mut entries = self.entries();
        entries.jobs.retain(|_, watched| watched.strong_count() > 0);
        let all: Vec<_> =
            entries.jobs.iter().filter_map(|((_, id), watched)| Some((*id, watched.upgrade()?))).collect();
        entries.is_polled = !all.is_empty();
        all
    }
}

impl Store {
    pub fn watch(&self, tenant: &Tenant, id: JobId) -> Watch {
        let mut entries = self.watchlist.entries();
        let entry = entries.jobs.entry((tenant.clone(), id)).or_default();
        let shared =
            entry.upgrade().unwrap_or_else(|| Arc::new(Watched { polled: Default::default(), read: None.into() }));
        *entry = Arc::downgrade(&shared);
        if !std::mem::replace(&mut entries.is_polled, true) {
            tokio::spawn(self.clone().poll_watched());
        }
        Watch { store: self.clone(), tenant: tenant.clone(), id, polled: shared.polled.subscribe(), shared }
    }

    async fn poll_watched(self) {
        loop {
            sleep(POLL_INTERVAL).await;
            let watched = self.watchlist.still_watched();
            if watched.is_empty() {
                return;
            }
            if let Ok(seen) = self.glimpses(watched.iter().map(|(id, _)| id.to_string()).collect()).await {
                for (id, watched) in watched {
                    watched.polled.send_replace(seen.get(&id).copied());
                }
            }
        }
    }

    async fn glimpses(&self, ids: serde_json::Value) -> Result<HashMap<JobId, Glimpse>> {
        let sql = "SELECT id, revision, finished_at IS NOT NULL AS has_ended FROM jobs WHERE {id_is_listed}";
        let rows = self.read(Statement::new(sql).bind(ids.to_string())).await?;
        let glimpse =
            |row| Ok((JobId::of(row)?, Glimpse { revision: row.get("revision")?, has_ended: row.get("has_ended")? }));
        rows.iter().map(glimpse).collect()
    }
}

impl Watch {
    /// The job once it has ended; `None` if it is deleted. It outlasts a database that is away for a while.
    pub async fn end(&mut self, job: &Job) -> Option<Job> {
        let mut ends = self.store.subscribe(Topic::End(self.id));
        loop {
            if let Some(ended) = ends.end_of(job) {
                return Some(ended);
            }
            self.news(&mut ends, |glimpse| glimpse.has_ended).await;
            if ends.end_of(job).is_none()
                && let Ok(found) = self.read().await
                && found.as_ref().is_none_or(|job| job.status.has_ended())
            {
                return found;
            }
        }
    }

    /// The job once it is past a revision; `None` if it is deleted. `changes` is a subscription to [`Topic::Job`].
    pub async fn change(&mut self, changes: &mut Subscription, revision: Option<i64>) -> Option<Job> {
        loop {
            self.news(changes, |glimpse| glimpse.has_ended || Some(glimpse.revision) != revision).await;
            if let Ok(found) = self.read().await
                && found.as_ref().is_none_or(|job| job.status.has_ended() || Some(job.revision) != revision)
            {
                return found;
            }
        }
    }

    /// The job as it is now, or later.
    pub async fn read(&self) -> Result<Option<Job>> {
        let asked = Instant::now();
        let mut last = self.shared.read.lock().await;
        if let Some((_, job)) = last.as_ref().filter(|(began, _)| *began > asked) {
            return Ok(job.clone());
        }
        let began = Instant::now();
        let job = self.store.job(&self.tenant, self.id).await?;
        *last = Some((began, job.clone()));
        Ok(job)
    }

    /// Returns at an announcement, or when a poll finds the job gone or worth reading.
    async fn news(&mut self, announcements: &mut Subscription, is_news: impl Fn(Glimpse) -> bool) {
        let polled = async {
            while self.polled.changed().await.is_ok() && self.polled.borrow().is_some_and(|seen| !is_news(seen)) {}
        };
        tokio::select! {
            () = announcements.woken() => {}
            () = polled => {}
        }
    }
}
