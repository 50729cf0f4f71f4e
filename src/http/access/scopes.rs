//! What a key or a token may do.

use axum::http::Method;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::http) enum Scope {
    Read,
    /// It includes reading.
    Write,
    Metrics,
}

impl Scope {
    pub const ALL: [Self; 3] = [Self::Read, Self::Write, Self::Metrics];

    pub fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Write => "write",
            Self::Metrics => "metrics",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|scope| scope.name() == name)
    }

    pub fn needed_for(method: &Method, path: &str) -> Self {
        match path {
            "/metrics" => Self::Metrics,
            "/v1/callback-secret" => Self::Write,
            "/v1/validate" | "/v1/preview" | "/v1/check" => Self::Read,
            _ if path.starts_with("/v1/jobs/") && path.ends_with("/promise") => Self::Read,
            _ if method.is_safe() => Self::Read,
            _ => Self::Write,
        }
    }

    /// Credentials that name no scope have all.
    pub fn is_within(self, named: &[Self]) -> bool {
        named.is_empty() || named.contains(&self) || self == Self::Read && named.contains(&Self::Write)
    }
}
