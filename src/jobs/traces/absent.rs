//! Stands in for `export.rs` without the feature `traces`.

use super::Kind;

pub(crate) enum Exporter {}

impl Exporter {
    pub fn install() -> Option<Self> {
        if super::is_asked_for() {
            tracing::warn!("no traces are sent: takt was built without the feature `traces`");
        }
        None
    }

    pub fn flush(self) {
        match self {}
    }
}

pub(super) enum Recording {}

impl Recording {
    pub fn start(_: &str, _: Kind, _: Option<&str>) -> Option<Self> {
        None
    }

    pub fn set(&self, _: &'static str, _: serde_json::Value) {
        match *self {}
    }

    pub fn fail(&self, _: &str) {
        match *self {}
    }

    pub fn traceparent(&self) -> Option<String> {
        match *self {}
    }
}
