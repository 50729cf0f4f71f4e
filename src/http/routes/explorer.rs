//! `/openapi.yaml`, and Swagger UI at `/docs`, served from the binary.

use std::sync::Arc;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use maud::{DOCTYPE, html};
use utoipa::openapi::{OpenApi, Server};
use utoipa_swagger_ui::Config;

use crate::http::App;

/// Nothing from outside. Swagger UI sets styles inline and draws its icons from data URLs.
const POLICY: &str =
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; frame-ancestors 'none'";

pub(in crate::http) fn explorer(mut description: OpenApi, base_path: &str) -> Router<App> {
    description.servers = (!base_path.is_empty()).then(|| vec![Server::new(base_path)]);
    let yaml = Bytes::from(description.to_yaml().expect("the description is plain data"));
    Router::new()
        .route("/openapi.yaml", get(async || ([(CONTENT_TYPE, "application/yaml")], yaml)))
        .route("/docs", get(page))
        .route("/docs/", get(page))
        .route("/docs/{file}", get(asset))
}

async fn page(State(app): State<App>) -> impl IntoResponse {
    let base = &app.jobs.settings.base_path;
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "takt API" }
                link rel="icon" href={ (base) "/docs/favicon-32x32.png" };
                link rel="stylesheet" href={ (base) "/docs/swagger-ui.css" };
            }
            body {
                nav .swagger-ui { p .wrapper { a href={ (base) "/" } { "← The planner's page" } } }
                div #swagger-ui {}
                script src={ (base) "/docs/swagger-ui-bundle.js" } {}
                script src={ (base) "/docs/swagger-ui-standalone-preset.js" } {}
                script src={ (base) "/docs/swagger-initializer.js" } {}
            }
        }
    };
    ([(CONTENT_TYPE, "text/html; charset=utf-8"), (CONTENT_SECURITY_POLICY, POLICY)], page.into_string())
}

async fn asset(State(app): State<App>, Path(file): Path<String>) -> Response {
    // By default it would send the description to an online validator.
    let config =
        Config::from(format!("{}/openapi.yaml", app.jobs.settings.base_path)).validator_url("none").use_base_layout();
    match utoipa_swagger_ui::serve(&file, Arc::new(config)) {
        Ok(Some(file)) => {
            let head = [(CONTENT_TYPE, file.content_type), (CACHE_CONTROL, "max-age=3600".into())];
            (head, file.bytes).into_response()
        }
        _ => StatusCode::NOT_FOUND.into_response(),
    }
}
