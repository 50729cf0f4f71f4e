//! What the propagators' tests have in common.

use super::domains::{Domains, Reason};
use super::literal::{Interval, Literal, Term};

/// A task that is present, with its window from earliest start to latest end. The window is decided, not given, so
/// that explanations must name what they use of it.
pub(super) fn task(domains: &mut Domains, length: i32, (from, until): (i32, i32)) -> Interval {
    let view = domains.add_variable(0, 1000);
    let (start, end) = (Term::from(view), Term { view, offset: length });
    domains.decide(start.at_least(from));
    domains.decide(end.at_most(until));
    Interval { start, end, length, present: Literal::TRUE }
}

pub(super) fn window(domains: &Domains, task: Interval) -> (i32, i32) {
    (domains.min(task.start), domains.max(task.end))
}

/// The explanation that was given at once for a true literal.
pub(super) fn stored_reason(domains: &Domains, literal: Literal) -> &[Literal] {
    match domains.trail[domains.cause(literal)].reason {
        Reason::Stored { from, to } => domains.stored(from, to),
        reason => panic!("{literal:?} was set by {reason:?}"),
    }
}
