//! The labels by which a job is found.

use std::collections::BTreeMap;

use super::escape;
use crate::problem::{Fault, Quoted};

const MOST_LABELS: usize = 32;
/// In characters, for a key and for a value.
const LONGEST_TEXT: usize = 255;

pub(crate) fn label_faults(labels: &BTreeMap<String, String>) -> Vec<Fault> {
    if labels.len() > MOST_LABELS {
        return vec![Fault::new("/labels", format!("there may be {MOST_LABELS} labels, not {}", labels.len()))];
    }
    let is_long = |text: &str| text.chars().count() > LONGEST_TEXT;
    let fault = |(key, value): (&String, &String)| {
        if key.is_empty() || is_long(key) {
            let message = format!("the key {} must have 1 to {LONGEST_TEXT} characters", Quoted(key));
            return Some(Fault::new("/labels", message));
        }
        let message = format!("the label {} is longer than {LONGEST_TEXT} characters", Quoted(key));
        is_long(value).then(|| Fault::new(format!("/labels/{}", escape(key)), message))
    };
    labels.iter().filter_map(fault).collect()
}
