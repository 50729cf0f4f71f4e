//! The kinds of value that the service's settings take.

use std::str::FromStr;
use std::time::Duration;

use axum::http::HeaderValue;
use reqwest::Url;

use crate::jobs;

/// The stored request must fit a database's largest value, of about 1 GB.
const LARGEST_BODY: usize = 900 << 20;
const LEAST_MEMORY: u64 = 64 << 20;

/// Separated by commas. It may be empty, as a variable that a template left unfilled is.
#[derive(Clone)]
pub(super) struct List<T>(pub Vec<T>);

impl<T: FromStr> FromStr for List<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        text.split(',')
            .map(str::trim)
            .filter(|item| !item.is_empty())
            .map(str::parse)
            .collect::<Result<_, _>>()
            .map(Self)
    }
}

pub(super) fn duration(text: &str) -> Result<Duration, &'static str> {
    let duration = jobs::parse_duration(text).filter(|duration| !duration.is_zero());
    duration.ok_or("expected a time above zero, such as 30s, 15m, 12h or 7d")
}

pub(super) fn body_size(text: &str) -> Result<usize, &'static str> {
    let bytes =
        size(text).and_then(|bytes| usize::try_from(bytes).ok()).filter(|bytes| (1..=LARGEST_BODY).contains(bytes));
    bytes.ok_or("expected a size such as 256MiB or 256Mi, up to 900MiB")
}

pub(super) fn memory_size(text: &str) -> Result<u64, &'static str> {
    size(text).filter(|&bytes| bytes >= LEAST_MEMORY).ok_or("expected a size such as 2GiB or 512Mi, of at least 64MiB")
}

/// Bytes, or a unit as Kubernetes spells it, with or without a `B`.
fn size(text: &str) -> Option<u64> {
    let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let factor = match unit.trim().trim_end_matches('B') {
        "" => 1.0,
        "Ki" => 1024_f64,
        "Mi" => 1024_f64.powi(2),
        "Gi" => 1024_f64.powi(3),
        "Ti" => 1024_f64.powi(4),
        "k" | "K" => 1e3,
        "M" => 1e6,
        "G" => 1e9,
        "T" => 1e12,
        _ => return None,
    };
    Some((number.parse::<f64>().ok()? * factor).min(i64::MAX as f64 / 2.0) as u64)
}

pub(super) fn duration_or_zero(text: &str) -> Result<Duration, &'static str> {
    jobs::parse_duration(text).ok_or("expected a time such as 0s, 30s or 5m")
}

/// Without a slash at its end, so the root is empty.
pub(super) fn base_path(text: &str) -> Result<String, &'static str> {
    let path = text.trim_end_matches('/');
    let is_plain = |step: &str| {
        !matches!(step, "" | "." | "..")
            && step.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._~".contains(&byte))
    };
    if path.is_empty() || path.strip_prefix('/').is_some_and(|steps| steps.split('/').all(is_plain)) {
        Ok(path.to_owned())
    } else {
        Err("expected a path such as /takt, of letters, digits and -._~")
    }
}

/// Spelled as a browser sends it.
#[derive(Clone)]
pub(super) struct Origin(pub HeaderValue);

impl FromStr for Origin {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let url =
            Url::parse(text).ok().filter(|url| url.origin().is_tuple() && url.path() == "/" && !text.contains('*'));
        let origin = url.and_then(|url| url.origin().ascii_serialization().try_into().ok());
        origin.map(Self).ok_or("expected an origin such as https://erp.example, without a path or a wildcard")
    }
}
