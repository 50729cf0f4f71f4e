//! Sends spans by OTLP over HTTP, as the standard `OTEL_…` variables say.

use std::collections::HashMap;
use std::sync::OnceLock;
use std::time::Duration;

use opentelemetry::propagation::TextMapPropagator;
use opentelemetry::trace::{SpanKind, Status, TraceContextExt, Tracer, TracerProvider};
use opentelemetry::{Context, KeyValue};
use opentelemetry_otlp::SpanExporter;
use opentelemetry_sdk::Resource;
use opentelemetry_sdk::propagation::TraceContextPropagator;
use opentelemetry_sdk::trace::{SdkTracer, SdkTracerProvider};

use super::Kind;

const HEADER: &str = "traceparent";
/// What a shutdown has to spare.
const FLUSH_TIMEOUT: Duration = Duration::from_millis(800);

static TRACER: OnceLock<SdkTracer> = OnceLock::new();

pub(crate) struct Exporter(SdkTracerProvider);

impl Exporter {
    /// Blocks. The variables may be meant for other programs, so a fault in them does not stop the service.
    pub fn install() -> Option<Self> {
        if !super::is_asked_for() {
            return None;
        }
        let _ = crate::store::cryptography().install_default();
        let exporter = SpanExporter::builder().with_http().build();
        let exporter = exporter.inspect_err(|error| tracing::warn!(%error, "no traces are sent")).ok()?;
        let is_named = std::env::var("OTEL_SERVICE_NAME").is_ok()
            || std::env::var("OTEL_RESOURCE_ATTRIBUTES").is_ok_and(|all| all.contains("service.name="));
        let resource = Resource::builder().with_attributes((!is_named).then(|| KeyValue::new("service.name", "takt")));
        let provider =
            SdkTracerProvider::builder().with_batch_exporter(exporter).with_resource(resource.build()).build();
        TRACER.get_or_init(|| provider.tracer("takt"));
        Some(Self(provider))
    }

    pub fn flush(self) {
        let _ = self.0.shutdown_with_timeout(FLUSH_TIMEOUT);
    }
}

pub(super) struct Recording(Context);

impl Recording {
    pub fn start(name: &str, kind: Kind, parent: Option<&str>) -> Option<Self> {
        let tracer = TRACER.get()?;
        let headers: HashMap<_, _> = parent.map(|parent| (HEADER.to_owned(), parent.to_owned())).into_iter().collect();
        let parent = TraceContextPropagator::new().extract(&headers);
        let kind = match kind {
            Kind::Server => SpanKind::Server,
            Kind::Client => SpanKind::Client,
            Kind::Consumer => SpanKind::Consumer,
        };
        Some(Self(
            parent.with_span(tracer.span_builder(name.to_owned()).with_kind(kind).start_with_context(tracer, &parent)),
        ))
    }

    pub fn set(&self, key: &'static str, value: serde_json::Value) {
        self.0.span().set_attribute(match value.as_i64() {
            Some(number) => KeyValue::new(key, number),
            None => KeyValue::new(key, value.as_str().unwrap_or_default().to_owned()),
        });
    }

    pub fn fail(&self, cause: &str) {
        self.0.span().set_status(Status::error(cause.to_owned()));
    }

    pub fn traceparent(&self) -> Option<String> {
        let mut headers = HashMap::new();
        TraceContextPropagator::new().inject_context(&self.0, &mut headers);
        headers.remove(HEADER)
    }
}
