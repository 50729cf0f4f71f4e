//! Traces, decoded with OpenTelemetry's own protobuf definitions.

#![cfg(feature = "traces")]

use opentelemetry_proto::tonic::collector::trace::v1::ExportTraceServiceRequest;
use opentelemetry_proto::tonic::trace::v1::Span;
use prost::Message;

use crate::support::*;

const TRACE: &str = "0af7651916cd43dd8448eb211c80319c";
const CALLER: &str = "b7ad6b7169203331";

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn the_callers_span_is_the_parent_on_every_process_and_reaches_the_callback() {
    let (database, receiver, collector) = (Database::sqlite(), Receiver::new(), Receiver::new());
    let endpoint = format!("http://{}", collector.0.local_addr().unwrap());
    let variables = [("OTEL_EXPORTER_OTLP_ENDPOINT", &*endpoint), ("OTEL_BSP_SCHEDULE_DELAY", "50"), ("NO_PROXY", "*")];
    let start = |workers| {
        Server::with_variables(&database, &format!("--workers {workers} {}", receiver.flag()), &variables).ready()
    };
    let (api, _worker) = (start(0), start(1));
    api.with("traceparent", &format!("00-{TRACE}-{CALLER}-01")).submit(&with(tiny(), "callback_url", receiver.url()));
    let passed_on = receiver.next().answer("200 OK").headers["traceparent"].clone();

    let mut spans: Vec<Span> = Vec::new();
    while spans.len() < 3 {
        let export = collector.next_at("/v1/traces").answer("200 OK");
        for process in ExportTraceServiceRequest::decode(&*export.body).unwrap().resource_spans {
            assert!(format!("{:?}", process.resource).contains("StringValue(\"takt\")"));
            spans.extend(process.scope_spans.into_iter().flat_map(|scope| scope.spans));
        }
    }
    spans.sort_by(|a, b| a.name.cmp(&b.name));
    assert_eq!(Vec::from_iter(spans.iter().map(|span| &span.name)), ["POST /v1/jobs", "callback", "solve"]);
    assert!(spans.iter().all(|span| hex(&span.trace_id) == TRACE && hex(&span.parent_span_id) == CALLER));
    assert_eq!(passed_on, format!("00-{TRACE}-{}-01", hex(&spans[1].span_id)));
}

#[test]
fn without_an_exporter_a_valid_traceparent_is_passed_on_as_it_is() {
    let (database, receiver) = (Database::sqlite(), Receiver::new());
    let server = Server::start(&database, &receiver.flag());
    let valid = format!("00-{TRACE}-{CALLER}-00");
    for (sent, passed_on) in
        [(&*valid, Some(&valid)), (&valid.replace(CALLER, &"0".repeat(16)), None), ("nonsense", None)]
    {
        server.with("traceparent", sent).submit(&with(tiny(), "callback_url", receiver.url()));
        assert_eq!(receiver.next().answer("200 OK").headers.get("traceparent"), passed_on);
    }
}
