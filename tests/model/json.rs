use serde_json::json;
use takt::Error;

use crate::support::{faults_of_text, pointers};

const GEARBOX: &str = include_str!("../../examples/gearbox.json");

fn unreadable(input: impl AsRef<[u8]>) -> (usize, usize, String) {
    match takt::read(input) {
        Err(Error::Unreadable { line, column, message, .. }) => (line, column, message),
        other => panic!("{other:?}"),
    }
}

fn with_operation(operation: &str) -> String {
    format!(r#"{{"problem": {{"orders": [{{"id": "A", "operations": [{operation}]}}]}}}}"#)
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = GEARBOX.replace("shaft", "Welle Ø20 🔩").replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>();
    for bytes in [
        marked.clone().into_bytes(),
        format!("\u{feff}{marked}").into_bytes(),
        little(&marked),
        big(&marked),
        little(&text),
        big(&text),
    ] {
        assert_eq!(takt::read(bytes).unwrap(), takt::read(&text).unwrap());
    }
}

#[test]
fn unreadable_text_gets_its_line_and_column() {
    assert_eq!(unreadable("{\n \"näme\": 1,\n \"ö\" 2}"), (3, 6, "not valid JSON: expected `:`".into()));
    assert_eq!(
        unreadable(b"{\n\"name\": \"Fr\xe4se\"}"),
        (2, 12, "this is not valid UTF-8; save the file as UTF-8".into())
    );
    assert!(unreadable(&GEARBOX[..200]).2.contains("ends too early"));
    assert!(unreadable("{ // comment\n}").2.contains("no comments"));
    assert!(unreadable(GEARBOX.repeat(2)).2.contains("trailing"));
    assert!(unreadable(" \n").2.contains("empty"));
}

#[test]
fn numbers_are_exact_and_null_is_absent() {
    let read = |operation| takt::read(with_operation(operation)).unwrap().problem.orders[0].operations[0].clone();
    let operation = read(
        r#"{"id": 1.10, "duration": 4.0, "family": null, "demands": {"saw": null}, "latest_end": 9007199254740993.0, "earliest_start": 1.8e12}"#,
    );
    assert_eq!((operation.id.as_str(), operation.duration, operation.family), ("1.10", Some(4.into()), None));
    assert_eq!(
        (operation.latest_end, operation.earliest_start),
        (Some(9_007_199_254_740_993.into()), Some(1_800_000_000_000.into()))
    );
    assert!(operation.demands.is_empty());
    for duration in ["4.5", "1e-1", "1e30", "1e999999999999", "9223372036854775808", "true", "[4]", "\"4\""] {
        let found = faults_of_text(&with_operation(&format!(r#"{{"id": 1, "duration": {duration}}}"#)));
        assert_eq!(pointers(&found), ["/problem/orders/0/operations/0/duration"], "{duration}");
    }
}

#[test]
fn faults_of_shape_and_of_meaning_come_together() {
    let found = faults_of_text(
        r#"{"problem": {
            "resources": [{"capcity": 2, "id": "saw"}, 7, {"id": "a/b", "id": "c"}],
            "orders": [{"id": "A", "chained": "no", "operations": [null, {"id": "cut", "duration": 1, "demands": {"sow": 1, "saw": 1, "saw": 1}}]}, {"id": "B"}]
        }, "options": {"algorithm": "best"}}"#,
    );
    let expected = [
        "/problem/resources/0/capcity",
        "/problem/resources/1",
        "/problem/resources/2/id",
        "/problem/orders/0/chained",
        "/problem/orders/0/operations/0",
        "/problem/orders/1/operations",
        "/options/algorithm",
        "/problem/orders/0/operations/1/demands/sow",
        "/problem/orders/0/operations/1/demands/saw",
    ];
    assert_eq!(pointers(&found), expected);
    assert_eq!(found[0].message, r#"Resource "saw": unknown field "capcity"; did you mean "capacity"?"#);
}

#[test]
fn a_list_of_faults_stops_at_100() {
    let orders: Vec<_> =
        (0..500).map(|id| json!({"id": id, "operations": [{"id": 1, "duration": 1}], "colour": "red"})).collect();
    assert_eq!(faults_of_text(&json!({"problem": {"orders": orders}}).to_string()).len(), 100);
}

#[test]
fn meta_comes_back_digit_for_digit() {
    let meta = r#"{"z":1.50,"a":[12345678901234567890123,"x \" y\\"],"z":null}"#;
    let schedule = takt::solve(
        takt::read(with_operation(&format!(r#"{{"id": 1, "duration": 1, "meta": {}}}"#, meta.replace(',', " ,\n "))))
            .unwrap(),
    );
    assert!(serde_json::to_string(&schedule.unwrap()).unwrap().contains(meta));
}

#[test]
fn deep_nesting_is_refused_without_recursion() {
    let deep = "[".repeat(100_000) + &"]".repeat(100_000);
    assert!(matches!(takt::read(with_operation(&format!(r#"{{"meta": {deep}}}"#))), Err(Error::TooLarge(_))));
    for field in ["id", "modes", "demands", "other"] {
        assert!(
            matches!(takt::read(with_operation(&format!(r#"{{"{field}": {deep}}}"#))), Err(Error::Invalid(_))),
            "{field}"
        );
    }
}

#[test]
fn a_request_survives_being_written_and_read() {
    let request = takt::read(include_str!("../../examples/machine-shop-breakdown.json")).unwrap();
    assert_eq!(takt::read(serde_json::to_vec(&request).unwrap()).unwrap(), request);
}
