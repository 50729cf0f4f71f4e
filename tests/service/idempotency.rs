//! Retries with an `Idempotency-Key`.

use crate::support::*;

on_both_databases!(retries_to_any_process_give_one_job, a_key_belongs_to_one_request_of_one_tenant);

fn retries_to_any_process_give_one_job(database: &Database) {
    let servers = [(); 2].map(|()| Server::start(database, "--workers 0 --max-queued 3"));
    // The last round fills the queue, which must not turn a retry away.
    for key in ["a", "b", "c"] {
        let paths = at_once(12, |index| servers[index % 2].with("idempotency-key", key).submit(&tiny()));
        assert!(paths.iter().all(|path| *path == paths[0]), "{paths:?}");
    }
    assert_eq!(database.execute("SELECT count(*) FROM jobs"), Some(3));
    assert_eq!(database.execute("SELECT count(*) FROM documents"), Some(3));
}

fn a_key_belongs_to_one_request_of_one_tenant(database: &Database) {
    let server = Server::start(database, &keys(database));
    let [north, south] = ["north-key", "south-key"].map(|key| server.with_key(key).with("idempotency-key", "week-52"));
    let post = |client: &Client, query: &str| client.post(&format!("/v1/jobs?{query}"), tiny().to_string());
    let path = post(&north, "seed=1&name=a").expect(202).header("location").to_owned();

    let replay = post(&north, "name=a&wait=100&seed=1").expect(202);
    assert_eq!((replay.header("location"), &replay.json()["status"]), (path.as_str(), &"completed".into()));
    post(&north, "seed=2&name=a").expect(422);
    north.post("/v1/jobs?seed=1&name=a", endless().to_string()).expect(422);
    assert_ne!(post(&south, "seed=1&name=a").expect(202).header("location"), path);

    north.call("DELETE", &path).expect(204);
    post(&north, "seed=2").expect(202);
    post(&server.with_key("north-key").with("idempotency-key", &"k".repeat(256)), "").expect(400);
}
