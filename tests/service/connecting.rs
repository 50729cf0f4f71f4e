//! A PostgreSQL URL means what it means to psql: its TLS, its password, its timeout and its role.

use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::json;

use crate::support::postgres::{Cluster, psql};
use crate::support::*;

/// `Err` has the log of a server that does not start.
fn connect(url: &str, variables: &[(&str, &str)]) -> Result<(), String> {
    let database = Database::sqlite();
    let mut server = Server::with_variables(&database, &format!("--workers 0 --database-url {url}"), variables);
    let started = server.starts();
    assert!(!server.log().contains("hunter"), "{}", server.log());
    if started { Ok(()) } else { Err(server.log()) }
}

#[track_caller]
fn assert_refused(url: &str, variables: &[(&str, &str)], cause: &str) {
    let log = connect(url, variables).expect_err(url);
    assert!(log.contains(cause), "{log}");
}

#[test]
fn tls_is_as_strict_as_the_url_says() {
    let (cluster, folder) = (Cluster::for_tests(), Database::sqlite());
    let certificates = Certificates(&folder);
    ["ours", "theirs"].iter().for_each(|name| certificates.authority(name));
    ["server", "robot"].iter().for_each(|name| certificates.issue(name, "ours"));
    certificates.issue_old("old", "ours");
    let url = |query: &str| {
        let query = query.replace('$', &certificates.path(""));
        format!("postgres://app:hunter2@127.0.0.1:{}/postgres?{query}", cluster.port)
    };
    psql(&cluster.url(), "CREATE USER app SUPERUSER PASSWORD 'hunter2'; CREATE USER robot SUPERUSER");
    assert_refused(&url("sslmode=require"), &[], "does not support TLS");
    assert_refused(&url(""), &[("PGSSLMODE", "requir")], "PGSSLMODE");
    assert_refused(&url("channel_binding=require"), &[], "channel binding");
    assert_refused(&url("gssencmode=require"), &[], "gssencmode");

    cluster.write(
        "pg_hba.conf",
        "hostssl all app all scram-sha-256\nhostssl all robot all cert\nhostnossl all takt all trust",
    );
    cluster.write("root.crt", certificates.read("ours.crt"));
    cluster.write("postgresql.auto.conf", "ssl = on\nssl_ca_file = 'root.crt'");
    let serve_with = |name: &str| {
        cluster.write("server.crt", certificates.read(&format!("{name}.crt")));
        cluster.write("server.key", certificates.read(&format!("{name}.key")));
        cluster.stop();
        cluster.start();
    };
    serve_with("server");
    for query in [
        "sslmode=allow",
        "user=takt",
        "sslmode=require&sslpassword=hunter3&unknown=hunter4",
        "sslmode=verify-full&sslrootcert=$ours.crt&channel_binding=require&ssl_min_protocol_version=TLSv1.3",
        "sslmode=verify-ca&sslrootcert=$ours.crt&host=db.example&hostaddr=127.0.0.1",
        "user=robot&sslcert=$robot.crt&sslkey=$robot.key",
    ] {
        connect(&url(query), &[]).expect(query);
    }
    let system = |path| -> [(&str, &str); 1] { [("SSL_CERT_FILE", path)] };
    let (ours, theirs) = (certificates.path("ours.crt"), certificates.path("theirs.crt"));
    connect(&url("sslrootcert=system"), &system(&ours)).unwrap();
    assert_refused(&url("sslrootcert=system"), &system(&theirs), "UnknownIssuer");
    assert_refused(&url("sslmode=require&sslrootcert=$theirs.crt"), &system(&ours), "UnknownIssuer");
    assert_refused(&url("sslmode=verify-ca"), &[], "UnknownIssuer");
    let misnamed = url("sslmode=verify-full&sslrootcert=$ours.crt&host=db.example&hostaddr=127.0.0.1");
    assert_refused(&misnamed, &[], "subjectAltName");

    serve_with("theirs");
    connect(&url("sslmode=verify-full&sslrootcert=$theirs.crt"), &[]).unwrap();
    assert_refused(&url("sslmode=require&sslrootcert=$ours.crt"), &[], "an authority's");
    serve_with("old");
    assert_refused(&url(""), &[], "version 3");
}

#[test]
fn a_silent_server_is_given_up_after_the_connect_timeout() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, database) = (silent.local_addr().unwrap(), Database::postgres());
    assert_refused(&format!("postgres://takt@{address}/takt?connect_timeout=2"), &[], "no answer in 2 s");
    connect(&format!("{}?connect_timeout=10", database.url.replace('@', &format!("@{address},"))), &[]).unwrap();
}

#[test]
fn a_role_that_cannot_create_serves_and_its_password_can_be_rotated() {
    let cluster = Cluster::for_tests();
    let database = Database::in_cluster(&cluster);
    cluster.write("pg_hba.conf", "host all takt all trust\nhost all app all scram-sha-256");
    database.execute(
        "CREATE USER app PASSWORD 'hunter1'; REVOKE CREATE ON SCHEMA public FROM PUBLIC; SELECT pg_reload_conf()",
    );
    let (url, passfile) = (database.url.replace("takt@", "app@"), database.file("pgpass"));
    let write = |text: &str| {
        std::fs::write(&passfile, text).unwrap();
        std::fs::set_permissions(&passfile, PermissionsExt::from_mode(0o600)).unwrap();
    };
    let variables = [("PGPASSFILE", passfile.to_str().unwrap())];
    write("*:*:*:app:hunter1");
    assert_refused(&url, &variables, "permission denied");

    assert!(Command::new(TAKT).args(["migrate", "--database-url", &database.url]).status().unwrap().success());
    database.execute("GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO app");
    let server =
        Server::with_variables(&database, &format!("--database-url {url} --database-connections 2"), &variables)
            .ready();
    at_once(8, |_| server.ended(&server.submit(&with(tiny(), "labels", json!({"a": "b"})))));
    assert!(database.execute("SELECT count(*) FROM pg_stat_activity WHERE usename = 'app'") <= Some(3));

    database.execute("ALTER USER app PASSWORD 'hunter2'");
    for text in ["*:*:*:app:hunter2", "half writ"] {
        write(text);
        database.execute("SELECT count(pg_terminate_backend(pid, 60000)) FROM pg_stat_activity WHERE usename = 'app'");
        eventually("it connects again", || (server.post("/v1/jobs", tiny().to_string()).status == 202).then_some(()));
    }
    server.wait_for_log("password file is not used");
    assert!(!server.log().contains("hunter"));
}

#[test]
fn a_database_in_a_code_page_stores_any_text() {
    let mut database = Database::postgres();
    let name = format!("{}_western", database.url.rsplit('/').next().unwrap());
    database.execute(&format!("CREATE DATABASE {name} ENCODING 'WIN1252' TEMPLATE template0"));
    database.url += "_western";
    let server = Server::start(&database, "--callback-hosts 127.0.0.1");
    let receiver = Receiver::new();
    let mut request = with(with(endless(), "name", "Łódź 🏭"), "labels", json!({"город": "Köln"}));
    request["callback_url"] = format!("{}ł", receiver.url()).into();
    let path = server.submit(&request);
    server.patch(&path, &json!({"keep": true})).expect(200);
    let job = server.json(&path);
    assert_eq!((&job["name"], &job["labels"]), (&request["name"], &request["labels"]));
    assert_eq!(server.listed("name=łÓ&label=город:Köln"), [path]);
}
