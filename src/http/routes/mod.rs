//! The handlers, each beside its types and its description.

mod callback_secret;
mod check;
mod events;
mod explorer;
mod exports;
mod intake;
mod jobs;
mod listing;
mod plans;
mod preview;
mod probes;
mod results;
mod submit;

use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

pub(super) use explorer::explorer;
pub(super) use results::ScheduleFormat;

use super::App;

/// The routes that need a key, where keys are set.
pub(super) fn keyed() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(submit::submit_job, listing::list_jobs))
        .routes(routes!(jobs::get_job, jobs::change_job, jobs::delete_job))
        .routes(routes!(jobs::cancel_job))
        .routes(routes!(jobs::send_callback))
        .routes(routes!(events::follow_job))
        .routes(routes!(results::get_schedule))
        .routes(routes!(exports::get_schedule_csv))
        .routes(routes!(exports::get_schedule_xlsx))
        .routes(routes!(exports::get_schedule_svg))
        .routes(routes!(exports::get_schedule_xml))
        .routes(routes!(results::get_request))
        .routes(routes!(results::get_progress))
        .routes(routes!(plans::replan_job))
        .routes(routes!(plans::explain_order))
        .routes(routes!(plans::promise_orders))
        .routes(routes!(submit::validate_request))
        .routes(routes!(preview::preview_request))
        .routes(routes!(check::check_schedule))
        .routes(routes!(callback_secret::get_callback_secret, callback_secret::discard_callback_secret))
        .routes(routes!(probes::get_metrics))
}

pub(super) fn open() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(probes::get_health)).routes(routes!(probes::get_readiness))
}

pub(super) fn probes_alone() -> axum::Router<App> {
    open().routes(routes!(probes::get_metrics)).into()
}
