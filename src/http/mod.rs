//! The HTTP API. `routes` has a file for each resource; the other files are what all requests pass through.

mod access;
mod audit;
mod body;
mod code;
mod conditions;
mod connections;
mod encoding;
mod entrance;
mod extract;
mod form;
mod observe;
mod openapi;
mod page;
mod problem;
mod reload;
mod routes;
mod tls;

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::middleware::{from_fn, from_fn_with_state, map_response};
use axum::response::IntoResponse;
use tower_http::catch_panic::CatchPanicLayer;

pub(crate) use access::{Access, Issuer, IssuerSettings, Keys};
pub(crate) use connections::{serve, serve_probes};
pub(crate) use tls::Tls;

use crate::jobs::{Jobs, Shutdown, Telemetry};
use body::BodyBudget;
use code::Code;
use problem::Refusal;

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

pub(crate) struct Settings {
    pub access: Access,
    pub tls: Option<Tls>,
    /// How long a client may stall: in sending a request, in reading an answer, or between requests.
    pub client_timeout: Duration,
    pub max_connections: usize,
}

pub(crate) struct Service {
    jobs: Jobs,
    telemetry: Telemetry,
    settings: Settings,
    bodies: BodyBudget,
    /// Begins before the shutdown, and tells load balancers to look elsewhere.
    pub draining: Shutdown,
}

type App = Arc<Service>;

impl Service {
    pub fn new(jobs: Jobs, telemetry: Telemetry, settings: Settings) -> App {
        Arc::new(Self {
            bodies: BodyBudget::new(jobs.settings.limits.bytes, &jobs.memory),
            jobs,
            telemetry,
            settings,
            draining: Shutdown::default(),
        })
    }

    /// Reads the keys and certificates again, if they have changed or `is_forced`. Blocks.
    pub fn refresh_files(&self, is_forced: bool) {
        self.settings.access.keys.iter().for_each(|keys| keys.refresh(is_forced));
        self.settings.tls.iter().for_each(|tls| tls.refresh(is_forced));
    }
}

/// A request passes the layers from the last to the first.
fn api_router(app: App) -> Router {
    let keyed = routes::keyed().route_layer(from_fn_with_state(app.clone(), access::authenticate));
    let (api, description) = openapi::describe(keyed, routes::open());
    let routes = api
        .merge(routes::explorer(description, &app.jobs.settings.base_path))
        .merge(page::routes())
        .fallback(async || Refusal::new(Code::NoSuchRoute, "there is no such route; /docs lists them"))
        .layer(from_fn_with_state(app.clone(), access::guard_browsers))
        .layer(from_fn(audit::record))
        .layer(from_fn_with_state(app.clone(), entrance::ration_connections))
        .layer(CatchPanicLayer::custom(|_| Refusal::internal("a handler panicked").into_response()));
    let mut routes = encoding::compress_answers(routes).layer(map_response(problem::explain_bare_errors));
    if !app.settings.access.foreign_origins.is_empty() {
        routes = routes.layer(entrance::allow_origins(&app.settings.access.foreign_origins));
    }
    let routes = routes.layer(from_fn(observe::observe)).with_state(app.clone());
    if app.jobs.settings.base_path.is_empty() {
        return routes;
    }
    Router::new().fallback_service(routes).layer(from_fn_with_state(app, entrance::strip_base_path))
}

fn probe_router(app: App) -> Router {
    routes::probes_alone().layer(map_response(problem::explain_bare_errors)).with_state(app)
}
