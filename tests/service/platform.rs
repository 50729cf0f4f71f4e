//! What a platform expects of a process: probes, a drain, a base path, other origins, and a log that it can read.

use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use rustix::process::Signal;
use serde_json::Value;

use crate::postgres::hold;
use crate::support::*;

fn probes_of(server: &Server) -> Client {
    let log = server.log();
    Client::of(log.split_once("answering probes address=").unwrap().1.lines().next().unwrap())
}

#[test]
fn everything_lies_under_the_base_path_but_the_probes_on_their_own_port() {
    let database = Database::sqlite();
    let server =
        Server::start(&database, &format!("--base-path /plans/takt/ --probe-listen 127.0.0.1:0 {}", keys(&database)));
    let north = server.with_key("north-key");
    let answer = north.post("/plans/takt/v1/jobs?wait=100", tiny().to_string()).expect(202);
    assert_eq!(answer.json()["links"]["self"], answer.header("location"));
    north.get(answer.json()["links"]["schedule"].as_str().unwrap()).expect(200);
    for path in ["/v1/jobs", "/healthz", "/plans/taktv1/jobs", "/plans/takt/none"] {
        north.get(path).expect(404);
    }
    assert!(server.get("/plans/takt").expect(200).text().contains("<html"));
    assert!(server.get("/plans/takt/openapi.yaml").text().contains("- url: /plans/takt\n"));
    assert!(server.get("/plans/takt/docs").text().contains("\"/plans/takt/docs/swagger-ui.css\""));
    assert!(server.get("/plans/takt/docs/swagger-initializer.js").text().contains("/plans/takt/openapi.yaml"));

    let probes = probes_of(&server);
    ["/healthz", "/readyz"].into_iter().for_each(|path| drop(probes.get(path).expect(200)));
    assert_eq!(probes.metric("takt_jobs_submitted_total"), 1.0);
    probes.with_key("north-key").get("/v1/jobs").expect(404);
}

#[test]
fn a_draining_process_is_not_ready_but_serves() {
    let database = Database::sqlite();
    let mut server = Server::start(&database, "--drain-time 1h");
    server.signal(Signal::HUP);
    server.signal(Signal::TERM);
    eventually("it is not ready", || (server.get("/readyz").status == 503).then_some(()));
    assert_eq!(server.get("/healthz").expect(200).header("connection"), "close");
    assert_eq!(server.ended(&server.submit(&tiny()))["objective"], 9);
    server.terminate();
    Server::start(&database, "--drain-time 100ms").terminate();
}

#[test]
fn probes_are_answered_past_the_limit_on_connections() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0 --max-connections 2 --client-timeout 10m");
    let held = [(); 100].map(|()| server.raw(""));
    ["/healthz", "/readyz", "/metrics"].into_iter().for_each(|path| drop(server.get(path).expect(200)));
    assert_eq!(server.get("/v1/jobs").expect(503).json()["code"], "overloaded");
    assert_eq!((&held[2]).read(&mut [0]).unwrap(), 0, "the oldest past the limit is closed");
    drop(held);
    eventually("there is room again", || (server.get("/v1/jobs").status == 200).then_some(()));
}

#[test]
fn metrics_come_while_the_table_is_locked_and_count_failures_from_zero() {
    let database = Database::postgres();
    let server = Server::start(&database, "--workers 0");
    for series in [
        r#"takt_jobs_ended_total{status="failed",outcome="none"}"#,
        r#"takt_callbacks_total{result="abandoned"}"#,
        r#"takt_http_errors_total{status="500"}"#,
    ] {
        assert_eq!(server.metric(series), 0.0, "{series}");
    }
    let _lock = hold(&database, "LOCK jobs");
    assert_eq!(server.metric("takt_database_up"), 0.0);
    assert!(!server.log().contains("did not answer in time"), "it waited as long as a statement may");
}

#[test]
fn only_pages_of_the_listed_origins_may_call() {
    for has_keys in [false, true] {
        let database = Database::sqlite();
        let flags = if has_keys { keys(&database) } else { String::new() };
        let server = Server::start(&database, &format!("--workers 0 --cors-origins https://ERP.example:443/ {flags}"));
        let page = |origin| server.with("origin", origin).with("sec-fetch-site", "cross-site");
        let asking = page("https://erp.example").with("access-control-request-method", "PATCH");
        let allowed =
            asking.with("access-control-request-headers", "authorization").call("OPTIONS", "/v1/jobs/7").expect(200);
        assert!(allowed.header("access-control-allow-methods").contains("PATCH"));
        assert_eq!(allowed.header("access-control-allow-headers"), "authorization");

        let answer = page("https://erp.example").with_key("north-key").post("/v1/jobs", tiny().to_string()).expect(202);
        assert_eq!(answer.header("access-control-allow-origin"), "https://erp.example");
        assert!(answer.header("access-control-expose-headers").contains("location"));
        let refused =
            page("https://site.example").post("/v1/jobs", tiny().to_string()).expect(if has_keys { 401 } else { 403 });
        assert_eq!(refused.header("access-control-allow-origin"), "");
    }
}

#[test]
fn a_filter_without_a_level_does_not_silence_the_log() {
    let database = Database::sqlite();
    for filter in ["", "verbose", "WARNING,takt=info"] {
        assert!(Server::with_variables(&database, "", &[("TAKT_LOG", filter)]).starts());
    }
    let ignored = format!("--log warning --database-url {}?unknown=1", Database::postgres().url);
    Server::with_variables(&database, &ignored, &[]).wait_for_log("takt ignores");

    let (code, log) = Server::refuses_to_start(&database, "--log off --log-format json --database-url none");
    let line: Value = serde_json::from_str(&log).unwrap();
    assert!(code == Some(1) && line["level"] == "ERROR" && line["message"].as_str().unwrap().contains("database"));
}

#[test]
fn the_database_is_private_and_no_system_certificates_are_needed() {
    let (database, receiver) = (Database::sqlite(), Receiver::new());
    let none = database.file("none").display().to_string();
    let server =
        Server::with_variables(&database, &receiver.flag(), &[("SSL_CERT_FILE", &none), ("SSL_CERT_DIR", &none)])
            .ready();
    server.submit(&with(tiny(), "callback_url", receiver.url()));
    receiver.next().answer("200 OK");
    for file in ["takt.db", "takt.db-wal", "takt.db-shm"] {
        assert_eq!(database.file(file).metadata().unwrap().permissions().mode() & 0o777, 0o600, "{file}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_images_health_check_follows_flags_and_variables() {
    let database = Database::sqlite();
    let is_healthy = |server: &Server| {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/deploy/healthcheck");
        Command::new(script).arg(server.process_id().to_string()).status().unwrap().success()
    };
    for (flags, variable) in [("--listen $ --base-path=/takt", "OTHER"), ("", "TAKT_PROBE_LISTEN")] {
        let server = eventually("a port is free", || {
            let address = format!("127.0.0.1:{}", crate::support::postgres::some_port());
            let flags = format!("{} --drain-time 1h", flags.replace('$', &address));
            let mut server = Server::with_variables(&database, &flags, &[(variable, &address)]);
            server.starts().then_some(server)
        });
        assert!(is_healthy(&server));
        server.signal(Signal::TERM);
        server.wait_for_log("draining");
        assert!(!is_healthy(&server));
    }
}
