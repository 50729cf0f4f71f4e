//! What a client calls a job, in the forms by which it is found again.

use std::collections::BTreeMap;

use sha2::{Digest, Sha256};

use super::{Statement, Store};

pub(crate) struct Description {
    details: String,
    folded_name: String,
    label_digests: Option<String>,
    keep: bool,
}

impl Description {
    /// `details` becomes [`super::Job::details`].
    pub fn new(details: String, name: Option<&str>, labels: &BTreeMap<String, String>, keep: bool) -> Self {
        let mut digests: Vec<_> = labels.iter().map(|(key, value)| digest(&format!("{key}:{value}"))).collect();
        // Where a key has a colon, two labels can read the same.
        digests.sort();
        digests.dedup();
        let label_digests = (!digests.is_empty()).then(|| serde_json::Value::from(digests).to_string());
        Self { details, folded_name: fold_case(name.unwrap_or_default()), label_digests, keep }
    }

    /// Binds `labels`, `folded_name`, `label_digests` and `keep`.
    pub(super) fn bind_to(self, statement: Statement, store: &Store) -> Statement {
        statement
            .bind(store.storable(&self.details))
            .bind(self.folded_name.as_bytes())
            .bind(self.label_digests)
            .bind(self.keep)
    }
}

/// Of a label as `key:value`. Stored, so it must come out the same in every release.
pub(super) fn digest(label: &str) -> String {
    Sha256::digest(label)[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Letter by letter and by way of upper case, so that "ß" meets "SS" and a final sigma any other.
pub(crate) fn fold_case(text: &str) -> String {
    text.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}
