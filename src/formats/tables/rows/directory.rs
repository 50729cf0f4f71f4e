//! Finds an order or an operation by the id that someone typed for it elsewhere.

use std::collections::HashMap;

use compact_str::CompactString;

use super::spellings::likeness;

/// Ids within scopes, such as operations within orders. A spreadsheet makes `10` or `10.0` of `0010`, so those find it too.
pub(crate) struct Directory<T> {
    exact: HashMap<(u32, CompactString), T>,
    /// `None` where several ids look alike.
    loose: HashMap<(u32, CompactString), Option<T>>,
}

impl<T: Copy> Directory<T> {
    /// Of equal ids in one scope, the first counts.
    pub fn new<'i>(entries: impl IntoIterator<Item = (u32, &'i str, T)>) -> Self {
        let mut directory = Self { exact: HashMap::new(), loose: HashMap::new() };
        for (scope, id, value) in entries {
            directory.exact.entry((scope, id.into())).or_insert_with(|| {
                directory.loose.entry((scope, loosen(id))).and_modify(|known| *known = None).or_insert(Some(value));
                value
            });
        }
        directory
    }

    pub fn get(&self, scope: u32, id: &str) -> Option<T> {
        self.exact.get(&(scope, id.into())).copied().or_else(|| *self.loose.get(&(scope, loosen(id)))?)
    }
}

fn loosen(id: &str) -> CompactString {
    let id = likeness(id);
    let whole = id.strip_suffix(".0").unwrap_or(&id);
    if whole.bytes().all(|byte| byte.is_ascii_digit()) { whole.trim_start_matches('0').into() } else { id }
}
