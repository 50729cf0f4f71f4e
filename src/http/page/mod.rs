//! The planner's page: static files, built into the binary, that use only the public routes.

use axum::Router;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, REFERRER_POLICY};
use axum::routing::get;

/// Nothing inline, nothing from outside, and no way for text to become markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

macro_rules! files {
    ($folder:literal: $($name:literal),*) => {
        &[$((concat!("/assets/", $name), include_bytes!(concat!($folder, $name)))),*]
    };
}

type Files = &'static [(&'static str, &'static [u8])];

const INDEX: Files = &[("/", include_bytes!("assets/index.html"))];
const EXAMPLES: Files = files!("../../../examples/tables/": "routing.csv", "template.xlsx");
const ASSETS: Files = files!("assets/":
    "base.css", "layout.css", "icon.svg",
    "api.js", "app.js", "clock.js", "dom.js", "examples.js", "failure.js", "form.js", "job.js", "key.js", "list.js",
    "panels.js", "progress.js", "verdict.js",
    "gantt/chart.js", "gantt/controls.js", "gantt/details.js", "gantt/paint.js", "gantt/rows.js", "gantt/viewport.js"
);

pub(crate) fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    [INDEX, ASSETS, EXAMPLES].concat().into_iter().fold(Router::new(), |router, (path, content)| {
        let headers = [
            (CONTENT_TYPE, content_type(path)),
            (CONTENT_SECURITY_POLICY, POLICY),
            (REFERRER_POLICY, "same-origin"),
            // After an upgrade, a cached module must not meet a newer one.
            (CACHE_CONTROL, "no-cache"),
        ];
        router.route(path, get(async move || (headers, content)))
    })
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
