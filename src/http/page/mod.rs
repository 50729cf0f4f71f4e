//! The planner's page: static files, built into the binary, that use only the public routes.

mod files;

use axum::extract::State;
use axum::http::HeaderMap;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, REFERRER_POLICY};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use reqwest::Url;

use super::App;
use super::access::SignIn;
use super::conditions::Tag;

/// Nothing inline, nothing from outside, and no way for text to become markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

pub(super) fn routes() -> Router<App> {
    let generated = Router::new().route("/", get(index)).route("/assets/sign-in.json", get(sign_in));
    files::FOLDERS.concat().into_iter().fold(generated, |router, (path, content)| {
        router.route(path, get(async move |headers: HeaderMap| asset(path, content, &headers)))
    })
}

fn asset(path: &str, content: &'static [u8], headers: &HeaderMap) -> Response {
    let tag = Tag::of(content);
    tag.unchanged(headers).unwrap_or_else(|| (tag.header(), file(path, content, POLICY.into())).into_response())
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
        Some("txt") => "text/plain; charset=utf-8",
        Some("svg") => "image/svg+xml",
        Some("xlsx") => super::XLSX,
        _ => "text/html; charset=utf-8",
    }
}
