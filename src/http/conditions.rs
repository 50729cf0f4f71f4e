//! Entity tags, and the requests that depend on them (RFC 9110).

use axum::http::header::{ETAG, IF_MATCH, IF_NONE_MATCH};
use axum::http::{HeaderMap, HeaderName, StatusCode};
use axum::response::{IntoResponse, Response};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use sha2::{Digest, Sha256};

use super::problem::Answer;
use crate::jobs;

pub(super) struct Tag(String);

impl Tag {
    /// For bytes that differ whenever the answer does.
    pub fn of(bytes: impl AsRef<[u8]>) -> Self {
        Self(format!("\"{}\"", BASE64_URL_SAFE_NO_PAD.encode(&Sha256::digest(bytes)[..15])))
    }

    pub fn header(&self) -> [(HeaderName, String); 1] {
        [(ETAG, self.0.clone())]
    }

    /// The 304 that `If-None-Match` calls for, if it does.
    pub fn unchanged(&self, headers: &HeaderMap) -> Option<Response> {
        let is_known = listed(headers, IF_NONE_MATCH).any(|tag| tag == "*" || tag.trim_start_matches("W/") == self.0);
        is_known.then(|| (StatusCode::NOT_MODIFIED, self.header()).into_response())
    }

    /// Holds this tag to `If-Match`, and says whether the client named it.
    pub fn is_required(&self, headers: &HeaderMap) -> Answer<bool> {
        if !headers.contains_key(IF_MATCH) || listed(headers, IF_MATCH).any(|tag| tag == "*") {
            return Ok(false);
        }
        if listed(headers, IF_MATCH).any(|tag| tag == self.0) { Ok(true) } else { Err(jobs::Error::Changed.into()) }
    }
}

/// The items of a header that is a list, from all its lines.
pub(super) fn listed(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    let lines = headers.get_all(name).into_iter().filter_map(|line| line.to_str().ok());
    lines.flat_map(|line| line.split(',')).map(str::trim).filter(|item| !item.is_empty())
}
