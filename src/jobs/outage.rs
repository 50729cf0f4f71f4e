//! Logging for steps that are tried until the database is back.

use crate::store;

/// Logs a step that is retried when it begins to fail and when it works again, not at every try.
pub(super) struct Outage {
    step: &'static str,
    failing: bool,
}

impl Outage {
    pub fn of(step: &'static str) -> Self {
        Self { step, failing: false }
    }

    pub fn watch<T>(&mut self, result: store::Result<T>) -> Option<T> {
        match (&result, self.failing) {
            (Err(error), false) => tracing::error!(%error, "{} failed, and will be tried again", self.step),
            (Ok(_), true) => tracing::info!("{} works again", self.step),
            _ => {}
        }
        self.failing = result.is_err();
        result.ok()
    }
}
