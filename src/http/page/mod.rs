//! The planner's page: static files, built into the binary, that use only the public routes.

use axum::extract::State;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, REFERRER_POLICY};
use axum::response::IntoResponse;
use axum::routing::get;
use axum::{Json, Router};
use reqwest::Url;

use super::App;
use super::access::SignIn;

/// Nothing inline, nothing from outside, and no way for text to become markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

macro_rules! files {
    ($folder:literal: $($name:literal),*) => {
        &[$((concat!("/assets/", $name), include_bytes!(concat!($folder, $name)))),*]
    };
}

type Files = &'static [(&'static str, &'static [u8])];

const EXAMPLES: Files = files!("../../../examples/tables/": "routing.csv", "template.xlsx");
const ASSETS: Files = files!("assets/":
    "base.css", "layout.css", "icon.svg",
    "api.js", "app.js", "clock.js", "dom.js", "examples.js", "failure.js", "form.js", "job.js", "key.js", "list.js",
    "panels.js", "progress.js", "sign-in.js", "verdict.js",
    "gantt/chart.js", "gantt/controls.js", "gantt/details.js", "gantt/paint.js", "gantt/rows.js", "gantt/viewport.js"
);

pub(super) fn routes() -> Router<App> {
    let generated = Router::new().route("/", get(index)).route("/assets/sign-in.json", get(sign_in));
    [ASSETS, EXAMPLES].concat().into_iter().fold(generated, |router, (path, content)| {
        router.route(path, get(async move || file(path, content, POLICY.into())))
    })
}

/// The one place outside that the page may call is the provider, for a token.
async fn index(State(app): State<App>) -> impl IntoResponse {
    let provider = app.settings.access.sign_in().await.and_then(|sign_in| Url::parse(&sign_in.token_endpoint).ok());
    let origin = provider.map(|url| format!(" {}", url.origin().ascii_serialization())).unwrap_or_default();
    let policy = POLICY.replace("connect-src 'self'", &format!("connect-src 'self'{origin}"));
    file("/", include_bytes!("assets/index.html"), policy)
}

async fn sign_in(State(app): State<App>) -> Json<Option<SignIn>> {
    Json(app.settings.access.sign_in().await)
}

fn file(path: &str, content: &'static [u8], policy: String) -> impl IntoResponse + use<> {
    let headers = [
        (CONTENT_TYPE, content_type(path)),
        (REFERRER_POLICY, "same-origin"),
        // After an upgrade, a cached module must not meet a newer one.
        (CACHE_CONTROL, "no-cache"),
    ];
    (headers, [(CONTENT_SECURITY_POLICY, policy)], content)
}

fn content_type(path: &str) -> &'static str {
    match path.rsplit_once('.').map(|(_, extension)| extension) {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("csv") => "text/csv; charset=utf-8",
        Some("svg") => "image/svg+xml",
        Some("xlsx") => super::XLSX,
        _ => "text/html; charset=utf-8",
    }
}
