//! A process that stops, dies or freezes loses no job.

use std::net::TcpStream;
use std::time::{Duration, Instant};

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::events::events;
use crate::support::*;

on_both_databases!(
    sigterm_hands_jobs_back_at_no_cost,
    a_killed_workers_job_is_taken_over,
    a_frozen_workers_late_writes_change_nothing
);

fn objective(job: &Value) -> i64 {
    job["objective"].as_i64().unwrap()
}

fn instant(job: &Value, field: &str) -> jiff::Timestamp {
    job[field].as_str().unwrap().parse().unwrap()
}

#[test]
fn after_a_kill_every_accepted_job_is_there_and_the_interrupted_one_resumes_at_once() {
    let database = Database::sqlite();
    let mut server = Server::start(&database, "");
    let interrupted = server.submit(&endless());
    let before = server.solving(&interrupted);
    let first_point = server.json(&format!("{interrupted}/progress"))["points"][0].clone();
    let accepted = at_once(20, |_| server.submit(&tiny()));
    server.kill();
    // So it cannot be the lease's end that frees the job.
    database.execute("UPDATE jobs SET lease_until = lease_until + 3600000");

    let server = Server::start(&database, "");
    let resumed = server.job_when(&interrupted, "it resumes", |job| job["attempts"] == 2);
    assert!(objective(&resumed) <= objective(&before));
    assert!(objective(&server.cancel(&interrupted)) <= objective(&before));
    server.valid_schedule(&interrupted);
    assert_eq!(server.json(&format!("{interrupted}/progress"))["points"][0], first_point);
    accepted.iter().for_each(|job| assert_eq!(server.ended(job)["objective"], 9));
}

fn sigterm_hands_jobs_back_at_no_cost(database: &Database) {
    let api = Server::start(database, "--workers 0");
    let path = api.submit(&endless());
    let mut best = i64::MAX;
    for attempt in 1..=4 {
        let mut worker = Server::start(database, "");
        worker.job_when(&path, "it is taken up", |job| job["attempts"] == attempt && job["objective"].is_i64());
        let mut follower = events(&worker, &path);
        follower.next().unwrap();

        worker.terminate();
        follower.for_each(drop);
        let job = api.json(&path);
        assert_eq!((&job["status"], &job["stop_reason"]), (&json!("queued"), &Value::Null));
        assert!(objective(&job) <= best);
        best = objective(&job);
    }
    assert_eq!(database.execute("SELECT strikes FROM jobs"), Some(0));
    assert_eq!(api.valid_schedule(&path).get("stop_reason"), None);
    api.cancel(&path);
    assert_eq!(api.valid_schedule(&path)["stop_reason"], "cancelled");
}

#[test]
fn sigterm_stops_intake_and_does_not_wait_for_a_stalled_client() {
    let database = Database::sqlite();
    let mut server = Server::start(&database, "--workers 0 --client-timeout 1h");
    let job = server.submit(&tiny());
    let mut stalled =
        server.raw("POST /v1/jobs HTTP/1.1\r\nhost: localhost\r\nexpect: 100-continue\r\ncontent-length: 9\r\n\r\n");
    std::io::Read::read_exact(&mut stalled, &mut [0; 12]).unwrap();
    let mut follower = events(&server, &job);
    follower.next().unwrap();

    let began = Instant::now();
    server.signal(Signal::TERM);
    assert_eq!(follower.next(), None);
    eventually("connections are refused", || TcpStream::connect(&server.address).err());
    assert!(server.exit().success());
    assert!(began.elapsed() < Duration::from_secs(30));
}

fn a_killed_workers_job_is_taken_over(database: &Database) {
    let mut doomed = Server::start(database, "");
    let path = doomed.submit(&endless());
    let before = doomed.solving(&path);
    let heir = Server::start(database, "");
    doomed.kill();
    let left = database.execute("SELECT lease_until FROM jobs").unwrap() - jiff::Timestamp::now().as_millisecond();
    assert!(left <= 12_000, "the lease has {left} ms left");
    assert_eq!(heir.json(&format!("{path}?wait=1"))["finished_at"], Value::Null);
    // All but two seconds of its ten minutes are used.
    database.execute("UPDATE jobs SET spent_ms = 598000");

    let job = heir.ended(&path);
    assert_eq!((&job["stop_reason"], &job["attempts"]), (&json!("time_limit"), &json!(2)));
    assert_eq!(instant(&job, "started_at"), instant(&before, "started_at"));
    assert!(objective(&job) <= objective(&before));
    assert_eq!(heir.valid_schedule(&path)["objective"], job["objective"]);
    assert_eq!(heir.metric("takt_leases_expired_total"), 1.0);
}

fn a_frozen_workers_late_writes_change_nothing(database: &Database) {
    let frozen = Server::start(database, "");
    let path = frozen.submit(&endless());
    frozen.solving(&path);
    let heir = Server::start(database, "");
    // A process frozen inside a write would keep SQLite's one lock, so it is frozen while the test holds that.
    database.while_locked(|| frozen.freeze());

    heir.job_when(&path, "it is taken over", |job| job["attempts"] == 2);
    let (job, schedule) = (heir.cancel(&path), heir.valid_schedule(&path));
    frozen.signal(Signal::CONT);
    frozen.wait_for_log("result dropped");
    assert_eq!((frozen.json(&path), frozen.valid_schedule(&path)), (job, schedule));
    assert_eq!(frozen.metric("takt_workers_busy"), 0.0);
}

#[test]
fn a_job_that_dies_with_its_process_three_times_fails_and_its_neighbour_does_not() {
    let database = Database::sqlite();
    let start = || Server::start(&database, "--workers 2");
    let mut server = start();
    let [killer, neighbour] = [(); 2].map(|()| server.submit(&endless()));
    for job in [&killer, &neighbour] {
        server.solving(job);
    }
    server.kill();
    // From here on, neither can improve.
    database.execute("UPDATE jobs SET objective = 0");
    server = start();
    for job in [&killer, &neighbour] {
        server.job_when(job, "both run again", |job| job["attempts"] == 2);
    }
    server.kill();

    server = start();
    server.job_when(&killer, "its last attempt runs", |job| job["attempts"] == 3);
    let newcomer = server.submit(&with(tiny(), "priority", 1));
    assert_eq!(server.json(&format!("{newcomer}?wait=1.5"))["status"], "queued");
    assert_eq!(server.json(&neighbour)["status"], "queued");
    server.kill();

    server = start();
    let failed = server.ended(&killer);
    assert_eq!((&failed["status"], &failed["attempts"]), (&json!("failed"), &json!(3)));
    assert!(failed["error"].as_str().unwrap().contains("3 attempts"));
    server.valid_schedule(&killer);
    assert_eq!(server.ended(&newcomer)["status"], "completed");
    server.job_when(&neighbour, "the neighbour runs", |job| job["status"] == "running");
}
