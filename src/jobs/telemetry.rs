//! The metrics of jobs. None is labelled by tenant, because any tenant's key can read them.

use std::time::Duration;

use metrics::{counter, describe_counter, describe_gauge, describe_histogram, gauge, histogram};
use metrics_exporter_prometheus::{BuildError, PrometheusBuilder, PrometheusHandle};

use crate::solver::FalseBound;
use crate::store::{Error, Job, Store, name_of};

const SECONDS_BUCKETS: &[f64] =
    &[0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0, 60.0, 300.0, 1800.0, 3600.0];
/// Samples pile up in memory until they are folded into their buckets, whether or not anyone scrapes.
const FOLD_INTERVAL: Duration = Duration::from_secs(1);

/// Well within a scraper's usual 10 s, and no shorter than the store's wait for a connection.
const SCRAPE_PATIENCE: Duration = Duration::from_secs(3);

#[derive(Clone)]
pub(crate) struct Telemetry(PrometheusHandle);

impl Telemetry {
    pub fn install(workers: usize) -> Result<Self, BuildError> {
        let handle = PrometheusBuilder::new().set_buckets(SECONDS_BUCKETS)?.install_recorder()?;
        let folded = handle.clone();
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(FOLD_INTERVAL).await;
                folded.run_upkeep();
            }
        });
        describe_gauge!("takt_database_up", "1 if the database answered this scrape");
        describe_gauge!("takt_queue_depth", "Queued jobs, in the whole database");
        describe_gauge!("takt_queue_age_seconds", "Age of the oldest queued job, in the whole database");
        describe_gauge!("takt_jobs_running", "Running jobs, in the whole database");
        describe_gauge!("takt_callbacks_owed", "Callbacks yet to be delivered, in the whole database");
        describe_gauge!("takt_memory_budget_bytes", "The part of --memory-limit that requests and jobs share");
        describe_gauge!("takt_memory_reserved_bytes", "How much of that they have taken, by their estimates");
        describe_gauge!("takt_workers", "Workers in this process");
        describe_gauge!("takt_workers_busy", "Workers in this process that are solving");
        describe_counter!("takt_jobs_submitted_total", "Jobs accepted");
        describe_counter!("takt_jobs_ended_total", "Jobs ended");
        describe_counter!("takt_leases_expired_total", "Jobs taken back from a dead or frozen worker");
        describe_counter!("takt_false_bounds_total", "Bounds that a schedule beat: each is a defect in the solver");
        describe_counter!("takt_callbacks_total", "Callback attempts");
        describe_counter!("takt_http_errors_total", "Answers with a status from 500 on");
        describe_histogram!("takt_job_wait_seconds", "From submission to the first start");
        describe_histogram!("takt_job_run_seconds", "From the first start to the end");
        describe_histogram!("takt_http_request_seconds", "From a request's head to its answer's head");
        gauge!("takt_workers").set(workers as f64);
        gauge!("takt_workers_busy").set(0.0);
        counter!("takt_jobs_submitted_total").increment(0);
        counter!("takt_leases_expired_total").increment(0);
        counter!("takt_false_bounds_total").increment(0);
        // An alert on a counter's rise misses the first failure unless the counter was there before.
        for outcome in ["none", "unknown", "feasible"] {
            counter!("takt_jobs_ended_total", "status" => "failed", "outcome" => outcome).increment(0);
        }
        for result in ["delivered", "retried", "abandoned"] {
            counter!("takt_callbacks_total", "result" => result).increment(0);
        }
        for status in ["500", "503"] {
            counter!("takt_http_errors_total", "status" => status).increment(0);
        }
        Ok(Self(handle))
    }

    /// In Prometheus's text format.
    pub async fn render(&self, store: &Store) -> String {
        let backlog = tokio::time::timeout(SCRAPE_PATIENCE, store.backlog()).await.unwrap_or(Err(Error::Timeout));
        gauge!("takt_database_up").set(u8::from(backlog.is_ok()));
        if let Ok(backlog) = backlog {
            gauge!("takt_queue_depth").set(backlog.queued as f64);
            gauge!("takt_queue_age_seconds").set(backlog.oldest_queued);
            gauge!("takt_jobs_running").set(backlog.running as f64);
            gauge!("takt_callbacks_owed").set(backlog.callbacks as f64);
        }
        self.0.render()
    }

    pub fn answered(method: &'static str, route: String, status: u16, took: Duration) {
        if status >= 500 {
            counter!("takt_http_errors_total", "status" => status.to_string()).increment(1);
        }
        histogram!("takt_http_request_seconds", "method" => method, "route" => route, "status" => status.to_string())
            .record(took);
    }
}

pub(super) fn submitted() {
    counter!("takt_jobs_submitted_total").increment(1);
}

pub(super) fn claimed(job: &Job) {
    if let (1, Some(started)) = (job.attempt, job.started_at) {
        histogram!("takt_job_wait_seconds").record(started.duration_since(job.created_at).as_secs_f64());
    }
}

pub(super) fn while_busy<T>(work: impl FnOnce() -> T) -> T {
    gauge!("takt_workers_busy").increment(1.0);
    let result = work();
    gauge!("takt_workers_busy").decrement(1.0);
    result
}

pub(super) fn reaped(job: &Job) {
    counter!("takt_leases_expired_total").increment(1);
    changed(job);
}

/// For a job that this process has just changed; records it if that ended it.
pub(super) fn changed(job: &Job) {
    let Some(finished) = job.finished_at else { return };
    let (status, outcome) = (job.status.name(), job.standing.outcome.map_or_else(|| "none".into(), name_of));
    match &job.error {
        Some(error) => tracing::error!(job = %job.id, error, "job failed"),
        None => tracing::info!(job = %job.id, status, outcome, objective = job.standing.objective, "job ended"),
    }
    counter!("takt_jobs_ended_total", "status" => status, "outcome" => outcome).increment(1);
    if let Some(started) = job.started_at {
        histogram!("takt_job_run_seconds").record(finished.duration_since(started).as_secs_f64());
    }
}

pub(super) fn false_bound(job: &Job, FalseBound { bound, objective }: FalseBound) {
    tracing::error!(job = %job.id, bound, objective, "a schedule beat a proved bound");
    counter!("takt_false_bounds_total").increment(1);
}

pub(super) fn called_back(result: &'static str) {
    counter!("takt_callbacks_total", "result" => result).increment(1);
}
