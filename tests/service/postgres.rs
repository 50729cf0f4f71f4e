//! What only PostgreSQL does: row locks, and connections that fall silent.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::mpsc;

use crate::support::*;

/// Holds the statement's locks until it is dropped.
pub fn hold(database: &Database, statement: &'static str) -> impl Sized + use<> {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let (holder, transport) = runtime.block_on(tokio_postgres::connect(&database.url, tokio_postgres::NoTls)).unwrap();
    runtime.spawn(transport);
    runtime.block_on(holder.batch_execute(&format!("BEGIN; {statement}"))).unwrap();
    (holder, runtime)
}

#[test]
fn a_locked_job_holds_up_no_other_tenant() {
    let database = Database::postgres();
    let api = Server::start(&database, &format!("--workers 0 {}", keys(&database)));
    let (north, south) = (api.with_key("north-key"), api.with_key("south-key"));
    let (locked, free) = (north.submit(&tiny()), south.submit(&tiny()));
    // So that north is next.
    database.execute("UPDATE jobs SET turn = 1 WHERE tenant = 'south'");
    let lock = hold(&database, "SELECT FROM jobs WHERE tenant = 'north' FOR UPDATE");

    let _worker = Server::start(&database, "");
    south.ended(&free);
    assert_eq!(north.json(&locked)["status"], "queued");
    drop(lock);
    north.ended(&locked);
}

#[test]
fn a_statement_that_nobody_waits_for_leaves_the_server() {
    let database = Database::postgres();
    let server = Server::start(&database, "--workers 0");
    let path = server.submit(&tiny());
    let _lock = hold(&database, "LOCK documents");
    let client = server.raw(&format!("GET {path}/request HTTP/1.1\r\nhost: localhost\r\n\r\n"));
    let waiting = "SELECT count(*) FROM pg_stat_activity
                   WHERE datname = current_database() AND wait_event_type = 'Lock' AND query LIKE '%AS body%'";
    eventually("it waits", || (database.execute(waiting) == Some(1)).then_some(()));
    drop(client);
    eventually("it is gone", || (database.execute(waiting) == Some(0)).then_some(()));
}

#[test]
fn connections_that_fall_silent_do_not_use_up_the_pool() {
    const FATAL_ID: &str = "00000000-0000-7000-8000-00000000dead";
    let database = Database::postgres();
    let address = database.url.split(['@', '/']).nth(3).unwrap();
    let (proxy, silenced) = proxy_that_falls_silent(address, FATAL_ID);
    let flags = format!("--workers 0 --database-url {}", database.url.replace(address, &proxy));
    let server = Server::start(&database, &flags);
    // More than the pool has. Each client hangs up while its statement is under way.
    for _ in 0..12 {
        eventually("a statement is sent", || {
            let _client = server.raw(&format!("GET /v1/jobs/{FATAL_ID} HTTP/1.1\r\nhost: localhost\r\n\r\n"));
            silenced.recv_timeout(PATIENCE / 20).ok()
        });
    }
    eventually("it is ready", || (server.get("/readyz").status == 200).then_some(()));
}

/// Returns its address. A connection on which `word` is sent stays open but passes nothing on, which it reports.
fn proxy_that_falls_silent(server: &str, word: &'static str) -> (String, mpsc::Receiver<()>) {
    let (listener, server) = (TcpListener::bind("127.0.0.1:0").unwrap(), server.to_owned());
    let (address, (report, silenced)) = (listener.local_addr().unwrap().to_string(), mpsc::channel());
    std::thread::spawn(move || {
        for mut near in listener.incoming().flatten() {
            let (mut far, report) = (TcpStream::connect(&server).unwrap(), report.clone());
            let (mut from, mut to) = (far.try_clone().unwrap(), near.try_clone().unwrap());
            std::thread::spawn(move || std::io::copy(&mut from, &mut to));
            std::thread::spawn(move || {
                let mut buffer = [0; 1 << 16];
                while let Ok(length @ 1..) = near.read(&mut buffer) {
                    if String::from_utf8_lossy(&buffer[..length]).contains(word) {
                        let _ = report.send(());
                        let _ = std::io::copy(&mut near, &mut std::io::sink());
                    } else {
                        let _ = far.write_all(&buffer[..length]);
                    }
                }
                far.shutdown(Shutdown::Both)
            });
        }
    });
    (address, silenced)
}

#[test]
fn clients_that_wait_for_a_job_share_its_reads() {
    const WAITERS: usize = 100;
    let database = Database::postgres();
    let mut server = Server::start(&database, "--workers 0");
    let path = server.submit(&tiny());
    at_once(WAITERS, |_| assert_eq!(server.json(&format!("{path}?wait=5"))["status"], "queued"));
    server.terminate();
    database.wait_until_unused();
    // Each needs one at its start, and at most one at its end. Each by itself would add ten.
    let reads = database.execute("SELECT idx_scan FROM pg_stat_user_indexes WHERE indexrelname = 'jobs_pkey'");
    assert!((WAITERS..3 * WAITERS).contains(&(reads.unwrap() as usize)), "{reads:?}");
}
