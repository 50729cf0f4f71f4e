//! Calls on the API, as a client program would make them.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use reqwest::blocking::{Body, RequestBuilder, Response};
use reqwest::header::HeaderMap;
use serde_json::Value;

use super::{PATIENCE, eventually};

#[derive(Clone)]
pub struct Client {
    pub address: String,
    scheme: &'static str,
    headers: Vec<(String, String)>,
    http: reqwest::blocking::Client,
}

pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Client {
    pub fn of(address: &str) -> Self {
        #[allow(deprecated, reason = "reqwest wants a provider even for plain HTTP")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let http = reqwest::blocking::Client::builder().no_proxy().tls_certs_only([]).timeout(2 * PATIENCE);
        // Well within the time after which the server closes an idle connection.
        let http = http.pool_idle_timeout(Duration::from_secs(5));
        Self { address: address.to_owned(), scheme: "http", headers: Vec::new(), http: http.build().unwrap() }
    }

    /// Trusts one authority, and may have a certificate and a key of its own. Each is in PEM.
    pub fn over_tls(&self, authority: &[u8], identity: Option<Vec<u8>>) -> Self {
        let trusted = reqwest::Certificate::from_pem(authority).unwrap();
        let mut http = reqwest::blocking::Client::builder().no_proxy().tls_certs_only([trusted]).timeout(PATIENCE);
        if let Some(identity) = identity {
            http = http.identity(reqwest::Identity::from_pem(&identity).unwrap());
        }
        Self { scheme: "https", http: http.build().unwrap(), ..self.clone() }
    }

    /// Whether a connection is made and a request answered, with any status.
    pub fn gets_through(&self) -> bool {
        self.request("GET", "/healthz").send().is_ok()
    }

    pub fn with(&self, name: &str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.push((name.into(), value.into()));
        client
    }

    pub fn with_key(&self, key: &str) -> Self {
        self.with("authorization", &format!("Bearer {key}"))
    }

    pub fn call(&self, method: &str, path: &str) -> Answer {
        self.request(method, path).send().unwrap().into()
    }

    pub fn get(&self, path: &str) -> Answer {
        self.call("GET", path)
    }

    pub fn post(&self, path: &str, body: impl Into<Body>) -> Answer {
        self.request("POST", path).body(body).send().unwrap().into()
    }

    /// `None` where the server closes the connection: on a body that it refuses, or because it is killed.
    pub fn try_post(&self, path: &str, body: impl Into<Body>) -> Option<Answer> {
        Answer::read(self.request("POST", path).body(body).send().ok()?).ok()
    }

    pub fn patch(&self, path: &str, changes: &Value) -> Answer {
        self.request("PATCH", path).body(changes.to_string()).send().unwrap().into()
    }

    /// The paths of the jobs that a query lists, from all its pages.
    pub fn listed(&self, query: &str) -> Vec<String> {
        let (mut paths, mut cursor) = (Vec::new(), String::new());
        loop {
            let page = self.json(&format!("/v1/jobs?{query}{cursor}"));
            paths.extend(
                page["jobs"].as_array().unwrap().iter().map(|job| job["links"]["self"].as_str().unwrap().into()),
            );
            let Some(next) = page["next_cursor"].as_str() else { return paths };
            cursor = format!("&cursor={next}");
        }
    }

    /// Returns as soon as the answer's head is there.
    pub fn stream(&self, path: &str) -> Response {
        self.request("GET", path).send().unwrap()
    }

    /// Returns the job's path.
    pub fn submit(&self, request: &Value) -> String {
        self.post("/v1/jobs", request.to_string()).expect(202).header("location").to_owned()
    }

    pub fn json(&self, path: &str) -> Value {
        self.get(path).expect(200).json()
    }

    pub fn cancel(&self, job: &str) -> Value {
        self.call("POST", &format!("{job}/cancel")).expect(200);
        self.ended(job)
    }

    pub fn job_when(&self, job: &str, what: &str, holds: impl Fn(&Value) -> bool) -> Value {
        eventually(what, || Some(self.json(job)).filter(&holds))
    }

    pub fn solving(&self, job: &str) -> Value {
        self.job_when(job, "the job runs and has a schedule", |job| {
            job["status"] == "running" && job["objective"].is_i64()
        })
    }

    pub fn ended(&self, job: &str) -> Value {
        let job = self.json(&format!("{job}?wait={}", PATIENCE.as_secs()));
        assert!(job["finished_at"].is_string(), "the job does not end: {job}");
        job
    }

    /// Its schedule, after the checker has passed it.
    pub fn valid_schedule(&self, job: &str) -> Value {
        let (request, schedule) = (self.json(&format!("{job}/request")), self.json(&format!("{job}/schedule")));
        let both = serde_json::json!({"problem": request["problem"], "schedule": schedule});
        let verdict = self.post("/v1/check", both.to_string()).expect(200).json();
        assert_eq!(
            (&verdict["valid"], &verdict["objective"]),
            (&Value::Bool(true), &schedule["objective"]),
            "{verdict}"
        );
        schedule
    }

    pub fn metric(&self, series: &str) -> f64 {
        let text = self.get("/metrics").expect(200).text();
        text.lines().find_map(|line| line.strip_prefix(series)?.strip_prefix(' ')?.parse().ok()).unwrap_or(f64::NAN)
    }

    /// A connection on which these bytes are sent.
    pub fn raw(&self, bytes: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.write_all(bytes.as_bytes()).unwrap();
        stream
    }

    fn request(&self, method: &str, path: &str) -> RequestBuilder {
        let request = self.http.request(method.parse().unwrap(), format!("{}://{}{path}", self.scheme, self.address));
        self.headers.iter().fold(request, |request, (name, value)| request.header(name, value))
    }
}

impl From<Response> for Answer {
    fn from(response: Response) -> Self {
        Self::read(response).unwrap()
    }
}

impl Answer {
    fn read(mut response: Response) -> std::io::Result<Self> {
        let mut body = Vec::new();
        response.read_to_end(&mut body)?;
        Ok(Self { status: response.status().as_u16(), headers: response.headers().clone(), body })
    }

    /// Also holds every error to RFC 9457.
    #[track_caller]
    pub fn expect(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{:.500}", self.text());
        if status >= 400 {
            assert_eq!(self.header("content-type"), "application/problem+json");
            let problem = self.json();
            assert_eq!(problem["status"], status);
            assert!(["type", "title", "code", "detail"].iter().all(|member| problem[member].is_string()), "{problem}");
            let renamed = [(413, "Content Too Large"), (422, "Unprocessable Content")];
            assert!(renamed.iter().all(|&(code, title)| code != status || problem["title"] == title), "{problem}");
        }
        self
    }

    /// Empty where it is absent.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }

    pub fn pointers(&self) -> Vec<String> {
        self.json()["errors"]
            .as_array()
            .unwrap()
            .iter()
            .map(|error| error["pointer"].as_str().unwrap().into())
            .collect()
    }
}
