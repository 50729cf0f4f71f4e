//! A job's trace. The caller's `traceparent` is always passed on; spans are recorded where an exporter is configured.

#[cfg_attr(not(feature = "traces"), path = "absent.rs")]
mod export;

pub(crate) use export::Exporter;
use export::Recording;

pub(crate) enum Kind {
    Server,
    Client,
    /// Work that is taken from a queue.
    Consumer,
}

/// It ends when it is dropped.
pub(crate) struct Span {
    parent: Option<String>,
    recording: Option<Recording>,
}

impl Span {
    pub fn start(name: &str, kind: Kind, parent: Option<&str>) -> Self {
        Self { parent: parent.map(String::from), recording: Recording::start(name, kind, parent) }
    }

    pub fn set(&mut self, key: &'static str, value: impl Into<serde_json::Value>) {
        if let Some(recording) = &self.recording {
            recording.set(key, value.into());
        }
    }

    pub fn fail(&mut self, cause: &str) {
        self.recording.iter().for_each(|recording| recording.fail(cause));
    }

    /// For what this span calls.
    pub fn traceparent(&self) -> Option<String> {
        self.recording.as_ref().and_then(Recording::traceparent).or_else(|| self.parent.clone())
    }
}

/// By W3C Trace Context, in its version 00.
pub(crate) fn is_traceparent(text: &str) -> bool {
    let parts: Vec<_> = text.split('-').collect();
    let is_hex = |part: &&str| part.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'a'..=b'f'));
    parts.iter().map(|part| part.len()).eq([2, 32, 16, 2])
        && parts[0] == "00"
        && parts.iter().all(is_hex)
        && parts[1..3].iter().all(|id| id.contains(|digit| digit != '0'))
}

fn is_asked_for() -> bool {
    let is = |name, word: &str| std::env::var(name).is_ok_and(|value| value.eq_ignore_ascii_case(word));
    std::env::vars_os()
        .any(|(name, value)| name.as_encoded_bytes().starts_with(b"OTEL_EXPORTER_OTLP_") && !value.is_empty())
        && !is("OTEL_SDK_DISABLED", "true")
        && !is("OTEL_TRACES_EXPORTER", "none")
}
