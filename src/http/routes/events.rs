//! A job's changes as server-sent events.

use axum::Extension;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::response::IntoResponse;
use axum::response::sse::{Event, KeepAlive, Sse};
use futures_util::stream::unfold;

use crate::http::App;
use crate::http::extract::JobPath;
use crate::http::problem::Answer;
use crate::jobs::memory::Share;
use crate::jobs::{self, Jobs};
use crate::store::{Job, Subscription, Tenant, Topic, Watch};

/// Follow a job
///
/// Server-sent events named `job`, each holding the whole job: one at once, then one for each change, until it ends.
#[utoipa::path(
    get, path = "/v1/jobs/{id}/events", tag = "jobs",
    params(
        JobPath,
        ("Last-Event-ID" = Option<String>, Header, nullable = false,
         description = "After a reconnect, to any process: send only what is newer than this event."),
    ),
    responses(
        (status = 200, description = "The events.", content_type = "text/event-stream"),
        (status = 204, description = "The job has ended, and `Last-Event-ID` was its last event."),
    ),
)]
pub(super) async fn follow_job(
    State(app): State<App>,
    Extension(tenant): Extension<Tenant>,
    JobPath { id }: JobPath,
    headers: HeaderMap,
) -> Answer {
    let changes = app.jobs.store.subscribe(Topic::Job(id));
    let sent = headers.get("last-event-id").and_then(|id| id.to_str().ok()?.parse().ok());
    // An EventSource reconnects whenever a stream ends, and gives up for good at any status but 200.
    let read = match app.jobs.get(&tenant, id).await {
        Ok(job) if job.status.has_ended() && sent == Some(job.revision) => {
            return Ok(StatusCode::NO_CONTENT.into_response());
        }
        Err(jobs::Error::Store(_)) if sent.is_some() => None,
        job => Some(job?),
    };
    let _share = read.as_ref().map(|job| app.jobs.share_for(job)).transpose()?;
    let follower =
        Follower { _share, watch: app.jobs.store.watch(&tenant, id), app, changes, sent, read, ended: false };
    let events = unfold(follower, async |mut follower| {
        let job = follower.next().await?;
        Some((event(&follower.app.jobs, &job), follower))
    });
    // The header keeps nginx from holding events back.
    Ok(([("x-accel-buffering", "no")], Sse::new(events).keep_alive(KeepAlive::default())).into_response())
}

struct Follower {
    app: App,
    watch: Watch,
    changes: Subscription,
    sent: Option<i64>,
    read: Option<Job>,
    ended: bool,
    _share: Option<Share>,
}

impl Follower {
    /// `None` once the job has ended or is deleted, or this process stops.
    async fn next(&mut self) -> Option<Job> {
        let jobs = &self.app.jobs;
        while !self.ended {
            if let Some(job) = self.read.take() {
                self.ended = job.status.has_ended();
                if self.sent.replace(job.revision) != Some(job.revision) {
                    return Some(job);
                }
                continue;
            }
            self.read = Some(jobs.shutdown.or(self.watch.change(&mut self.changes, self.sent)).await??);
        }
        None
    }
}

fn event(jobs: &Jobs, job: &Job) -> jobs::Result<Event> {
    let data = serde_json::to_string(&jobs.view(job)?)?;
    Ok(Event::default().event("job").id(job.revision.to_string()).data(data))
}
