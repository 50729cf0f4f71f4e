//! Server-sent events.

use std::io::{BufRead, BufReader};

use serde_json::Value;

use crate::support::*;

on_both_databases!(events_follow_a_job_on_another_process_and_resume, deleting_a_job_ends_its_events);

/// Each event's id and job.
pub fn events(client: &Client, job: &str) -> impl Iterator<Item = (u64, Value)> + use<> {
    let response = client.stream(&format!("{job}/events"));
    assert_eq!(response.headers()["content-type"], "text/event-stream");
    let mut lines =
        BufReader::new(response).lines().map(Result::unwrap).filter(|line| !line.is_empty() && !line.starts_with(':'));
    std::iter::from_fn(move || {
        assert_eq!(lines.next()?, "event: job");
        let mut field = |name: &str| lines.next().unwrap().strip_prefix(name).unwrap().to_owned();
        Some((field("id: ").parse().unwrap(), serde_json::from_str(&field("data: ")).unwrap()))
    })
}

fn events_follow_a_job_on_another_process_and_resume(database: &Database) {
    let api = Server::start(database, "--workers 0");
    let path = api.submit(&endless());
    let mut stream = events(&api.with("accept-encoding", "gzip"), &path);
    let (first_id, first) = stream.next().unwrap();
    assert_eq!(first["status"], "queued");
    let mut resumed = events(&api.with("last-event-id", &first_id.to_string()), &path);

    let worker = Server::start(database, "");
    assert_eq!(resumed.next().unwrap().1["status"], "running");
    let mut seen = vec![stream.find(|(_, job)| job["objective"].is_i64()).unwrap()];
    let ended = worker.cancel(&path);
    seen.extend(stream);
    assert!(
        seen.is_sorted_by(
            |(a, earlier), (b, later)| a < b && earlier["objective"].as_i64() >= later["objective"].as_i64()
        )
    );
    let (last_id, last) = seen.pop().unwrap();
    assert_eq!(last, ended);

    let missed: Vec<_> = events(&worker.with("last-event-id", &first_id.to_string()), &path).collect();
    assert_eq!(missed, [(last_id, ended)]);
    worker.with("last-event-id", &last_id.to_string()).get(&format!("{path}/events")).expect(204);
}

fn deleting_a_job_ends_its_events(database: &Database) {
    let server = Server::start(database, "--workers 0");
    let path = server.submit(&with(tiny(), "name", "two\n\nevent: lines"));
    let mut stream = events(&server, &path);
    assert_eq!(stream.next().unwrap().1["name"], "two\n\nevent: lines");
    server.call("DELETE", &path).expect(204);
    assert_eq!(stream.next(), None);
}
