//! Finished jobs cost nothing: no statement walks through them.

#![cfg(target_os = "linux")]

use crate::support::*;

const STORED: usize = 40_000;

on_both_databases!(no_call_reads_through_the_stored_jobs);

fn no_call_reads_through_the_stored_jobs(database: &Database) {
    let receiver = Receiver::new();
    let flags = format!("--retention 1s {} {}", receiver.flag(), keys(database));
    let mut server = Server::start(database, "");
    server.ended(&server.submit(&tiny()));
    server.terminate();
    // Far from expiring, and without statistics until the second round.
    database.execute("UPDATE jobs SET tenant = 'north', finished_at = 2 * finished_at");
    if !database.is_sqlite() {
        database.execute("ALTER TABLE jobs SET (autovacuum_enabled = off)");
    }
    database.fill(STORED);

    for _ in 0..2 {
        let rows_before = rows_read(database);
        let mut server = Server::start(database, &flags);
        make_every_call(&server.with_key("north-key"), &receiver);
        // A tenant with no job stored.
        let south = server.with_key("south-key");
        let job = south.submit(&tiny());
        eventually("it is taken up", || (south.get(&job).json()["status"] != "queued").then_some(()));
        south.call("DELETE", &job);
        let bytes = server.bytes_read().unwrap();
        server.terminate();
        // A job's row alone takes over 100 bytes.
        assert!(!database.is_sqlite() || bytes < 100 * STORED as u64, "{bytes} bytes read");
        let rows = rows_read(database) - rows_before;
        assert!(database.is_sqlite() || (1..STORED as i64 / 2).contains(&rows), "{rows} rows read");
        database.execute("ANALYZE");
    }
}

fn make_every_call(server: &Client, receiver: &Receiver) {
    let running = server.submit(&endless());
    server.solving(&running);
    let request = with(tiny(), "callback_url", receiver.url()).to_string();
    let queued = server.with("idempotency-key", "k").post("/v1/jobs", request).expect(202);
    for status in ["queued", "running", "completed", "cancelled", "failed"] {
        server.json(&format!("/v1/jobs?status={status}"));
    }
    for filter in ["label=a:b", "label=a:b&status=completed", "created_before=1999-01-01", "created_after=2999-01-01"] {
        server.json(&format!("/v1/jobs?{filter}"));
    }
    server.json(&format!("/v1/jobs?parent={}&status=completed", running.rsplit('/').next().unwrap()));
    server.patch(&running, &serde_json::json!({"labels": {"a": "b"}})).expect(200);
    server.call("POST", &format!("{running}/callback")).expect(409);
    server.json(&format!("{running}?wait=0.7"));
    server.json(&format!("/v1/jobs?cursor={}", server.json("/v1/jobs")["next_cursor"].as_str().unwrap()));
    server.valid_schedule(&running);
    server.get("/metrics").expect(200);
    server.cancel(&running);
    server.call("DELETE", &running);
    receiver.next().answer("200 OK");
    eventually("the job expires", || (server.get(queued.header("location")).status == 404).then_some(()));
}

/// On PostgreSQL.
fn rows_read(database: &Database) -> i64 {
    if database.is_sqlite() {
        return 0;
    }
    database.wait_until_unused();
    let rows =
        "SELECT (SELECT sum(seq_tup_read) FROM pg_stat_user_tables) + sum(idx_tup_read) FROM pg_stat_user_indexes";
    database.execute(rows).unwrap()
}
