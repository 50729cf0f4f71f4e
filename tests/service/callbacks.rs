//! Callbacks, to receivers on loopback.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};

use base64::prelude::{BASE64_STANDARD, Engine};
use hmac::{Hmac, KeyInit, Mac};
use serde_json::Value;
use sha2::Sha256;

use crate::support::*;

on_both_databases!(an_ended_job_is_posted_and_signed, a_callback_is_retried_across_a_restart);

struct Receiver(TcpListener);

struct Call {
    stream: TcpStream,
    headers: HashMap<String, String>,
    body: String,
}

impl Receiver {
    fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        Self(listener)
    }

    fn flag(&self) -> String {
        format!("--callback-hosts {}", self.0.local_addr().unwrap())
    }

    fn url(&self) -> String {
        format!("http://{}/done?token=hush", self.0.local_addr().unwrap())
    }

    fn next(&self) -> Call {
        let (stream, _) = eventually("a callback comes", || self.0.accept().ok());
        stream.set_nonblocking(false).unwrap();
        let mut reader = BufReader::new(&stream);
        let head: Vec<_> = (&mut reader).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
        assert_eq!(head[0], "POST /done?token=hush HTTP/1.1");
        let headers: HashMap<String, String> = head
            .iter()
            .filter_map(|line| line.split_once(": "))
            .map(|(name, value)| (name.into(), value.into()))
            .collect();
        let mut body = String::new();
        reader.take(headers["content-length"].parse().unwrap()).read_to_string(&mut body).unwrap();
        Call { stream, headers, body }
    }
}

impl Call {
    fn answer(mut self, status: &str) -> Self {
        write!(self.stream, "HTTP/1.1 {status}\r\ncontent-length: 0\r\nconnection: close\r\n\r\n").unwrap();
        self
    }

    fn job(&self) -> Value {
        serde_json::from_str(&self.body).unwrap()
    }

    fn is_signed_for(&self, client: &Client) -> bool {
        let secret = client.json("/v1/callback-secret")["secret"].as_str().unwrap().to_owned();
        let key = BASE64_STANDARD.decode(secret.strip_prefix("whsec_").unwrap()).unwrap();
        let signed = format!("{}.{}.{}", self.headers["webhook-id"], self.headers["webhook-timestamp"], self.body);
        let digest = Hmac::<Sha256>::new_from_slice(&key).unwrap().chain_update(signed).finalize().into_bytes();
        self.headers["webhook-signature"] == format!("v1,{}", BASE64_STANDARD.encode(digest))
    }
}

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
