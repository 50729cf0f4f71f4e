//! Callbacks, to receivers on loopback.

use serde_json::json;

use crate::support::*;

on_both_databases!(
    an_ended_job_is_posted_and_signed,
    a_callback_is_retried_across_a_restart,
    a_receiver_that_hangs_delays_no_other_tenant,
    a_job_shows_its_callback_which_can_be_sent_again,
    a_callback_waits_for_a_process_that_lists_its_host,
    a_secret_is_replaced_with_an_overlap,
);

fn nothing_is_owed(server: &Client) {
    eventually("no callback is owed", || (server.metric("takt_callbacks_owed") == 0.0).then_some(()));
}

fn an_ended_job_is_posted_and_signed(database: &Database) {
    let receiver = Receiver::new();
    let server = Server::start(database, &format!("{} {}", receiver.flag(), keys(database)));
    let (north, south) = (server.with_key("north-key"), server.with_key("south-key"));
    let path = north.submit(&with(tiny(), "callback_url", receiver.url()));
    let call = receiver.next().answer("204 No Content");
    assert!(call.carries(north.json(&path)));
    assert!(call.is_signed_for(&north) && !call.is_signed_for(&south));
    north.call("DELETE", "/v1/callback-secret").expect(204);
    assert!(!call.is_signed_for(&north));

    let [running, queued] = [(); 2].map(|()| north.submit(&with(endless(), "callback_url", receiver.url())));
    north.solving(&running);
    for path in [queued, running] {
        let cancelled = north.cancel(&path);
        assert!(receiver.next().answer("200 OK").carries(cancelled));
    }
    nothing_is_owed(&north);
}

fn a_callback_is_retried_across_a_restart(database: &Database) {
    let receiver = Receiver::new();
    let flags = format!("{} --retention 1s", receiver.flag());
    let mut server = Server::start(database, &flags);
    let path = server.submit(&with(tiny(), "callback_url", receiver.url()));
    let first = receiver.next().answer("500 Oops");
    // The second gets no answer: the process dies while it waits.
    let second = receiver.next();
    server.kill();
    assert!(!server.log().contains("hush"));
    database.execute("UPDATE jobs SET callback_due = callback_due - 15000");

    let server = Server::start(database, &flags);
    let third = receiver.next();
    server.get(&path).expect(200);
    assert!(third.is_signed_for(&server));
    for retry in [&second, &third] {
        assert_eq!((&retry.headers["webhook-id"], &retry.body), (&first.headers["webhook-id"], &first.body));
    }
    assert!(first.headers["webhook-timestamp"] < second.headers["webhook-timestamp"]);
    third.answer("200 OK");
    nothing_is_owed(&server);
}

fn a_receiver_that_hangs_delays_no_other_tenant(database: &Database) {
    let (hanging, prompt) = (Receiver::new(), Receiver::new());
    let flags = format!("--workers 0 --callback-hosts 127.0.0.1 {}", keys(database));
    let api = Server::start(database, &flags);
    for (key, receiver, jobs) in [("north-key", &hanging, 70), ("south-key", &prompt, 1)] {
        (0..jobs).for_each(|_| drop(api.with_key(key).submit(&with(tiny(), "callback_url", receiver.url()))));
    }
    drop(api);
    // All have ended, and the one for the prompt receiver is due last.
    database.execute("UPDATE jobs SET status = 'cancelled', finished_at = created_at, callback_due = created_at");

    let server = Server::start(database, &flags);
    prompt.next().answer("200 OK");
    assert!(!server.log().contains("callback failed"), "it waited for the others to time out");
    (0..70).for_each(|_| drop(hanging.next().answer("200 OK")));
    nothing_is_owed(&server.with_key("north-key"));
}

