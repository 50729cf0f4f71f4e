//! Scopes, certificates, files that change, and the record of who did what.

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::*;

fn with_key_file(database: &Database, text: &str, flags: &str) -> Server {
    std::fs::write(database.file("keys"), text).unwrap();
    Server::start(database, &format!("--workers 0 --api-keys-file {} {flags}", database.file("keys").display()))
}

#[test]
fn a_key_with_scopes_has_only_those() {
    let database = Database::sqlite();
    let server = with_key_file(&database, "a:all\na:r read\na:w write\na:m metrics\na:rm read,metrics", "");
    let job = server.with_key("all").submit(&tiny());
    for (method, path, allowed) in [
        ("GET", job.clone(), ["all", "r", "w", "rm"].as_slice()),
        ("GET", "/v1/jobs".into(), &["all", "r", "w", "rm"]),
        ("POST", "/v1/validate".into(), &["all", "r", "w", "rm"]),
        ("POST", "/v1/preview".into(), &["all", "r", "w", "rm"]),
        ("POST", "/v1/check".into(), &["all", "r", "w", "rm"]),
        ("GET", "/v1/callback-secret".into(), &["all", "w"]),
        ("POST", "/v1/jobs".into(), &["all", "w"]),
        ("GET", format!("{job}/explanation"), &["all", "r", "w", "rm"]),
        ("POST", format!("{job}/promise"), &["all", "r", "w", "rm"]),
        ("POST", format!("{job}/replan"), &["all", "w"]),
        ("PATCH", job.clone(), &["all", "w"]),
        ("POST", format!("{job}/cancel"), &["all", "w"]),
        ("DELETE", job, &["all", "w"]),
        ("GET", "/metrics".into(), &["all", "m", "rm"]),
    ] {
        for key in ["all", "r", "w", "m", "rm"] {
            assert_eq!(
                server.with_key(key).call(method, &path).status != 403,
                allowed.contains(&key),
                "{key} {method} {path}"
            );
        }
    }
}

#[test]
fn the_key_file_is_read_again_and_a_bad_one_changes_nothing() {
    let database = Database::sqlite();
    let server = with_key_file(&database, "a:old", "");
    std::fs::write(database.file("keys"), "a:new").unwrap();
    eventually("the new key holds", || (server.with_key("new").get("/v1/jobs").status == 200).then_some(()));
    server.with_key("old").get("/v1/jobs").expect(401);

    std::fs::write(database.file("keys"), "hunter2").unwrap();
    server.wait_for_log("line 1");
    server.signal(Signal::HUP);
    eventually("it is read once more", || (server.log().matches("line 1").count() == 2).then_some(()));
    server.with_key("new").get("/v1/jobs").expect(200);
    assert!(!server.log().contains("hunter2"));
}

#[test]
fn changes_and_refusals_are_logged_with_who_made_them() {
    let database = Database::sqlite();
    let server = with_key_file(&database, "north:hunter1\nnorth:hunter2 read", "--log-format json");
    let job = server.with_key("hunter1").submit(&tiny());
    server.with_key("hunter2").get(&job).expect(200);
    server.with_key("hunter2").post("/v1/validate", tiny().to_string()).expect(200);
    server.with_key("hunter2").call("DELETE", &job).expect(403);
    server.with_key("hunter3").get("/v1/jobs").expect(401);

    let log = server.log();
    let lines = log.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let audit: Vec<_> = lines.filter(|line| line["message"] == "audit").collect();
    let id = job.rsplit('/').next().unwrap();
    assert_eq!(
        Value::from_iter(audit.iter().map(|line| json!([line["tenant"], line["key"], line["job"], line["status"]]))),
        json!([["north", "73660a4f", id, 202], ["north", "f52fbd32", id, 403], [null, null, null, 401]])
    );
    assert!(audit.iter().all(|line| line["address"].as_str().unwrap().starts_with("127.0.0.1:")));
    assert!(!log.contains("hunter"));
}

#[test]
fn https_asks_for_a_certificate_and_follows_its_own_renewal() {
    let database = Database::sqlite();
    let files = Certificates(&database);
    ["ours", "theirs"].iter().for_each(|name| files.authority(name));
    [("server", "ours"), ("erp", "ours"), ("stranger", "theirs")].iter().for_each(|(name, by)| files.issue(name, by));
    let flags = "--tls-cert $server.crt --tls-key $server.key --tls-client-ca $ours.crt".replace('$', &files.path(""));
    let server = Server::start(&database, &flags);
    let client = |trusted: &str, name: Option<&str>| {
        let identity = name.map(|name| ["crt", "key"].map(|kind| files.read(&format!("{name}.{kind}"))).concat());
        server.over_tls(&files.read(&format!("{trusted}.crt")), identity)
    };
    let erp = client("ours", Some("erp")).with("host", "takt.example");
    assert_eq!(erp.ended(&erp.submit(&tiny()))["objective"], 9);
    assert_eq!(database.execute("SELECT count(*) FROM jobs WHERE tenant = 'default'"), Some(1));
    assert!(server.log().contains("CN=erp"));
    erp.with("origin", "https://site.example").post("/v1/jobs", tiny().to_string()).expect(403);
    assert!(
        !server.gets_through()
            && !client("ours", None).gets_through()
            && !client("ours", Some("stranger")).gets_through()
    );

    std::fs::write(database.file("server.key"), files.read("erp.key")).unwrap();
    server.wait_for_log("do not serve together");
    assert!(client("ours", Some("erp")).gets_through());
    files.issue("server", "theirs");
    eventually("the new certificate is served", || client("theirs", Some("erp")).gets_through().then_some(()));
}

#[test]
fn an_issuer_needs_https_and_an_audience_and_may_be_away() {
    let database = Database::sqlite();
    for (flags, cause) in [
        ("--oidc-issuer http://id.invalid --oidc-audience a", "https"),
        ("--oidc-issuer http://127.0.0.1", "--oidc-audience"),
    ] {
        let (code, log) = Server::refuses_to_start(&database, flags);
        assert!(code == Some(2) && log.contains(cause), "{log}");
    }
    let other = Server::start(&database, "--workers 0");
    let server =
        with_key_file(&database, "a:key", &format!("--oidc-issuer http://{} --oidc-audience a", other.address));
    server.with_key("key").get("/v1/jobs").expect(200);
    // {"alg":"RS256"}, {} and no signature.
    assert_eq!(
        server.with_key("eyJhbGciOiJSUzI1NiJ9.e30.").get("/v1/jobs").expect(503).json()["code"],
        "issuer_unavailable"
    );
}
