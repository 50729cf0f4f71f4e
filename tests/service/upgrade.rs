//! The last release and today's binary on one database. `tests/release/run` builds the release and runs these.

use serde_json::json;

use crate::support::*;

on_both_databases!(
    #[ignore = "it needs the release"]
    a_released_worker_leaves_a_job_with_new_fields_and_takes_the_others,
    #[ignore = "it needs the release"]
    a_released_process_does_not_expire_a_kept_job,
    #[ignore = "it needs the release"]
    a_job_goes_on_across_the_upgrade_after_which_the_release_does_not_start,
);

fn a_released_worker_leaves_a_job_with_new_fields_and_takes_the_others(database: &Database) {
    let old = Server::released(database, "").ready();
    let api = Server::start(database, "--workers 0 --max-queued 4");
    let newer = with(tiny(), "labels", json!({"plant": "Linz"}));
    let [left, cancelled_by_old, cancelled_by_new] = [(); 3].map(|()| api.submit(&newer));
    assert_eq!(old.ended(&api.submit(&tiny()))["status"], "completed");

    let job = api.json(&left);
    assert_eq!((&job["status"], &job["attempts"]), (&json!("queued"), &json!(0)));
    assert_eq!((api.listed("status=queued").len(), api.listed("status=running").len()), (3, 0));
    assert_eq!((api.metric("takt_queue_depth"), api.metric("takt_jobs_running")), (3.0, 0.0));
    api.submit(&newer);
    api.post("/v1/jobs", newer.to_string()).expect(429);
    assert_eq!(old.listed("").len(), 5);
    assert_eq!(old.cancel(&cancelled_by_old)["status"], "cancelled");
    assert_eq!(api.cancel(&cancelled_by_new)["status"], "cancelled");

    let _worker = Server::start(database, "");
    let job = old.ended(&left);
    assert_eq!((&job["status"], &job["attempts"]), (&json!("completed"), &json!(1)));
    old.get(&format!("{left}/schedule?format=csv")).expect(200);
    assert!(!old.log().contains("ERROR"));
}

fn a_released_process_does_not_expire_a_kept_job(database: &Database) {
    let receiver = Receiver::new();
    let old = Server::released(database, &format!("--retention 1s {}", receiver.flag())).ready();
    let kept = old.submit(&with(endless(), "callback_url", receiver.url()));
    old.solving(&kept);
    let api = Server::start(database, "--workers 0");
    api.patch(&kept, &json!({"keep": true})).expect(200);
    // The release ends the job and settles its callback, and knows nothing of `keep`.
    old.cancel(&kept);
    receiver.next().answer("200 OK");
    api.job_when(&kept, "it is delivered", |job| job["callback"]["status"] == "delivered");

    let later = api.submit(&tiny());
    eventually("a later job expires", || (api.get(&later).status == 404).then_some(()));
    assert_eq!(api.json(&kept)["keep"], true);
    old.call("DELETE", &kept).expect(204);
}

fn a_job_goes_on_across_the_upgrade_after_which_the_release_does_not_start(database: &Database) {
    let mut old = Server::released(database, "").ready();
    let request = with(endless(), "name", "Week 52");
    let path = old.with("idempotency-key", "\"k\"").submit(&request);
    let before = old.solving(&path);
    let new = Server::start(database, "");
    assert_eq!(new.with("idempotency-key", "k").submit(&request), path);
    assert_eq!(new.listed("name=week"), [&*path]);

    old.terminate();
    new.job_when(&path, "it is resumed", |job| job["attempts"] == 2);
    assert!(new.cancel(&path)["objective"].as_i64().unwrap() <= before["objective"].as_i64().unwrap());
    new.valid_schedule(&path);

    let mut again = Server::released(database, "");
    assert!(again.exit().code() == Some(1) && again.log().contains("newer than this release"));
}
