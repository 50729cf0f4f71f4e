//! Takes callbacks, on loopback.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};

use base64::prelude::{BASE64_STANDARD, Engine};
use hmac::{Hmac, KeyInit, Mac};
use serde_json::Value;
use sha2::Sha256;

use super::{Client, eventually};

pub struct Receiver(pub TcpListener);

pub struct Call {
    stream: TcpStream,
    pub headers: HashMap<String, String>,
    pub body: Vec<u8>,
}

impl Receiver {
    pub fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        Self(listener)
    }

    pub fn flag(&self) -> String {
        format!("--callback-hosts {}", self.0.local_addr().unwrap())
    }

    pub fn url(&self) -> String {
        format!("http://{}/done?token=hush", self.0.local_addr().unwrap())
    }

    pub fn next(&self) -> Call {
        self.next_at("/done?token=hush")
    }

    pub fn next_at(&self, target: &str) -> Call {
        let (stream, _) = eventually("a callback comes", || self.0.accept().ok());
        stream.set_nonblocking(false).unwrap();
        let mut reader = BufReader::new(&stream);
        let head: Vec<_> = (&mut reader).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
        assert_eq!(head[0], format!("POST {target} HTTP/1.1"));
        let headers: HashMap<String, String> = head
            .iter()
            .filter_map(|line| line.split_once(": "))
            .map(|(name, value)| (name.into(), value.into()))
            .collect();
        let mut body = Vec::new();
        reader.take(headers["content-length"].parse().unwrap()).read_to_end(&mut body).unwrap();
        Call { stream, headers, body }
    }
}

impl Call {
    pub fn answer(mut self, status: &str) -> Self {
        write!(self.stream, "HTTP/1.1 {status}\r\ncontent-length: 0\r\nconnection: close\r\n\r\n").unwrap();
        self
    }

    /// Whether it carries this job, which the API shows with its `callback` besides.
    pub fn carries(&self, mut job: Value) -> bool {
        job.as_object_mut().unwrap().remove("callback").unwrap();
        serde_json::from_slice::<Value>(&self.body).unwrap() == job
    }

    pub fn is_signed_for(&self, client: &Client) -> bool {
        self.is_signed_with(&client.json("/v1/callback-secret"))
    }

    pub fn is_signed_with(&self, secret: &Value) -> bool {
        let key = BASE64_STANDARD.decode(secret["secret"].as_str().unwrap().strip_prefix("whsec_").unwrap()).unwrap();
        let signed = format!(
            "{}.{}.{}",
            self.headers["webhook-id"],
            self.headers["webhook-timestamp"],
            str::from_utf8(&self.body).unwrap()
        );
        let digest = Hmac::<Sha256>::new_from_slice(&key).unwrap().chain_update(signed).finalize().into_bytes();
        self.headers["webhook-signature"]
            .split(' ')
            .any(|given| given == format!("v1,{}", BASE64_STANDARD.encode(digest)))
    }
}
