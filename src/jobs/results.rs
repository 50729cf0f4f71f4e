//! Following a job, and reading what it has produced.

use std::time::Duration;

use tokio::time::{Instant, timeout_at};

use super::{Error, History, Jobs, Result, blocking, telemetry};
use crate::formats::OutputFormat;
use crate::schedule::Schedule;
use crate::store::{Document, Job, JobId, Status, Tenant, Topic};

/// How long a cancel waits for the worker, so that its answer can show the job ended.
const CANCEL_WAIT: Duration = Duration::from_secs(5);

impl Jobs {
    pub async fn get(&self, tenant: &Tenant, id: JobId) -> Result<Job> {
        self.store.job(tenant, id).await?.ok_or(Error::NotFound)
    }

    /// The job once it ends, or as it is when the time is up or this process stops. `None` if it is deleted.
    pub async fn wait(&self, tenant: &Tenant, mut job: Job, longest: Duration) -> Option<Job> {
        if job.status.has_ended() || longest.is_zero() {
            return Some(job);
        }
        let deadline = Instant::now() + longest;
        let mut end = self.store.subscribe(Topic::End(job.id));
        loop {
            if let Some(ended) = end.end_of(&job) {
                return Some(ended);
            }
            let woken = matches!(self.shutdown.or(timeout_at(deadline, end.changed())).await, Some(Ok(())));
            // A database that is away may be back within the wait.
            if end.end_of(&job).is_none()
                && let Ok(found) = self.store.job(tenant, job.id).await
            {
                job = found?;
            }
            if job.status.has_ended() || !woken || Instant::now() >= deadline {
                return end.end_of(&job).or(Some(job));
            }
        }
    }

    pub async fn cancel(&self, tenant: &Tenant, id: JobId) -> Result<Job> {
        match self.store.cancel(tenant, id).await? {
            None => self.get(tenant, id).await,
            Some(job) => {
                telemetry::changed(&job);
                self.wait(tenant, job, CANCEL_WAIT).await.ok_or(Error::NotFound)
            }
        }
    }

    /// As JSON.
    pub async fn request(&self, tenant: &Tenant, id: JobId) -> Result<Vec<u8>> {
        let (_, request) = self.document(tenant, id, Document::Request).await?;
        request.ok_or_else(|| Error::Internal("the job's request is missing".into()))
    }

    pub async fn history(&self, tenant: &Tenant, id: JobId) -> Result<History> {
        let (_, history) = self.document(tenant, id, Document::Progress).await?;
        Ok(history.map(|bytes| serde_json::from_slice(&bytes)).transpose()?.unwrap_or_default())
    }

    pub async fn schedule(&self, tenant: &Tenant, id: JobId, format: OutputFormat) -> Result<Vec<u8>> {
        let (job, stored) = self.document(tenant, id, Document::Schedule).await?;
        let stored = stored.filter(|_| job.status == Status::Completed || job.standing.objective.is_some());
        let stored = stored.ok_or(Error::NoSchedule(job.status))?;
        // A job cancelled between two attempts has a schedule that does not say so.
        if format == OutputFormat::Json && job.status != Status::Cancelled {
            return Ok(stored);
        }
        blocking(move || {
            let mut schedule: Schedule = serde_json::from_slice(&stored)?;
            schedule.stop_reason = job.standing.stop_reason;
            if format == OutputFormat::Json {
                return Ok(serde_json::to_vec(&schedule)?);
            }
            let mut file = Vec::new();
            format.write(&schedule, &mut file).map_err(Error::Unwritable)?;
            Ok(file)
        })
        .await
    }

    pub(super) async fn document(&self, tenant: &Tenant, id: JobId, kind: Document) -> Result<(Job, Option<Vec<u8>>)> {
        self.store.job_with(tenant, id, kind).await?.ok_or(Error::NotFound)
    }
}
