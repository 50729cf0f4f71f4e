//! A job from submission to deletion.

use serde_json::{Value, json};

use crate::support::*;

on_both_databases!(
    a_job_is_accepted_solved_and_read,
    a_running_job_shows_its_incumbent_and_keeps_it_when_cancelled,
    a_queued_job_has_no_schedule_and_can_be_cancelled,
    an_infeasible_job_completes,
    deleting_a_running_job_frees_its_worker,
    higher_priority_runs_first,
    the_list_is_paged_and_filtered,
    a_hinted_job_is_copied_at_submission,
    any_text_comes_back_unchanged,
    ended_jobs_expire,
);

fn a_job_is_accepted_solved_and_read(database: &Database) {
    let server = Server::start(database, "");
    let answer = server.post("/v1/jobs?wait=100", with(tiny(), "name", "Week 52").to_string()).expect(202);
    let (path, job) = (answer.header("location"), answer.json());
    assert_eq!(job["links"]["self"], path);
    let expected = json!({"name": "Week 52", "status": "completed", "outcome": "optimal", "stop_reason": "proved",
        "objective": 9, "makespan": 9, "lower_bound": 9, "gap": 0.0, "attempts": 1});
    expected.as_object().unwrap().iter().for_each(|(field, value)| assert_eq!(&job[field], value, "{field}"));
    assert!(["created_at", "started_at", "finished_at"].map(|field| job[field].as_str().unwrap()).is_sorted());

    let again = server.get(path).expect(200);
    assert_eq!((again.json(), again.header("retry-after")), (job, ""));
    assert_eq!(server.valid_schedule(path)["operations"].as_array().unwrap().len(), 3);
    assert_eq!(server.json(&format!("{path}/request")), with(tiny(), "name", "Week 52"));
    let progress = server.json(&format!("{path}/progress"));
    let last = progress["points"].as_array().unwrap().last().unwrap();
    assert_eq!((&last["objective"], &last["lower_bound"]), (&json!(9), &json!(9)));
    assert_eq!(server.cancel(path)["status"], "completed");
}

fn a_running_job_shows_its_incumbent_and_keeps_it_when_cancelled(database: &Database) {
    let server = Server::start(database, "");
    let path = server.submit(&endless());
    let running = server.solving(&path);
    assert!(running["lower_bound"].as_i64() < running["makespan"].as_i64());
    assert_eq!(server.get(&format!("{path}?wait=0.1")).expect(200).header("retry-after"), "1");
    assert_eq!(server.valid_schedule(&path).get("stop_reason"), None);

    let job = server.cancel(&path);
    assert_eq!((&job["status"], &job["stop_reason"]), (&json!("cancelled"), &json!("cancelled")));
    assert!(job["objective"].as_i64().unwrap() <= running["objective"].as_i64().unwrap());
    let schedule = server.valid_schedule(&path);
    assert_eq!((&schedule["objective"], &schedule["stop_reason"]), (&job["objective"], &job["stop_reason"]));
    assert_eq!(server.cancel(&path), job);
}

fn a_queued_job_has_no_schedule_and_can_be_cancelled(database: &Database) {
    let server = Server::start(database, "--workers 0");
    let path = server.submit(&tiny());
    assert_eq!(server.json(&path)["status"], "queued");
    assert_eq!(server.json(&format!("{path}/progress")), json!({"points": []}));
    server.get(&format!("{path}/schedule")).expect(409);
    assert_eq!(server.cancel(&path)["status"], "cancelled");
    server.get(&format!("{path}/schedule")).expect(409);
}

fn an_infeasible_job_completes(database: &Database) {
    let server = Server::start(database, "");
    let mut request = tiny();
    request["problem"]["orders"][1]["deadline"] = json!(8);
    let path = server.submit(&request);
    let job = server.ended(&path);
    assert_eq!((&job["status"], &job["outcome"]), (&json!("completed"), &json!("infeasible")));
    let schedule = server.json(&format!("{path}/schedule"));
    assert!(schedule["conflict"].is_array() && schedule.get("operations").is_none(), "{schedule}");
    for format in ["csv", "xlsx", "svg"] {
        server.get(&format!("{path}/schedule?format={format}")).expect(200);
    }
}

