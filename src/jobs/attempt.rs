//! One attempt at a job: while it is solved, keep the lease, obey a cancel and store each better schedule.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::time::sleep;

use super::memory::Share;
use super::outage::Outage;
use super::pool::Worker;
use super::run::{Inputs, Run, Solve};
use super::traces::{Kind, Span};
use super::{Error, Jobs, Result, blocking, telemetry};
use crate::planning::Observer;
use crate::schedule::StopReason;
use crate::store::{Checkpoint, Claim, Document, Next, Topic};

/// A sixth of the lease.
const RENEWAL_INTERVAL: Duration = Duration::from_secs(2);
const RETRY_INTERVAL: Duration = Duration::from_millis(500);
/// A job that ends sooner is stored only once, and never checked for a cancel.
const QUICK_JOB: Duration = Duration::from_millis(50);
/// As fresh as a person watching can tell, at a few synced commits a second.
const SAVE_INTERVAL: Duration = Duration::from_millis(200);
/// After a save, rest this many times as long as it took, so that huge schedules leave time for solving.
const SAVE_REST_FACTOR: u32 = 4;
/// After a shutdown begins, how long to wait for the final schedule before handing back the last stored one.
const HAND_BACK_WAIT: Duration = Duration::from_millis(2500);

struct Attempt {
    jobs: Jobs,
    claim: Claim,
    run: Arc<Run>,
}

pub(super) async fn run(jobs: Jobs, claim: Claim, share: Share, worker: Worker, solve: Solve) {
    tracing::debug!("job started");
    let attempt = Attempt { run: Arc::new(Run::after(claim.spent, share)), jobs, claim };
    tokio::select! {
        () = attempt.solve_and_store(worker, solve) => {}
        never = attempt.keep_lease() => match never {},
    }
}

impl Attempt {
    async fn solve_and_store(&self, worker: Worker, solve: Solve) {
        let mut span = Span::start("solve", Kind::Consumer, self.claim.traceparent.as_deref());
        span.set("takt.job.id", self.claim.job.id.to_string());
        span.set("takt.job.attempt", self.claim.lease.attempt);
        let solved = tokio::select! {
            biased;
            solved = self.solve(worker, solve) => solved,
            () = self.stop_for_shutdown() => Ok(self.run.time_alone()),
            never = self.obey_cancel() => match never {},
            never = self.save_improvements() => match never {},
        };
        let (checkpoint, next) = match solved {
            Err(error) => (self.run.time_alone(), Next::Fail(error.to_string())),
            Ok(checkpoint) => match checkpoint.standing.stop_reason {
                // The store turns this into a cancel where a client asked for one.
                None | Some(StopReason::Cancelled) => (checkpoint, Next::HandBack),
                Some(_) => (checkpoint, Next::Complete),
            },
        };
        let mut outage = Outage::of("storing a result");
        let stored = loop {
            match outage.watch(self.jobs.store.checkpoint(self.claim.lease, &checkpoint, &next).await) {
                Some(stored) => break stored,
                None => sleep(RETRY_INTERVAL).await,
            }
        };
        if let Some(job) = &stored {
            span.set("takt.job.status", job.status.name());
            job.error.iter().for_each(|error| span.fail(error));
        }
        match stored {
            Some(job) if job.status.has_ended() => telemetry::changed(&job),
            Some(_) => tracing::info!("job handed back"),
            None => tracing::info!("result dropped: the job was deleted or taken over"),
        }
    }

    async fn solve(&self, worker: Worker, solve: Solve) -> Result<Checkpoint> {
        // A request may have taken the room since the claim.
        while self.run.share().try_resize(self.claim.memory_bytes).is_err() {
            if self.run.is_cancelled() {
                return Ok(self.run.time_alone());
            }
            sleep(RETRY_INTERVAL).await;
        }
        let mut outage = Outage::of("loading a job");
        let inputs = loop {
            match self.load().await {
                Err(Error::Store(error)) => drop(outage.watch::<()>(Err(error))),
                loaded => break loaded?,
            }
            sleep(RETRY_INTERVAL).await;
        };
        let (run, settings, span) = (self.run.clone(), self.jobs.settings.clone(), tracing::Span::current());
        let solved = worker.run(move || span.in_scope(|| run.solve(inputs, &settings, solve))).await;
        solved.map_err(|message| Error::Internal(format!("the solver panicked: {message}")))?
    }

    async fn load(&self) -> Result<Inputs> {
        let Claim { job, tenant, request, .. } = &self.claim;
        let request = match request {
            Some(small) => small.clone(),
            None => self.jobs.document(tenant, job.id, Document::Request).await?.ok_or(Error::NotFound)?,
        };
        let mut inputs = Inputs { job: job.clone(), request, schedule: None };
        if job.standing.outcome.is_some() {
            inputs.schedule = self.jobs.document(tenant, job.id, Document::Schedule).await?;
            self.run.continue_history(self.jobs.history(tenant, job.id).await?);
        }
        Ok(inputs)
    }

    async fn stop_for_shutdown(&self) {
        self.jobs.shutdown.begun().await;
        self.run.stop();
        sleep(HAND_BACK_WAIT).await;
    }

    async fn keep_lease(&self) -> Infallible {
        let mut outage = Outage::of("renewing a lease");
        loop {
            sleep(RENEWAL_INTERVAL).await;
            outage.watch(self.jobs.store.renew(self.claim.lease, self.run.spent()).await);
        }
    }

    /// Also stops a job that was deleted or taken over. While the database is away, solving goes on.
    async fn obey_cancel(&self) -> Infallible {
        let mut changes = self.jobs.store.subscribe(Topic::Job(self.claim.job.id));
        sleep(QUICK_JOB).await;
        loop {
            if let Ok(None | Some(true)) = self.jobs.store.cancel_requested(self.claim.lease).await {
                self.run.stop();
            }
            changes.changed().await;
        }
    }

    async fn save_improvements(&self) -> Infallible {
        let mut outage = Outage::of("storing an incumbent");
        sleep(QUICK_JOB).await;
        loop {
            self.run.improvement().await;
            let (began, run) = (Instant::now(), self.run.clone());
            let built = blocking(move || run.incumbent()).await;
            let rest = match built {
                Err(error) => {
                    tracing::error!(%error, "an incumbent was withheld");
                    SAVE_INTERVAL
                }
                Ok(checkpoint) => {
                    let saved = self.jobs.store.checkpoint(self.claim.lease, &checkpoint, &Next::Continue).await;
                    if outage.watch(saved).is_some() {
                        SAVE_INTERVAL.max(began.elapsed() * SAVE_REST_FACTOR)
                    } else {
                        self.run.mark_unsaved();
                        RETRY_INTERVAL
                    }
                }
            };
            sleep(rest).await;
        }
    }
}
