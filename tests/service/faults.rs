//! A database that is away or full.

use std::process::Command;
use std::time::Duration;

use serde_json::json;

use crate::events::events;
use crate::support::postgres::Cluster;
use crate::support::*;

#[test]
fn solving_goes_on_while_postgres_restarts() {
    let cluster = Cluster::for_tests();
    let database = Database::in_cluster(&cluster);
    let server = Server::start(&database, "--workers 2");
    let bystander = Server::start(&database, "--workers 0");
    let outlasting = server.submit(&endless());
    server.solving(&outlasting);
    let ending = server.submit(&lasting(10.0));
    server.solving(&ending);
    let mut follower = events(&bystander, &ending);
    let (seen, _) = follower.next().unwrap();

    cluster.crash();
    server.get("/readyz").expect(503);
    server.get("/healthz").expect(200);
    // Any other status would stop a browser's EventSource for good.
    let reconnected = events(&bystander.with("last-event-id", &seen.to_string()), &ending);
    assert_ne!(server.post("/v1/jobs", tiny().to_string()).expect(503).header("retry-after"), "");
    server.call("POST", &format!("{outlasting}/cancel")).expect(503);
    assert_eq!(server.metric("takt_database_up"), 0.0);
    // With the refusals above, longer than a lease.
    std::thread::sleep(Duration::from_secs(2));
    eventually("one job is solved", || (server.metric("takt_workers_busy") == 1.0).then_some(()));
    cluster.start();

    let (_, job) = follower.last().unwrap();
    assert_eq!((&job["status"], &job["attempts"]), (&json!("completed"), &json!(1)));
    assert_eq!(reconnected.last().unwrap().1, job);
    eventually("it is ready", || (server.get("/readyz").status == 200).then_some(()));
    assert_eq!(server.valid_schedule(&ending)["stop_reason"], "time_limit");
    assert_eq!(bystander.json(&format!("{outlasting}?wait=7"))["attempts"], 1);
    assert_eq!(bystander.cancel(&outlasting)["status"], "cancelled");
    let listeners = "SELECT count(*) FROM pg_stat_activity WHERE query LIKE 'LISTEN%'";
    eventually("both listen again", || (database.execute(listeners) == Some(2)).then_some(()));
}

#[test]
fn a_full_disk_under_sqlite_gives_errors_and_loses_nothing() {
    let database = Database::sqlite();
    // No file may grow past 2,048 blocks; with the signal ignored, the write fails as on a full disk.
    let mut cramped = Command::new("sh");
    cramped.args(["-c", r#"trap "" XFSZ; ulimit -f 2048; exec "$0" "$@""#, TAKT]);
    let mut server = Server::launch(cramped, &database, "--workers 0").ready();
    let bulky = with(tiny(), "meta", "x".repeat(50_000)).to_string();

    let answers = at_once(4, |_| (0..15).map(|_| server.post("/v1/jobs", bulky.clone())).collect::<Vec<_>>());
    let (accepted, refused): (Vec<_>, Vec<_>) = answers.into_iter().flatten().partition(|answer| answer.status == 202);
    assert!(!accepted.is_empty() && !refused.is_empty());
    refused.into_iter().for_each(|answer| drop(answer.expect(503)));
    server.get(accepted[0].header("location")).expect(200);
    server.kill();

    let server = Server::start(&database, "");
    accepted.iter().for_each(|answer| assert_eq!(server.ended(answer.header("location"))["objective"], 9));
    assert_eq!(database.execute("SELECT count(*) FROM jobs"), Some(accepted.len() as i64));
}

on_both_databases!(a_write_that_fails_halfway_leaves_nothing_and_a_result_waits_for_room);

fn a_write_that_fails_halfway_leaves_nothing_and_a_result_waits_for_room(database: &Database) {
    let server = Server::start(database, "");
    let path = server.submit(&endless());
    server.solving(&path);
    let (fill, free) = if database.is_sqlite() {
        (
            "CREATE TRIGGER no_room BEFORE INSERT ON documents BEGIN SELECT RAISE(ROLLBACK, 'full'); END",
            "DROP TRIGGER no_room",
        )
    } else {
        (
            "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
             CREATE TRIGGER no_room BEFORE INSERT ON documents FOR EACH ROW EXECUTE FUNCTION no_room()",
            "DROP TRIGGER no_room ON documents",
        )
    };
    database.execute(fill);
    server.post("/v1/jobs", tiny().to_string()).expect(503);
    assert_eq!(database.execute("SELECT count(*) FROM jobs"), Some(1));
    assert_eq!(server.call("POST", &format!("{path}/cancel")).expect(200).json()["status"], "running");
    server.wait_for_log("storing a result failed");

    database.execute(free);
    assert_eq!(server.ended(&path)["objective"], server.valid_schedule(&path)["objective"]);
    server.submit(&tiny());
}

#[test]
fn a_database_that_cannot_be_opened_is_named_without_its_password() {
    let (database, cluster) = (Database::sqlite(), Database::postgres());
    std::fs::write(database.file("notes"), "these are not jobs, and must not be overwritten").unwrap();
    for (url, cause) in [
        (format!("{}-none", cluster.url.replace("takt@", "takt:hunter2@")), "does not exist"),
        ("mysql://takt:hunter2@127.0.0.1/takt".into(), "postgres://"),
        ("sqlite::memory:".into(), "lose its jobs"),
        (format!("{}?vfs=memdb", database.url), "no write-ahead log"),
        (format!("sqlite://{}", database.file("none/takt.db").display()), "none/takt.db"),
        (format!("sqlite://{}", database.file("notes").display()), "not a database"),
    ] {
        let (code, log) = Server::refuses_to_start(&database, &format!("--database-url {url}"));
        assert!(code == Some(1) && log.contains(cause) && !log.contains("hunter2"), "{log}");
    }
}
