//! The options and the hint.

use super::Validator;
use crate::problem::clock::Edge;
use crate::problem::{Algorithm, Given, Hint, Request};

const MOST_THREADS: u64 = 1024;

impl Validator<'_> {
    pub(super) fn options(&mut self, request: &Request) {
        let options = &request.options;
        if options.time_limit_s.is_some_and(|seconds| !(seconds > 0.0 && seconds.is_finite())) {
            self.fault("/options/time_limit_s", "`time_limit_s` must be a number of seconds above 0");
        }
        if options.threads.is_some_and(|threads| !(1..=MOST_THREADS).contains(&threads)) {
            self.fault("/options/threads", format_args!("`threads` must be from 1 to {MOST_THREADS}"));
        }
        if options.gap_limit.is_some_and(|gap| !(gap >= 0.0 && gap.is_finite())) {
            self.fault("/options/gap_limit", "`gap_limit` must be 0 or more; 0.01 is one percent");
        }
        if let Some(hint) = &request.hint {
            self.hint(hint);
        }
        if options.algorithm == Some(Algorithm::Berketov) {
            self.core_only(request);
        }
    }

    fn hint(&mut self, hint: &Hint) {
        if hint.job.is_some() {
            self.fault("/hint/job", "only the service knows earlier jobs; give the schedule's `operations` instead");
        }
        for (index, entry) in hint.operations.iter().enumerate() {
            let start = entry.start.as_ref().and_then(|start| match &start.0 {
                Given::Text(text) => Some(("start", &**text)),
                Given::Ticks(_) => None,
            });
            let start_at =
                entry.start_at.as_ref().filter(|_| self.model.clock.has_dates()).map(|text| ("start_at", text));
            if let Some((field, text)) = start_at.or(start)
                && let Err(message) = self.model.clock.parse_instant(text, Edge::First)
            {
                self.fault(format_args!("/hint/operations/{index}/{field}"), format_args!("`{field}`: {message}"));
            }
        }
    }
}