fn deleting_a_running_job_frees_its_worker(database: &Database) {
    let server = Server::start(database, "");
    let path = server.submit(&endless());
    server.solving(&path);
    server.call("DELETE", &path).expect(204);
    server.call("DELETE", &path).expect(404);
    server.get(&path).expect(404);
    server.wait_for_log("result dropped");
    assert_eq!(database.execute("SELECT count(*) FROM documents"), Some(0));
    assert_eq!(server.ended(&server.submit(&tiny()))["status"], "completed");
}

fn higher_priority_runs_first(database: &Database) {
    let api = Server::start(database, "--workers 0");
    let [low, first, high, second] =
        [-1, 0, i64::MAX, 0].map(|priority| api.submit(&with(endless(), "priority", priority)));
    let _worker = Server::start(database, "");
    for next in [high, first, second, low] {
        api.solving(&next);
        api.cancel(&next);
    }
}

fn the_list_is_paged_and_filtered(database: &Database) {
    let server = Server::start(database, "--workers 0");
    let mut paths: Vec<_> = (0..7).map(|_| server.submit(&tiny())).collect();
    paths.reverse();
    server.cancel(&paths[2]);
    let paths_on = |page: &Value| -> Vec<String> {
        page["jobs"].as_array().unwrap().iter().map(|job| job["links"]["self"].as_str().unwrap().into()).collect()
    };
    let mut page = server.json("/v1/jobs?limit=3");
    let mut listed = paths_on(&page);
    let newcomer = server.submit(&tiny());
    while let Some(cursor) = page["next_cursor"].as_str() {
        page = server.json(&format!("/v1/jobs?limit=3&cursor={cursor}"));
        listed.extend(paths_on(&page));
    }
    assert_eq!(listed, paths);
    assert_eq!(paths_on(&server.json("/v1/jobs?status=cancelled")), paths[2..3]);
    assert_eq!(paths_on(&server.json("/v1/jobs?status=queued&limit=1")), [newcomer]);
    for status in ["running", "completed", "failed"] {
        assert_eq!(server.json(&format!("/v1/jobs?status={status}")), json!({"jobs": [], "next_cursor": null}));
    }
    for query in ["status=done", "limit=0", "limit=-1", "cursor=1"] {
        server.get(&format!("/v1/jobs?{query}")).expect(400);
    }
}

fn a_hinted_job_is_copied_at_submission(database: &Database) {
    let server = Server::start(database, "");
    let first = server.submit(&tiny());
    let hinted = with(tiny(), "hint", json!({"job": server.ended(&first)["id"]}));
    let second = server.submit(&hinted);
    server.call("DELETE", &first).expect(204);
    assert_eq!(server.ended(&second)["objective"], 9);
    assert_eq!(server.json(&format!("{second}/request"))["hint"]["operations"].as_array().unwrap().len(), 3);
    server.post("/v1/jobs", hinted.to_string()).expect(404);

    server.solving(&server.submit(&endless()));
    let unsolved = with(tiny(), "hint", json!({"job": server.json(&server.submit(&tiny()))["id"]}));
    assert_eq!(server.post("/v1/jobs", unsolved.to_string()).expect(422).pointers(), ["/hint/job"]);
}

fn any_text_comes_back_unchanged(database: &Database) {
    let server = Server::start(database, "");
    let text = "nul \0 line \r\n '); -- {now} $1 Ж 🏭";
    let meta = r#"{"z":123456789012345678901234567890,"a":[1.50,"\u0000"]}"#;
    let body = with(tiny(), "name", text).to_string().replacen('{', &format!(r#"{{"meta":{meta},"#), 1);
    let answer = server.post("/v1/jobs?wait=100", body).expect(202);
    for part in ["", "/schedule", "/request"] {
        let document = server.get(&format!("{}{part}", answer.header("location"))).expect(200);
        assert_eq!(document.json()["name"], text);
        assert!(document.text().contains(meta), "{}", document.text());
    }
}

fn ended_jobs_expire(database: &Database) {
    let server = Server::start(database, "--workers 0 --retention 1s");
    let (waiting, ended) = (server.submit(&tiny()), server.submit(&tiny()));
    server.call("POST", &format!("{ended}/cancel"));
    eventually("the job is gone", || (server.get(&ended).status == 404).then_some(()));
    server.get(&waiting).expect(200);
    assert_eq!(database.execute("SELECT count(*) FROM documents"), Some(1));
}
