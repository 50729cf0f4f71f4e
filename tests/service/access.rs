//! Keys, tenants, and the guards of a service without keys.

use serde_json::json;

use crate::support::*;

on_both_databases!(another_tenants_job_does_not_exist, one_tenants_backlog_does_not_starve_another);

#[test]
fn only_probes_and_pages_are_open_and_keys_are_never_logged() {
    let database = Database::sqlite();
    let server = Server::start(&database, &format!("{} --log trace", keys(&database)));
    for path in ["/healthz", "/readyz", "/openapi.yaml", "/docs", "/"] {
        server.get(path).expect(200);
    }
    let strangers = [server.clone(), server.with_key("north-ke"), server.with("authorization", "Basic north-key")];
    for path in ["/metrics", "/v1/jobs", "/v1/jobs/7/events", "/v1/callback-secret"] {
        for stranger in &strangers {
            assert_eq!(stranger.get(path).expect(401).header("www-authenticate"), "Bearer");
        }
    }
    for path in ["/v1/jobs", "/v1/validate", "/v1/check"] {
        server.post(path, tiny().to_string()).expect(401);
    }
    server.with("authorization", "bearer  north-key").get("/metrics").expect(200);
    let north = server.with_key("north-key").with("host", "takt.example");
    north.ended(&north.submit(&tiny()));
    assert!(!server.log().contains("north-ke"));
}

fn another_tenants_job_does_not_exist(database: &Database) {
    let server = Server::start(database, &keys(database));
    let (north, south) = (server.with_key("north-key"), server.with_key("south-key"));
    let path = north.submit(&endless());
    let id = north.solving(&path)["id"].clone();

    let absent = south.get("/v1/jobs/00000000-0000-7000-8000-000000000000").expect(404).json();
    for part in ["", "?wait=1", "/schedule", "/schedule?format=csv", "/request", "/progress", "/events"] {
        assert_eq!(south.get(&format!("{path}{part}")).expect(404).json(), absent);
    }
    south.call("POST", &format!("{path}/cancel")).expect(404);
    south.call("DELETE", &path).expect(404);
    for route in ["/v1/jobs", "/v1/validate"] {
        south.post(route, with(tiny(), "hint", json!({"job": id})).to_string()).expect(404);
    }
    assert_eq!(south.json("/v1/jobs")["jobs"], json!([]));
    assert_ne!(south.json("/v1/callback-secret"), north.json("/v1/callback-secret"));
    assert_eq!(server.with_key("spare-key").json(&path)["status"], "running");
}

fn one_tenants_backlog_does_not_starve_another(database: &Database) {
    let api = Server::start(database, &format!("{} --workers 0 --max-queued 3", keys(database)));
    let (north, south) = (api.with_key("north-key"), api.with_key("south-key"));
    let urgent = with(endless(), "priority", 100);
    let backlog = [(); 3].map(|()| north.submit(&urgent));
    north.post("/v1/jobs", urgent.to_string()).expect(429);

    let _worker = Server::start(database, "");
    north.solving(&backlog[0]);
    let modest = south.submit(&tiny());
    north.cancel(&backlog[0]);
    assert_eq!(south.ended(&modest)["status"], "completed");
    north.solving(&backlog[1]);
}

#[test]
fn without_keys_it_listens_on_loopback_only() {
    let (code, log) = Server::refuses_to_start(&Database::sqlite(), "--listen 0.0.0.0:0");
    assert!(code == Some(2) && log.contains("--api-keys-file"), "{log}");
}

#[test]
fn a_missing_key_file_does_not_open_the_service() {
    let database = Database::sqlite();
    let (code, log) =
        Server::refuses_to_start(&database, &format!("--api-keys-file {}", database.file("none").display()));
    assert!(code == Some(2) && log.contains("key file"), "{log}");
}

#[test]
fn without_keys_a_web_page_cannot_drive_it() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0");
    let job = server.submit(&tiny());
    for (header, value) in [
        ("origin", "https://site.example"),
        ("origin", "http://127.0.0.1:1"),
        ("origin", "null"),
        ("sec-fetch-site", "cross-site"),
        ("sec-fetch-site", "same-site"),
    ] {
        let page = server.with(header, value);
        page.post("/v1/jobs", tiny().to_string()).expect(403);
        page.call("POST", &format!("{job}/cancel")).expect(403);
        page.call("DELETE", &job).expect(403);
        assert_eq!(page.get(&job).expect(200).header("access-control-allow-origin"), "");
    }
    for host in ["site.example", "localhost.site.example:8080", "127.0.0.1.site.example"] {
        server.with("host", host).get("/v1/jobs").expect(403);
    }
    for host in ["localhost:8080", "LOCALHOST", "[::1]:8080"] {
        server.with("host", host).with("origin", &format!("http://{host}")).submit(&tiny());
    }
    assert_eq!(server.json(&job)["status"], "queued");
}

#[test]
fn behind_a_proxy_its_names_are_the_services_own() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0 --behind-proxy takt.example,plans.example:8443");
    for host in ["plans.example:8443", "plans.example"] {
        server.with("host", host).with("origin", "https://plans.example:8443").submit(&tiny());
    }
    server.with("origin", "https://plans.example:9").post("/v1/jobs", tiny().to_string()).expect(403);
    let proxied = server.with("host", "takt.example");
    proxied.with("origin", "https://takt.example").submit(&tiny());
    server.with("origin", "https://takt.example").submit(&tiny());
    proxied.with("origin", "https://site.example").post("/v1/jobs", tiny().to_string()).expect(403);
    server.with("host", "site.example").get("/v1/jobs").expect(403);
}
