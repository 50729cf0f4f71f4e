//! Callbacks, to receivers on loopback.

use crate::support::*;

on_both_databases!(
    an_ended_job_is_posted_and_signed,
    a_callback_is_retried_across_a_restart,
    a_receiver_that_hangs_delays_no_other_tenant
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
    assert_eq!(call.job(), north.json(&path));
    assert!(call.is_signed_for(&north) && !call.is_signed_for(&south));
    north.call("DELETE", "/v1/callback-secret").expect(204);
    assert!(!call.is_signed_for(&north));

    let [running, queued] = [(); 2].map(|()| north.submit(&with(endless(), "callback_url", receiver.url())));
    north.solving(&running);
    for path in [queued, running] {
        assert_eq!(north.cancel(&path), receiver.next().answer("200 OK").job());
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

#[test]
fn only_listed_hosts_are_called_also_when_the_list_has_changed() {
    let (database, listed, unlisted) = (Database::sqlite(), Receiver::new(), Receiver::new());
    let api = Server::start(&database, &format!("--workers 0 {}", unlisted.flag()));
    api.submit(&with(tiny(), "callback_url", unlisted.url()));
    drop(api);

    let server = Server::start(&database, &listed.flag());
    let refused = server.post("/v1/jobs", with(tiny(), "callback_url", unlisted.url()).to_string());
    assert_eq!(refused.expect(422).pointers(), ["/callback_url"]);
    server.wait_for_log("callback given up");
    assert!(unlisted.0.accept().is_err());
}
