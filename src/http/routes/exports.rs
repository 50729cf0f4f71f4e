//! A route for each export. With one media type each, generated clients can read them.

use axum::Extension;
use axum::extract::State;
use axum::http::HeaderMap;
use utoipa::ToSchema;

use super::results::{ScheduleFormat, export};
use super::submit::File;
use crate::http::App;
use crate::http::extract::JobPath;
use crate::http::problem::Answer;
use crate::store::Tenant;

/// The text of a file.
// With `format: binary`, generated Python clients fail on a text type; as a plain string, Java's parse it as JSON.
#[derive(ToSchema)]
#[schema(value_type = String, content_media_type = "application/octet-stream")]
#[expect(dead_code, reason = "it only describes the answer")]
struct Text(String);

macro_rules! export_route {
    ($(#[doc = $summary:tt])* $name:ident, $path:tt, $format:ident, $body:ident, $media_type:tt) => {
        $(#[doc = $summary])*
        #[utoipa::path(
            get, path = $path, tag = "results",
            params(JobPath),
            responses(
                (status = 200, description = "The file.", body = inline($body), content_type = $media_type),
                (status = 304, description = "It still has the `ETag` that `If-None-Match` names."),
                (status = 406, description = "The schedule is too large for this format."),
                (status = 409, description = "The job has found no schedule, and has not completed."),
            ),
        )]
        pub(super) async fn $name(
            State(app): State<App>,
            Extension(tenant): Extension<Tenant>,
            JobPath { id }: JobPath,
            headers: HeaderMap,
        ) -> Answer {
            export(&app, &tenant, id, ScheduleFormat::$format, &headers).await
        }
    };
}

export_route! {
    /// Get a job's schedule as a table
    get_schedule_csv, "/v1/jobs/{id}/schedule.csv", Csv, Text, "text/csv"
}

export_route! {
    /// Get a job's schedule as a workbook
    get_schedule_xlsx, "/v1/jobs/{id}/schedule.xlsx", Xlsx, File,
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
}

export_route! {
    /// Get a job's schedule as a Gantt chart
    get_schedule_svg, "/v1/jobs/{id}/schedule.svg", Svg, File, "image/svg+xml"
}

export_route! {
    /// Get a job's schedule as Microsoft Project's XML
    get_schedule_xml, "/v1/jobs/{id}/schedule.xml", Mspdi, File, "application/xml"
}
