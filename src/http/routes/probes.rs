//! Health, readiness and metrics.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use serde::Serialize;
use tokio::time::timeout;
use utoipa::ToSchema;

use crate::http::App;
use crate::http::code::Code;
use crate::http::problem::{Answer, Refusal};

/// The store's own timeouts are longer than a probe waits.
const READINESS_TIMEOUT: Duration = Duration::from_secs(2);

#[derive(Serialize, ToSchema)]
pub(super) struct Health {
    /// `ok`.
    status: &'static str,
}

/// Is the process alive?
#[utoipa::path(
    get, path = "/healthz", tag = "operations",
    responses((status = 200, description = "It is, whatever the database's state.", body = Health)),
)]
pub(super) async fn get_health() -> Json<Health> {
    Json(Health { status: "ok" })
}

/// Can the process take requests?
#[utoipa::path(
    get, path = "/readyz", tag = "operations",
    responses(
        (status = 200, description = "It can.", body = Health),
        (status = 503, description = "The database does not answer or takes no writes, or the process is about to stop."),
    ),
)]
pub(super) async fn get_readiness(State(app): State<App>) -> Answer<Json<Health>> {
    if app.draining.has_begun() {
        return Err(Refusal::new(Code::Stopping, "the process is about to stop"));
    }
    match timeout(READINESS_TIMEOUT, app.jobs.store.now()).await {
        Ok(Ok(_)) => Ok(get_health().await),
        _ => Err(Refusal::new(Code::DatabaseUnavailable, "the database does not answer, or takes no writes")),
    }
}

/// Get metrics
#[utoipa::path(
    get, path = "/metrics", tag = "operations",
    responses((status = 200, description = "In Prometheus's text format.", body = String, content_type = "text/plain")),
)]
pub(super) async fn get_metrics(State(app): State<App>) -> impl IntoResponse {
    app.jobs.memory.record_metrics();
    ([(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], app.telemetry.render(&app.jobs.store).await)
}
