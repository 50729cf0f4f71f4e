//! A job as clients see it: in an answer, an event or a callback.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

use super::details::Details;
use super::{Jobs, Result};
use crate::problem::{Fault, Meta};
use crate::schedule::{Outcome, StopReason};
use crate::store::{Delivery, Job, JobId, Status};

/// A submitted request, and how far solving it has come.
#[derive(Serialize, ToSchema)]
#[schema(as = Job)]
pub(crate) struct JobView {
    #[schema(format = "uuid")]
    id: String,
    /// The request's name.
    #[schema(required)]
    name: Option<String>,
    /// The id of the job that it replans, which may be gone by now.
    #[schema(format = "uuid")]
    parent: Option<String>,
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
    #[serde(default)]
    labels: BTreeMap<String, String>,
    /// Whether it outlives the retention.
    #[serde(default)]
    keep: bool,
    /// Where the request has a `callback_url`. The callback's own body leaves it out.
    #[serde(skip_serializing_if = "Option::is_none")]
    callback: Option<CallbackView>,
    links: Links,
}

/// How far the callback has come.
#[derive(Serialize, ToSchema)]
#[schema(as = Callback)]
struct CallbackView {
    status: CallbackStatus,
    attempts: i64,
    /// Why the last attempt failed.
    #[schema(required)]
    last_error: Option<String>,
    /// Null unless the job has ended and the callback is pending.
    #[schema(required, format = DateTime)]
    next_attempt_at: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum CallbackStatus {
    Pending,
    Delivered,
    Abandoned,
}

impl CallbackView {
    fn of(job: &Job, delivery: &Delivery) -> Self {
        let status = match delivery {
            _ if delivery.due.is_some() || !job.status.has_ended() => CallbackStatus::Pending,
            Delivery { is_abandoned: true, .. } => CallbackStatus::Abandoned,
            _ => CallbackStatus::Delivered,
        };
        let next_attempt_at = delivery.due.map(text);
        Self { status, attempts: delivery.attempts, last_error: delivery.error.clone(), next_attempt_at }
    }
}

/// A fixed number of digits, so that instants sort as text.
fn text(instant: Timestamp) -> String {
    format!("{instant:.3}")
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

impl Jobs {
    pub fn view(&self, job: &Job) -> Result<JobView> {
        let details = Details::of(job)?;
        let path = self.path_of(job.id);
        Ok(JobView {
            id: job.id.to_string(),
            name: details.name,
            parent: job.parent.map(|parent| parent.to_string()),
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
            warnings: [details.file_warnings, details.request_warnings].concat(),
            meta: details.meta,
            labels: details.labels,
            keep: job.keep,
            callback: job.callback.as_ref().map(|delivery| CallbackView::of(job, delivery)),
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

    pub fn path_of(&self, id: JobId) -> String {
        format!("{}/v1/jobs/{id}", self.settings.base_path)
    }
}

impl JobView {
    /// The same in each attempt at delivering it.
    pub(super) fn into_callback(self) -> Self {
        Self { callback: None, ..self }
    }
}
