//! The options and the hint, and what `berketov` cannot take.

use super::{Place, Validator};
use crate::problem::clock::Edge;
use crate::problem::{Algorithm, Given, Hint, Length, Objective, PrecedenceType, Request};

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

    /// A field that only repeats its default is let through.
    fn core_only(&mut self, request: &Request) {
        let problem = &request.problem;
        let nonzero = |length: &Option<Length>| length.as_ref().is_some_and(|length| *length != 0.into());
        let makespan = Objective { makespan: Some(1), ..Objective::default() };
        self.refuse(format_args!(""), &[("hint", request.hint.is_some())]);
        let fields = [
            ("time", problem.time.is_some()),
            ("calendars", !problem.calendars.is_empty()),
            ("not_before", problem.not_before.is_some()),
            ("objective", problem.objective.as_ref().is_some_and(|objective| *objective != makespan)),
        ];
        self.refuse(format_args!("/problem"), &fields);
        for (index, resource) in problem.resources.iter().enumerate() {
            let fields = [
                ("capacity_windows", !resource.capacity_windows.is_empty()),
                ("breaks", !resource.breaks.is_empty()),
                ("calendar", resource.calendar.is_some()),
                ("setups", !resource.setups.is_empty()),
                ("default_setup", nonzero(&resource.default_setup)),
                ("initial_family", resource.initial_family.is_some()),
            ];
            self.refuse(format_args!("/problem/resources/{index}"), &fields);
        }
        for (index, order) in problem.orders.iter().enumerate() {
            let fields = [
                ("release", order.release.is_some()),
                ("due", order.due.is_some()),
                ("deadline", order.deadline.is_some()),
                ("weight", order.weight.is_some_and(|weight| weight != 1)),
            ];
            self.refuse(format_args!("/problem/orders/{index}"), &fields);
            for (position, operation) in order.operations.iter().enumerate() {
                let fields = [
                    ("modes", !operation.modes.is_empty()),
                    ("family", operation.family.is_some()),
                    ("pausable", operation.pausable == Some(true)),
                    ("min_wait", nonzero(&operation.min_wait)),
                    ("max_wait", operation.max_wait.is_some()),
                    ("earliest_start", operation.earliest_start.is_some()),
                    ("latest_end", operation.latest_end.is_some()),
                    ("fixed", operation.fixed.is_some()),
                ];
                self.refuse(format_args!("/problem/orders/{index}/operations/{position}"), &fields);
            }
        }
        for (index, precedence) in problem.precedences.iter().enumerate() {
            let fields = [
                ("type", precedence.kind.is_some_and(|kind| kind != PrecedenceType::FinishToStart)),
                ("min_lag", nonzero(&precedence.min_lag)),
                ("max_lag", precedence.max_lag.is_some()),
            ];
            self.refuse(format_args!("/problem/precedences/{index}"), &fields);
        }
    }

    fn refuse(&mut self, place: Place<'_>, fields: &[(&str, bool)]) {
        for (field, _) in fields.iter().filter(|(_, given)| *given) {
            let message = format_args!("the algorithm `berketov` does not take `{field}`; use `auto`");
            self.fault(format_args!("{place}/{field}"), message);
        }
    }
}
