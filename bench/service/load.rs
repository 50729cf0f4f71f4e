//! A client that costs next to nothing, since it shares the cores with what it measures.

use std::fmt;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

pub struct Connection(BufReader<TcpStream>);

impl Connection {
    pub fn to(address: &str) -> Self {
        let stream = TcpStream::connect(address).expect("the server listens");
        stream.set_nodelay(true).and(stream.set_read_timeout(Some(Duration::from_secs(60)))).expect("it is a socket");
        Self(BufReader::new(stream))
    }

    pub fn get(&mut self, path: &str) {
        self.exchange("GET", path, "", "200");
    }

    pub fn solve(&mut self, request: &str) {
        let job = self.exchange("POST", "/v1/jobs?wait=30", request, "202");
        assert!(job.contains(r#""status":"completed""#), "{job}");
    }

    fn exchange(&mut self, method: &str, path: &str, body: &str, status: &str) -> String {
        let request =
            format!("{method} {path} HTTP/1.1\r\nhost: localhost\r\ncontent-length: {}\r\n\r\n{body}", body.len());
        self.0.get_mut().write_all(request.as_bytes()).expect("the server reads");
        let head: Vec<_> = (&mut self.0).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
        let length = head.iter().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
        let mut answer = String::new();
        (&mut self.0).take(length.expect("the server answers")).read_to_string(&mut answer).expect("it is text");
        assert!(head[0].contains(status), "{}: {answer}", head[0]);
        answer
    }
}

/// Sorted.
pub struct Latencies(Vec<Duration>);

impl FromIterator<Duration> for Latencies {
    fn from_iter<I: IntoIterator<Item = Duration>>(latencies: I) -> Self {
        let mut latencies = Vec::from_iter(latencies);
        latencies.sort();
        Self(latencies)
    }
}

impl fmt::Display for Latencies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percentile = |percent: usize| self.0[(self.0.len() * percent).div_ceil(100) - 1].as_secs_f64() * 1e3;
        write!(f, "{:.1} / {:.1}", percentile(50), percentile(99))
    }
}
