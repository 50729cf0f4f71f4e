//! The list of a tenant's jobs.

use std::sync::LazyLock;

use axum::Extension;
use axum::body::Body;
use axum::extract::State;
use axum::http::Uri;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use futures_util::{StreamExt, stream};
use jiff::{RoundMode, Timestamp, TimestampRound, Unit, civil};
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use crate::http::App;
use crate::http::extract::{query, refuse_unknown};
use crate::http::problem::{Answer, Refusal};
use crate::jobs::memory::{Share, estimate};
use crate::jobs::{self, JobView, LARGEST_DETAILS};
use crate::store::{Filter, Job, Position, Status, Tenant};

const DEFAULT_LIMIT: u64 = 50;
const LARGEST_LIMIT: u64 = 200;
/// No job has more.
const MOST_LABELS: usize = 32;
/// The answer goes out in pieces of at least this many bytes, so that it is never all in memory.
const PIECE_BYTES: usize = 64 << 10;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ListParams {
    /// Only jobs with this status.
    status: Option<Status>,
    /// Only jobs whose name contains this, in any case.
    name: Option<String>,
    /// Only the replans of the job with this id.
    #[param(format = "uuid")]
    parent: Option<String>,
    /// Only jobs created after this instant: RFC 3339, or a date, which means its start in UTC.
    created_after: Option<String>,
    /// Only jobs created before this instant.
    created_before: Option<String>,
    /// How many jobs. Default 50; more than 200 counts as 200.
    #[param(minimum = 1)]
    limit: Option<u64>,
    /// The `next_cursor` of the page before.
    cursor: Option<String>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes the answer")]
struct JobList {
    jobs: Vec<JobView>,
    /// Null on the last page.
    #[schema(required)]
    next_cursor: Option<String>,
}

/// List jobs
///
/// Newest first. An unknown parameter is refused, unless its name begins with `_`.
#[utoipa::path(
    get, path = "/v1/jobs", tag = "jobs",
    params(
        ListParams,
        ("label" = Option<Vec<String>>, Query, nullable = false,
         description = "Only jobs with this label, as `key:value`. Where it is repeated, all must match."),
    ),
    responses((status = 200, description = "A page of jobs.", body = JobList)),
)]
pub(super) async fn list_jobs(State(app): State<App>, Extension(tenant): Extension<Tenant>, uri: Uri) -> Answer {
    let params: ListParams = query(&uri)?;
    let limit = match params.limit.unwrap_or(DEFAULT_LIMIT) {
        0 => return Err(Refusal::bad_parameter("`limit` must be at least 1")),
        limit => limit.min(LARGEST_LIMIT) as u32,
    };
    let foreign = || Refusal::bad_parameter("`cursor` must be the `next_cursor` of an earlier page");
    let after = params.cursor.as_ref().map(|cursor| position_of(cursor).ok_or_else(foreign)).transpose()?;
    let page = app.jobs.list(&tenant, &filter(params, query(&uri)?)?, after, limit).await?;

    let cursor = serde_json::Value::from(page.next.map(|next| format!("{}_{}", next.created_ms, next.id)));
    // The page, and one bulky job at a time.
    let bulky = if page.jobs.iter().any(|job| job.details.is_empty()) { estimate::showing(LARGEST_DETAILS) } else { 0 };
    let mut share = app.jobs.memory.empty_share();
    share.resize(&tenant, bulky + page.jobs.iter().map(|job| job.details.len() as u64).sum::<u64>()).await?;
    let mut writer = PageWriter { _share: share, app, tenant, jobs: page.jobs.into_iter(), cursor, written: 0 };
    // Most pages are one piece, and can still end in an error's status.
    let first = [b"{\"jobs\":[".into(), writer.next_piece().await?].concat();
    let body = if writer.jobs.len() == 0 {
        Body::from(first)
    } else {
        let rest = stream::try_unfold(writer, async |mut writer| -> jobs::Result<_> {
            Ok(if writer.jobs.len() == 0 { None } else { Some((writer.next_piece().await?, writer)) })
        });
        Body::from_stream(stream::iter([Ok(first)]).chain(rest))
    };
    Ok(([(CONTENT_TYPE, "application/json")], body).into_response())
}

fn filter(params: ListParams, mut all: Vec<(String, String)>) -> Answer<Filter> {
    static KNOWN: LazyLock<Vec<String>> = LazyLock::new(|| {
        ListParams::into_params(|| None).into_iter().map(|parameter| parameter.name).chain(["label".into()]).collect()
    });
    // A misspelt filter would select everything. Names with an underscore are those that defeat caches.
    all.retain(|(name, _)| !name.starts_with('_'));
    refuse_unknown(&all, &KNOWN)?;
    let labels: Vec<_> = all.into_iter().filter(|(name, _)| name == "label").map(|(_, label)| label).collect();
    if labels.len() > MOST_LABELS || labels.iter().any(|label| !label.contains(':')) {
        return Err(Refusal::bad_parameter(format!("`label` is key:value, and may be given {MOST_LABELS} times")));
    }
    let parent = params.parent.map(|id| id.parse()).transpose();
    Ok(Filter {
        parent: parent.map_err(|_| Refusal::bad_parameter("`parent` must be a job's id"))?,
        status: params.status,
        name: params.name,
        labels,
        created_after_ms: millisecond("created_after", params.created_after, RoundMode::Floor)?,
        created_before_ms: millisecond("created_before", params.created_before, RoundMode::Ceil)?,
    })
}

fn millisecond(name: &str, text: Option<String>, mode: RoundMode) -> Answer<Option<i64>> {
    let Some(text) = text else { return Ok(None) };
    let date = || civil::Date::strptime("%F", &text)?.in_tz("UTC").map(|start| start.timestamp());
    let instant = text.parse::<Timestamp>().or_else(|_| date());
    match instant.and_then(|instant| instant.round(TimestampRound::new().smallest(Unit::Millisecond).mode(mode))) {
        Ok(instant) => Ok(Some(instant.as_millisecond())),
        Err(_) => Err(Refusal::bad_parameter(format!(
            "`{name}` must be a date, or an instant such as 2027-03-22T06:00:00Z; write an offset's + as %2B"
        ))),
    }
}

fn position_of(cursor: &str) -> Option<Position> {
    let (created_ms, id) = cursor.split_once('_')?;
    Some(Position { created_ms: created_ms.parse().ok()?, id: id.parse().ok()? })
}

struct PageWriter {
    app: App,
    tenant: Tenant,
    jobs: std::vec::IntoIter<Job>,
    cursor: serde_json::Value,
    written: usize,
    _share: Share,
}

impl PageWriter {
    /// The one with the last job also ends the document.
    async fn next_piece(&mut self) -> jobs::Result<Vec<u8>> {
        let mut piece = Vec::new();
        while piece.len() < PIECE_BYTES
            && let Some(job) = self.jobs.next()
        {
            if let Some(job) = self.app.jobs.with_details(&self.tenant, job).await? {
                piece.extend((self.written > 0).then_some(b','));
                serde_json::to_writer(&mut piece, &self.app.jobs.view(&job)?)?;
                self.written += 1;
            }
        }
        if self.jobs.len() == 0 {
            piece.extend(format!("],\"next_cursor\":{}}}", self.cursor).bytes());
        }
        Ok(piece)
    }
}
