//! PostgreSQL as enterprises run it: with a standby, and behind PgBouncer.

use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::json;

use crate::support::postgres::{Cluster, psql, some_port, unprivileged};
use crate::support::*;

#[test]
fn takt_follows_a_switchover() {
    let old = Cluster::for_tests();
    let new = old.standby();
    let (mut database, hosts) = (Database::sqlite(), format!("127.0.0.1:{},127.0.0.1:{}", new.port, old.port));
    database.url = new.url();
    assert!(Server::refuses_to_start(&database, "").1.contains("read-only"));

    database.url = format!("postgres://takt@{hosts}/postgres");
    let server = Server::start(&database, "--workers 2");
    let running = server.submit(&endless());
    server.solving(&running);

    // The old server stays up and keeps its connections, but takes no more writes.
    psql(&old.url(), "ALTER SYSTEM SET default_transaction_read_only = on; SELECT pg_reload_conf()");
    eventually("it is not ready", || (server.get("/readyz").status == 503).then_some(()));
    let written = psql(&old.url(), "SELECT pg_current_wal_flush_lsn()");
    let caught_up = format!("SELECT pg_last_wal_replay_lsn() >= '{written}'");
    eventually("the standby has caught up", || (psql(&new.url(), &caught_up) == "t").then_some(()));
    new.promote();

    eventually("it is ready", || (server.get("/readyz").status == 200).then_some(()));
    assert_eq!(server.ended(&server.submit(&tiny()))["objective"], 9);
    assert_eq!(server.cancel(&running)["status"], "cancelled");
    assert_eq!([&old, &new].map(|cluster| psql(&cluster.url(), "SELECT count(*) FROM jobs")), ["1", "2"]);
    let listeners = "SELECT count(*) FROM pg_stat_activity WHERE query LIKE 'LISTEN%'";
    eventually("it listens there", || (psql(&new.url(), listeners) == "1").then_some(()));
}

struct PgBouncer(Child);

impl PgBouncer {
    /// With its defaults but for the mode. Returns the URL that leads through it too.
    fn before(database: &Database, mode: &str) -> (Self, String) {
        let direct = Cluster::shared().port;
        let (settings, users) = (database.file("pgbouncer.ini"), database.file("users"));
        std::fs::set_permissions(database.file(""), std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
        std::fs::write(&users, r#""takt" """#).unwrap();
        let program = ["/usr/sbin/pgbouncer"].map(Path::new).into_iter().find(|path| path.exists());
        eventually("PgBouncer listens", || {
            let port = Some(some_port()).filter(|&port| std::net::TcpListener::bind(("127.0.0.1", port)).is_ok())?;
            let text = format!(
                "[databases]\n* = host=127.0.0.1 port={direct}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\n\
                 unix_socket_dir =\nauth_type = trust\nauth_file = {}\npool_mode = {mode}\n",
                users.display()
            );
            std::fs::write(&settings, text).unwrap();
            let child =
                unprivileged(program.unwrap_or(Path::new("pgbouncer"))).arg(&settings).stderr(Stdio::null()).spawn();
            let bouncer = Self(child.expect("PgBouncer must be installed; tests/run installs it"));
            eventually("PgBouncer listens", || TcpStream::connect(("127.0.0.1", port)).ok());
            Some((bouncer, database.url.replace(&format!(":{direct}/"), &format!(":{port}/"))))
        })
    }
}

impl Drop for PgBouncer {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
fn processes_share_a_queue_through_pgbouncer() {
    for (mode, query, listeners) in [("transaction", "", 0), ("session", "", 0), ("session", "?pooler=session", 2)] {
        let database = Database::postgres();
        let (_bouncer, url) = PgBouncer::before(&database, mode);
        let flags = |workers| format!("--database-url {url}{query} --workers {workers} --database-connections 4");
        let [api, _worker] =
            [0, 2].map(|workers| Server::launch(Command::new(TAKT), &database, &flags(workers))).map(Server::ready);
        let long = api.submit(&endless());
        api.solving(&long);
        for job in at_once(20, |_| api.ended(&api.submit(&tiny()))) {
            assert_eq!((&job["objective"], &job["attempts"]), (&json!(9), &json!(1)), "{mode}");
        }
        assert_eq!(api.cancel(&long)["status"], "cancelled");
        let listening =
            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%'";
        eventually(mode, || (database.execute(listening) == Some(listeners)).then_some(()));
        if mode == "transaction" {
            // Nothing of takt's stays behind for the pooler's other clients.
            let left = "SELECT current_setting('enable_seqscan'), count(*) FROM pg_prepared_statements";
            assert_eq!(psql(&url, left), "on|0");
        }
    }
}
