//! A job as clients see it: in an answer, an event or a callback.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Result;
use crate::problem::{Fault, Meta};
use crate::schedule::{Outcome, StopReason};
use crate::store::{Job, JobId, Status};

/// The parts of a request that its job repeats.
#[derive(Serialize, Deserialize)]
pub(super) struct Labels {
    pub name: Option<String>,
    pub meta: Option<Meta>,
    /// From reading the file, which the stored request no longer shows.
    pub file_warnings: Vec<Fault>,
    pub request_warnings: Vec<Fault>,
}

/// A submitted request, and how far solving it has come.
#[derive(Serialize, ToSchema)]
#[schema(as = Job)]
pub(crate) struct JobView {
    #[schema(format = "uuid")]
    id: String,
    /// The request's name.
    #[schema(required)]
    name: Option<String>,
    status: Status,
    #[schema(required)]
    outcome: Option<Outcome>,
    #[schema(required)]
    stop_reason: Option<StopReason>,
    /// Of the best schedule so far.
    #[schema(required)]
    objective: Option<i64>,
    /// Of the best schedule so far.
    #[schema(required)]
    makespan: Option<i64>,
    /// No schedule has a smaller objective.
    #[schema(required)]
    lower_bound: Option<i64>,
    /// (objective − lower_bound) / objective.
    #[schema(required)]
    gap: Option<f64>,
    priority: i64,
    /// How often a worker has taken it up. Above 1, it was interrupted and resumed.
    attempts: i64,
    #[schema(format = DateTime)]
    created_at: String,
    #[schema(required, format = DateTime)]
    started_at: Option<String>,
    #[schema(required, format = DateTime)]
    finished_at: Option<String>,
    /// Why it failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    /// What was rounded or looks unintended.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<Fault>,
    /// The request's `meta`.
    #[serde(skip_serializing_if = "Option::is_none")]
    meta: Option<Meta>,
    links: Links,
}

/// Paths on this service.
#[derive(Serialize, ToSchema)]
struct Links {
    #[serde(rename = "self")]
    job: String,
    schedule: String,
    request: String,
    progress: String,
    events: String,
    cancel: String,
}

impl JobView {
    pub fn of(job: &Job) -> Result<Self> {
        let labels: Labels = serde_json::from_str(&job.labels)?;
        let path = Self::path_of(job.id);
        // A fixed number of digits, so that instants sort as text.
        let text = |instant: Timestamp| format!("{instant:.3}");
        Ok(Self {
            id: job.id.to_string(),
            name: labels.name,
            status: job.status,
            outcome: job.standing.outcome,
            stop_reason: job.standing.stop_reason,
            objective: job.standing.objective,
            makespan: job.standing.makespan,
            lower_bound: job.standing.lower_bound,
            gap: job.standing.gap,
            priority: job.priority,
            attempts: job.attempt,
            created_at: text(job.created_at),
            started_at: job.started_at.map(text),
            finished_at: job.finished_at.map(text),
            error: job.error.clone(),
            warnings: [labels.file_warnings, labels.request_warnings].concat(),
            meta: labels.meta,
            links: Links {
                schedule: format!("{path}/schedule"),
                request: format!("{path}/request"),
                progress: format!("{path}/progress"),
                events: format!("{path}/events"),
                cancel: format!("{path}/cancel"),
                job: path,
            },
        })
    }

    pub fn path_of(id: JobId) -> String {
        format!("/v1/jobs/{id}")
    }
}