#[test]
fn a_redirect_is_not_followed_and_gone_ends_the_retries() {
    let (database, receiver, elsewhere) = (Database::sqlite(), Receiver::new(), Receiver::new());
    let server = Server::start(&database, "--callback-hosts 127.0.0.1");
    server.submit(&with(tiny(), "callback_url", receiver.url()));
    receiver.next().answer(&format!("307 Temporary Redirect\r\nlocation: {}", elsewhere.url()));
    receiver.next().answer("410 Gone");
    nothing_is_owed(&server);
    assert!(elsewhere.0.accept().is_err());
}

fn a_callback_waits_for_a_process_that_lists_its_host(database: &Database) {
    let (listed, unlisted) = (Receiver::new(), Receiver::new());
    let request = with(tiny(), "callback_url", unlisted.url());
    let path = Server::start(database, &format!("--workers 0 {}", unlisted.flag())).submit(&request);

    let server = Server::start(database, &listed.flag());
    assert_eq!(server.post("/v1/jobs", request.to_string()).expect(422).pointers(), ["/callback_url"]);
    let job = server.job_when(&path, "it is passed on", |job| job["callback"]["last_error"].is_string());
    assert_eq!(job["callback"]["status"], "pending");
    assert!(unlisted.0.accept().is_err());

    let _other = Server::start(database, &format!("--workers 0 {}", unlisted.flag()));
    unlisted.next().answer("200 OK");
    let job = server.job_when(&path, "it is delivered", |job| job["callback"]["status"] == "delivered");
    assert_eq!(job["callback"]["attempts"], 1);
}

fn a_job_shows_its_callback_which_can_be_sent_again(database: &Database) {
    let receiver = Receiver::new();
    let server = Server::start(database, &receiver.flag());
    let path = server.submit(&with(endless(), "callback_url", receiver.url()));
    let again = |path: &str| server.call("POST", &format!("{path}/callback"));
    let state = |status, attempts, error: Option<&str>| json!({"status": status, "attempts": attempts, "last_error": error, "next_attempt_at": null});
    assert_eq!(server.json(&path)["callback"], state("pending", 0, None));
    assert_eq!(again(&path).expect(409).json()["code"], "no_callback");
    server.cancel(&path);

    receiver.next().answer("429 Too Many Requests\r\nretry-after: 7200");
    let job = server.job_when(&path, "it has failed", |job| job["callback"]["last_error"].is_string());
    let instant = |text: &serde_json::Value| text.as_str().unwrap().parse::<jiff::Timestamp>().unwrap().as_second();
    assert!(instant(&job["callback"]["next_attempt_at"]) >= instant(&job["finished_at"]) + 7200, "{job}");

    for (answer, settled) in [
        ("410 Gone", state("abandoned", 1, Some("the receiver answered 410 Gone"))),
        ("200 OK", state("delivered", 1, None)),
    ] {
        assert_eq!(again(&path).expect(202).json()["callback"]["status"], "pending");
        receiver.next().answer(answer);
        server.job_when(&path, answer, |job| job["callback"] == settled);
    }
    let without = server.submit(&tiny());
    assert!(server.ended(&without).get("callback").is_none());
    again(&without).expect(409);
}

fn a_secret_is_replaced_with_an_overlap(database: &Database) {
    let receiver = Receiver::new();
    let server = Server::start(database, &receiver.flag());
    let call = || {
        server.submit(&with(tiny(), "callback_url", receiver.url()));
        receiver.next().answer("200 OK")
    };
    let old = server.json("/v1/callback-secret");
    for overlap in ["soon", "-1h", "31d"] {
        server.call("DELETE", &format!("/v1/callback-secret?overlap={overlap}")).expect(400);
    }
    server.call("DELETE", "/v1/callback-secret?overlap=1h").expect(204);
    let new = server.json("/v1/callback-secret");
    let during = call();
    assert!(old != new && during.is_signed_with(&old) && during.is_signed_with(&new));
    database.execute("UPDATE callback_secrets SET previous_until = previous_until - 3600000");
    let after = call();
    assert!(!after.is_signed_with(&old) && after.is_signed_with(&new));
}
