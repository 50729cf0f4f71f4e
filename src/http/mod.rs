//! The HTTP API. `routes` has a file for each resource; the other files are what all requests pass through.

mod access;
mod body;
mod code;
mod conditions;
mod connections;
mod encoding;
mod extract;
mod observe;
mod openapi;
mod page;
mod problem;
mod routes;

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::middleware::{from_fn, from_fn_with_state, map_response};
use axum::response::IntoResponse;
use tower_http::catch_panic::CatchPanicLayer;

pub(crate) use access::{Access, Keys};
pub(crate) use connections::serve;

use crate::jobs::{Jobs, Telemetry};
use body::BodyBudget;
use code::Code;
use problem::Refusal;

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

pub(crate) struct Settings {
    pub access: Access,
    /// How long a client may stall: in sending a request, in reading an answer, or between requests.
    pub client_timeout: Duration,
    pub max_connections: usize,
}

pub(crate) struct Service {
    jobs: Jobs,
    telemetry: Telemetry,
    settings: Settings,
    bodies: BodyBudget,
}

type App = Arc<Service>;

impl Service {
    pub fn new(jobs: Jobs, telemetry: Telemetry, settings: Settings) -> App {
        Arc::new(Self { bodies: BodyBudget::for_limit(jobs.settings.limits.bytes), jobs, telemetry, settings })
    }
}

/// A request passes the layers from the last to the first.
fn router(app: App) -> Router {
    let keyed = routes::keyed().route_layer(from_fn_with_state(app.clone(), access::authenticate));
    let (api, description) = openapi::describe(keyed, routes::open());
    let routes = api
        .merge(routes::explorer(&description))
        .merge(page::routes())
        .fallback(async || Refusal::new(Code::NoSuchRoute, "there is no such route; /docs lists them"))
        .layer(from_fn_with_state(app.clone(), access::guard_browsers))
        .layer(CatchPanicLayer::custom(|_| Refusal::internal("a handler panicked").into_response()));
    encoding::compress_answers(routes)
        .layer(map_response(problem::explain_bare_errors))
        .layer(from_fn(observe::observe))
        .with_state(app)
}
