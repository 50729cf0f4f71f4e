//! Each stated limit, and its refusal.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use serde_json::{Value, json};

use crate::inputs::gzip;
use crate::support::*;

const POST: &str = "POST /v1/jobs HTTP/1.1\r\nhost: localhost\r\n";

on_both_databases!(a_full_queue_takes_no_more_even_at_once);

fn a_full_queue_takes_no_more_even_at_once(database: &Database) {
    let server = Server::start(database, "--workers 0 --max-queued 5");
    let answers = at_once(16, |_| server.post("/v1/jobs", tiny().to_string()));
    let (accepted, refused): (Vec<_>, Vec<_>) = answers.into_iter().partition(|answer| answer.status == 202);
    assert_eq!(accepted.len(), 5);
    refused.into_iter().for_each(|answer| assert_ne!(answer.expect(429).header("retry-after"), ""));
    server.post("/v1/jobs", "a large body is not even parsed\n".repeat(10_000)).expect(429);
    server.cancel(accepted[0].header("location"));
    server.submit(&tiny());
}

fn until_closed(mut stream: TcpStream) -> String {
    let mut answer = String::new();
    stream.read_to_string(&mut answer).unwrap();
    answer
}

#[test]
fn a_body_is_limited_as_declared_as_sent_and_as_unpacked() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0 --max-body 64KiB");
    let padded = |length: usize| {
        let request = tiny().to_string();
        " ".repeat(length - request.len()) + &request
    };
    server.post("/v1/jobs", padded(65536)).expect(202);
    server.post("/v1/jobs", padded(65537)).expect(413);
    assert!(
        until_closed(server.raw(&format!("{POST}content-length: 999999999999\r\n\r\n"))).starts_with("HTTP/1.1 413")
    );
    let chunked = format!("{POST}transfer-encoding: chunked\r\n\r\n20000\r\n{}", padded(0x20000 - 1));
    assert!(until_closed(server.raw(&chunked)).starts_with("HTTP/1.1 413"));
    let packed = gzip(padded(4 << 20).as_bytes());
    assert!(packed.len() < 65536);
    for route in ["/v1/jobs", "/v1/validate", "/v1/check"] {
        server.with("content-encoding", "gzip").post(route, packed.clone()).expect(413);
    }
}

#[test]
fn large_uploads_share_a_budget_that_small_requests_do_not_need() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0 --max-body 2MiB --client-timeout 10m");
    let large = " ".repeat(2_000_000) + &tiny().to_string();
    let stall = || server.raw(&format!("{POST}content-length: 2097152\r\n\r\n{large}"));
    let mut stalled = Vec::new();
    eventually("the budget is used up", || {
        stalled.push(stall());
        (server.post("/v1/validate", large.clone()).status == 503).then_some(())
    });
    assert!(stalled.len() >= 4);
    server.submit(&tiny());
    drop(stalled);
    eventually("the budget is free", || (server.post("/v1/validate", large.clone()).status == 200).then_some(()));
}

#[test]
fn what_a_request_holds_or_expands_to_is_limited() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0 --max-operations 300 --max-expansion 200 --max-nesting 4");
    let refusal = |request: Value| server.post("/v1/jobs", request.to_string()).expect(413).text();
    let steps = |count| Vec::from_iter((0..count).map(|id| json!({"id": id, "duration": 1})));
    assert!(
        refusal(json!({"problem": {"orders": [{"id": "a", "operations": steps(301)}]}})).contains("300 operations")
    );
    assert!(refusal(with(tiny(), "meta", json!([[[[[[1]]]]]]))).contains(" 4 "));
    assert!(refusal(with(tiny(), "meta", "x".repeat(1 << 20))).contains("meta"));

    let orders = ["a", "b"].map(|id| json!({"id": id, "chained": false, "operations": steps(100)}));
    let link = json!({"from": {"order": "a"}, "to": {"order": "b"}, "max_lag": 5});
    // A link between whole orders does not become one for each pair of their operations.
    server.submit(&json!({"problem": {"orders": orders, "precedences": [link]}}));
    assert!(refusal(json!({"problem": {"orders": orders, "precedences": vec![link; 201]}})).contains("limit of 200"));

    let for_years = json!({"problem": {
        "time": {"start": "2027-01-04T00:00:00", "zone": "UTC", "unit": "hour"},
        "calendars": [{"id": "mondays", "shifts": [{"days": ["mon"], "from": "08:00", "to": "09:00"}]}],
        "resources": [{"id": "saw", "calendar": "mondays"}],
        "orders": [{"id": "a", "operations": [{"id": 1, "duration": 1000, "pausable": true, "demands": {"saw": 1}}]}],
    }});
    assert!(refusal(for_years).contains("limit of 200"));

    let painted = (0..100).map(|id| json!({"id": id, "duration": 1, "family": id, "demands": {"booth": 1}}));
    let setups = (0..300).map(|pair| json!({"from": pair / 100, "to": pair % 100, "duration": 1}));
    let many_setups = json!({"problem": {
        "resources": [{"id": "booth", "setups": Vec::from_iter(setups)}],
        "orders": [{"id": "a", "chained": false, "operations": Vec::from_iter(painted)}],
    }});
    assert!(refusal(many_setups).contains("limit of 200"));
}

#[test]
fn time_and_threads_are_limited() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--max-time-limit 1s --max-threads 2");
    let greedy = server.post("/v1/jobs?time_limit_s=1.5&threads=3", tiny().to_string());
    assert_eq!(greedy.expect(422).pointers(), ["/options/time_limit_s", "/options/threads"]);
    server.post("/v1/jobs?time_limit_s=1&threads=2", tiny().to_string()).expect(202);

    let by_default = server.submit(&with(endless(), "options", json!({"threads": 1})));
    assert_eq!(server.ended(&by_default)["stop_reason"], "time_limit");
    assert!(database.execute("SELECT max(spent_ms) FROM jobs") < Some(10_000));
}

#[test]
fn a_slow_client_is_dropped() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0 --client-timeout 1s");
    let (silent, half_head) = (server.raw(""), server.raw(POST));
    let half_body = server.raw(&format!("{POST}content-length: 100\r\n\r\n{{"));
    let mut dripping = server.raw(&format!("{POST}content-length: 100000\r\n\r\n"));
    eventually("dripping is refused", || {
        std::thread::sleep(Duration::from_millis(100));
        dripping.write_all(b" ").err()
    });
    assert_eq!((until_closed(silent), until_closed(half_head)), (String::new(), String::new()));
    assert!(until_closed(half_body).starts_with("HTTP/1.1 408"));
}

#[test]
fn a_client_that_does_not_read_is_dropped() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0 --client-timeout 1s --log takt=debug");
    // Together far more than the sockets' buffers hold.
    let _deaf = server.raw(&"GET /docs/swagger-ui-bundle.js HTTP/1.1\r\nhost: localhost\r\n\r\n".repeat(50));
    server.wait_for_log("error writing a body to connection");
}
