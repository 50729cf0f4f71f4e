//! Requests that a release accepted, with its answers. Add to `fixtures/`, but never change what is there.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

pub fn fixtures() -> Vec<(PathBuf, Value)> {
    let list = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let releases = list(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/model/fixtures"));
    let mut paths: Vec<PathBuf> = releases.flat_map(|release| list(&release)).collect();
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), serde_json::from_slice(&fs::read(path).unwrap()).unwrap())).collect()
}

/// Later releases may add fields.
fn contains(actual: &Value, expected: &Value) -> bool {
    match (actual, expected) {
        (Value::Object(actual), Value::Object(expected)) => {
            expected.iter().all(|(key, value)| contains(actual.get(key).unwrap_or(&Value::Null), value))
        }
        (Value::Array(actual), Value::Array(expected)) => {
            actual.len() == expected.len()
                && actual.iter().zip(expected).all(|(actual, expected)| contains(actual, expected))
        }
        _ => actual == expected,
    }
}

#[test]
fn released_requests_get_the_same_answers() {
    assert!(fixtures().len() >= 5);
    for (path, fixture) in fixtures() {
        let schedule = takt::solve(takt::read(fixture["request"].to_string()).unwrap()).unwrap();
        let answer = serde_json::to_value(schedule).unwrap();
        assert!(contains(&answer, &fixture["answer"]), "{}: {answer}", path.display());
    }
}
