//! Keeps a job from the workers of an older release, which would fail it for a field that they do not know.
//!
//! No release drops a field or a choice from the request, so their number orders the releases. A job that says more than
//! release 0.1 can read is stored with that number, and only a worker that knows as many claims it. The number comes from
//! the request's OpenAPI schema, and the test from what release 0.1 knows, so a new field needs no entry here.

mod first_release;

use std::collections::HashMap;
use std::sync::LazyLock;

use serde_json::Value;
use utoipa::{PartialSchema, ToSchema};

use crate::problem::Request;

/// The fields and choices that this release knows in a request, each once for every place where it may stand.
pub(super) static KNOWN: LazyLock<i64> = LazyLock::new(|| {
    let mut named = Vec::new();
    Request::schemas(&mut named);
    let json = |schema| serde_json::to_value(schema).expect("a schema is plain data");
    let named = named.into_iter().map(|(name, schema)| (format!("#/components/schemas/{name}"), json(schema)));
    count_words(&json(Request::schema()), &named.collect(), &mut Vec::new())
});

/// What a worker must know to read this request, given as it is stored.
pub(super) fn needed_for(request: &[u8]) -> i64 {
    if first_release::can_read(request) { 0 } else { *KNOWN }
}

/// `within` has the references that lead here, so that a type that contains itself is counted once.
fn count_words<'a>(schema: &'a Value, named: &'a HashMap<String, Value>, within: &mut Vec<&'a str>) -> i64 {
    if let Some(reference) = schema["$ref"].as_str().filter(|reference| !within.contains(reference)) {
        within.push(reference);
        let words = named.get(reference).map_or(0, |schema| count_words(schema, named, within));
        within.pop();
        return words;
    }
    let list = |keyword| schema[keyword].as_array().into_iter().flatten();
    let fields = || schema["properties"].as_object().into_iter().flat_map(|fields| fields.values());
    let elements = ["items", "additionalProperties"].into_iter().filter_map(|keyword| schema.get(keyword));
    let parts = fields().chain(elements).chain(["oneOf", "anyOf", "allOf"].into_iter().flat_map(list));
    (fields().count() + list("enum").count()) as i64 + parts.map(|part| count_words(part, named, within)).sum::<i64>()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::formats::json::read_request;
    use crate::problem::Limits;

    fn shop() -> Value {
        let request = read_request(include_bytes!("../../../examples/machine-shop-breakdown.json"), &Limits::NONE);
        serde_json::to_value(request.unwrap()).unwrap()
    }

    fn needs(request: &Value) -> i64 {
        needed_for(request.to_string().as_bytes())
    }

    #[test]
    fn a_request_of_the_first_release_needs_nothing_whatever_its_meta_and_ids() {
        let mut request = shop();
        request["meta"] = json!({"labels": [{"keep": true}]});
        request["problem"]["orders"][0]["operations"][0]["demands"] = json!({"any \"name\"": 1});
        assert_eq!(needs(&request), 0);
    }

    #[test]
    fn a_duration_that_the_first_release_refuses_needs_this_release() {
        for (duration, needed) in [("PT90M", 0), ("P1.5D", *KNOWN), ("PT1H-30M", *KNOWN)] {
            let mut request = shop();
            request["problem"]["orders"][0]["operations"][0]["min_wait"] = json!(duration);
            assert_eq!(needs(&request), needed, "{duration}");
        }
    }

    #[test]
    fn any_other_field_choice_or_form_needs_this_release() {
        for (place, field, value) in [
            ("", "keep", json!(true)),
            ("/problem", "tomorrows_field", json!([])),
            ("/problem/orders/1/operations/0", "capacity", json!(1)),
            ("/problem/orders/1/operations/0", "demands", json!({"saw": {"amount": 1}})),
            ("/problem/orders/1/operations/0", "duration", json!(1.5)),
            ("/problem/orders/1/operations/0", "pausable", json!("at night")),
            ("/problem/time", "unit", json!("week")),
            ("/problem/time", "zone", json!("W. Europe Standard Time")),
            ("/problem/resources/0", "calendar", json!(["days", "nights"])),
            ("", "hint", json!({"operations": [{"order": "a", "operation": "1", "members": []}]})),
        ] {
            let mut request = shop();
            request.pointer_mut(place).unwrap()[field] = value;
            assert_eq!(needs(&request), *KNOWN, "{place}/{field}");
        }
    }

    #[test]
    fn the_count_grows_with_a_field_or_a_choice_at_any_depth() {
        let count = |inner: Value| {
            let outer = json!({"properties": {"list": {"items": {"oneOf": [{"$ref": "Inner"}]}}}});
            count_words(&outer, &HashMap::from([("Inner".into(), inner)]), &mut Vec::new())
        };
        assert_eq!(count(json!({"properties": {"a": {"enum": ["x"]}}})), 3);
        assert_eq!(count(json!({"properties": {"a": {"enum": ["x", "y"]}}})), 4);
        assert_eq!(count(json!({"properties": {"a": {"enum": ["x"]}, "b": {"$ref": "Inner"}}})), 4);
        assert!(*KNOWN > first_release::words());
    }
}
