//! Faults of the solver itself, which no request can cause.

use std::sync::Arc;
use std::time::Duration;

use super::pool::Pool;
use super::{Jobs, Settings, Submission, dispatch};
use crate::planning::{self, Context, Observer};
use crate::problem::{Error, Limits, Request};
use crate::schedule::Schedule;
use crate::store::{Status, Store, Tenant};

fn unreliable(request: Arc<Request>, context: Context, observer: &dyn Observer) -> Result<Schedule, Error> {
    match request.name.as_deref() {
        Some("panic") => panic!("index {} out of range", request.problem.orders.len()),
        Some("wrong") => Err(Error::Internal("the schedule failed its check".into())),
        _ => planning::solve(request, context, observer),
    }
}

#[tokio::test]
async fn a_solver_panic_or_error_fails_that_job_alone() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(&format!("sqlite://{}/takt.db", folder.path().display()), None).await.unwrap();
    let settings = Settings {
        workers: 1,
        threads_per_job: 1,
        max_threads: 1,
        max_time_limit: Duration::MAX,
        max_queued: 10,
        max_running_per_tenant: None,
        limits: Limits::default(),
        memory_limit: 1 << 30,
        cores: 1,
        retention: Duration::MAX,
        callback_hosts: Vec::new(),
        base_path: String::new(),
    };
    let jobs = Jobs::new(store, settings);
    tokio::spawn(dispatch::run(jobs.clone(), Pool::start(1).unwrap(), unreliable));

    let tenant = Tenant::new("north");
    for (name, status, error) in [
        ("panic", Status::Failed, Some("the solver panicked: index 1 out of range")),
        ("wrong", Status::Failed, Some("internal error: the schedule failed its check")),
        ("sound", Status::Completed, None),
    ] {
        let orders = serde_json::json!([{"id": "a", "operations": [{"id": 1, "duration": 3}]}]);
        let body = Box::new(serde_json::json!({"name": name, "problem": {"orders": orders}}).to_string());
        let files = vec![super::Posted { bytes: body, name: None, charset: None }];
        let submission = Submission {
            files,
            read: Default::default(),
            overrides: Default::default(),
            parameters: vec![],
            traceparent: None,
            replanning: None,
        };
        let job = jobs.submit(&tenant, submission, None).await.unwrap();
        let job = jobs.wait(&tenant, job, Duration::from_secs(120)).await.unwrap();
        assert_eq!((job.status, job.error.as_deref(), job.attempt), (status, error, 1));
    }
}
