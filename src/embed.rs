//! The library's functions.

use std::sync::Arc;

use crate::formats::{self, ReadOptions};
use crate::planning::{self, Context, Observer, Replan};
use crate::problem::{Changes, Entry, Error, Fault, Inquiry, Limits, Problem, Request};
use crate::schedule::{Explanation, Promise, Schedule, Verdict};

/// Reads a JSON request, a table or a benchmark file, by its content. A table is read with the default settings, and
/// its warnings are not reported.
///
/// ```
/// let two_jobs_on_two_machines = "2 2\n0 3 1 2\n1 4 0 1\n";
/// let request = takt::read(two_jobs_on_two_machines)?;
///
/// assert_eq!(request.problem.orders[1].id, "J1");
/// # Ok::<(), takt::Error>(())
/// ```
///
/// # Errors
///
/// Where the input is unreadable, too large, or of the wrong shape. What it means is left to [`validate`].
pub fn read(input: impl AsRef<[u8]>) -> Result<Request, Error> {
    Ok(formats::read(input.as_ref(), &ReadOptions::default())?.request)
}

/// Gives the warnings that solving would give, without solving.
///
/// ```
/// use takt::{Error, Operation, Order, Problem, Request, Resource};
///
/// let order = Order::new("shaft", [Operation::new("turn", 4, [("lahte", 1)])]);
/// let request = Request::new(Problem::new([Resource::new("lathe", 1)], [order]));
///
/// let Err(Error::Invalid(faults)) = takt::validate(&request) else { panic!("it was accepted") };
/// assert_eq!(faults[0].pointer, "/problem/orders/0/operations/0/demands/lahte");
/// assert!(faults[0].message.ends_with(r#"did you mean "lathe"?"#));
/// ```
///
/// # Errors
///
/// Where the request is invalid or too large.
pub fn validate(request: &Request) -> Result<Vec<Fault>, Error> {
    planning::validate(request, &Limits::default())
}

/// Searches until the best schedule is proved or one of the request's limits is reached: 10 seconds, unless it says
/// otherwise. It blocks, and uses every core unless told otherwise.
///
/// ```
/// use takt::{Operation, Order, Outcome, Problem, Request, Resource};
///
/// let mut rush = Order::new("rush", [Operation::new("cut", 5, [("saw", 1)])]);
/// rush.deadline = Some(4.into());
/// let schedule = takt::solve(Request::new(Problem::new([Resource::new("saw", 1)], [rush])))?;
///
/// assert_eq!(schedule.outcome, Outcome::Infeasible);
/// assert_eq!(schedule.conflict[0].pointer, "/problem/orders/0/deadline");
/// # Ok::<(), takt::Error>(())
/// ```
///
/// # Errors
///
/// As for [`validate`].
pub fn solve(request: impl Into<Arc<Request>>) -> Result<Schedule, Error> {
    solve_with(request, &())
}

/// As [`solve`], telling an observer of each improvement and letting it cancel.
///
/// ```
/// use std::sync::atomic::{AtomicBool, Ordering};
///
/// #[derive(Default)]
/// struct FirstWillDo(AtomicBool);
///
/// impl takt::Observer for FirstWillDo {
///     fn improved(&self, progress: &takt::Progress) {
///         self.0.store(progress.objective.is_some(), Ordering::Relaxed);
///     }
///
///     fn is_cancelled(&self) -> bool {
///         self.0.load(Ordering::Relaxed)
///     }
/// }
///
/// let schedule = takt::solve_with(takt::read("2 2\n0 3 1 2\n1 4 0 1\n")?, &FirstWillDo::default())?;
/// assert_eq!(schedule.rows().len(), 4);
/// # Ok::<(), takt::Error>(())
/// ```
///
/// # Errors
///
/// As for [`validate`].
pub fn solve_with(request: impl Into<Arc<Request>>, observer: &dyn Observer) -> Result<Schedule, Error> {
    planning::solve(request.into(), Context::default(), observer)
}

/// Holds any schedule to a problem's rules. [`Schedule::entries`] gives the rows of one that takt made.
///
/// ```
/// use takt::{Entry, Operation, Order, Problem, Resource};
///
/// let cut = |order| Order::new(order, [Operation::new("cut", 5, [("saw", 1)])]);
/// let problem = Problem::new([Resource::new("saw", 1)], [cut("A"), cut("B")]);
///
/// let verdict = takt::check(&problem, &[Entry::new("A", "cut", 0), Entry::new("B", "cut", 5)])?;
/// assert_eq!((verdict.valid, verdict.objective), (true, Some(10)));
///
/// let verdict = takt::check(&problem, &[Entry::new("A", "cut", 0), Entry::new("B", "cut", 3)])?;
/// assert!(verdict.violations[0].message.contains(r#"overloads "saw""#));
/// # Ok::<(), takt::Error>(())
/// ```
///
/// # Errors
///
/// Where the problem is invalid or too large.
pub fn check(problem: &Problem, schedule: &[Entry]) -> Result<Verdict, Error> {
    planning::check(problem, None, schedule, &Limits::default())
}

/// Reads the changes of a replan from JSON.
///
/// ```
/// let changes = takt::read_changes(r#"{"now": 7, "orders": [{"id": "shaft", "due": null}]}"#)?;
///
/// assert_eq!(changes.now, Some(7.into()));
/// # Ok::<(), takt::Error>(())
/// ```
///
/// # Errors
///
/// As for [`read`].
pub fn read_changes(input: impl AsRef<[u8]>) -> Result<Changes, Error> {
    formats::json::read_changes(input.as_ref(), &Limits::default())
}

/// Makes the next request from a request, the rows of its schedule, and what has changed since.
///
/// ```
/// use takt::{Changes, Entry, Operation, Order, Problem, Report, Request, Resource, ResourceBreak};
///
/// let cut = |order| Order::new(order, [Operation::new("cut", 5, [("saw", 1)])]);
/// let request = Request::new(Problem::new([Resource::new("saw", 1)], [cut("A"), cut("B")]));
/// let plan = [Entry::new("A", "cut", 0), Entry::new("B", "cut", 5)];
///
/// let mut changes = Changes::new(6);
/// changes.progress.push(Report::new("A", "cut"));
/// changes.progress[0].remaining = Some(2.into());
/// changes.breaks.push(ResourceBreak::new("saw", 6, 10));
///
/// let schedule = takt::solve(takt::replan(&request, &plan, &changes)?.request)?;
/// assert_eq!([schedule.rows()[0].end, schedule.rows()[1].start], [12, 12]);
/// # Ok::<(), takt::Error>(())
/// ```
///
/// # Errors
///
/// Where the request, or the one that the changes make of it, is invalid or too large. Faults point into the changes
/// where these are the cause.
pub fn replan(request: &Request, schedule: &[Entry], changes: &Changes) -> Result<Replan, Error> {
    planning::replan(request, schedule, changes, &Limits::default())
}

/// Says why an order ends when it does.
///
/// ```
/// use takt::{CauseKind, Entry, Operation, Order, Problem, Request, Resource};
///
/// let cut = |order, ticks| Order::new(order, [Operation::new("cut", ticks, [("saw", 1)])]);
/// let request = Request::new(Problem::new([Resource::new("saw", 1)], [cut("A", 8), cut("B", 3)]));
///
/// let explanation = takt::explain(&request, &[Entry::new("A", "cut", 0), Entry::new("B", "cut", 8)], "B")?;
/// assert_eq!((explanation.end, explanation.earliest_end), (Some(11), Some(3)));
/// assert_eq!(explanation.causes.unwrap()[0].kind, CauseKind::Busy);
/// # Ok::<(), takt::Error>(())
/// ```
///
/// # Errors
///
/// Where the request is invalid or has no such order, or the schedule lacks a row.
pub fn explain(request: &Request, schedule: &[Entry], order: &str) -> Result<Explanation, Error> {
    planning::explain(request, schedule, order, &Limits::default(), &())
}

/// Says how early new orders can end, each in turn, with nothing in the plan moved or made invalid.
///
/// ```
/// use takt::{Entry, Inquiry, Operation, Order, Problem, Request, Resource};
///
/// let cut = |order, ticks| Order::new(order, [Operation::new("cut", ticks, [("saw", 1)])]);
/// let request = Request::new(Problem::new([Resource::new("saw", 1)], [cut("A", 5)]));
///
/// let inquiry = Inquiry::new([cut("short", 3), cut("long", 4)]);
/// let promise = takt::promise(&request, &[Entry::new("A", "cut", 4)], &inquiry)?;
/// assert_eq!([promise.orders[0].end, promise.orders[1].end], [Some(3), Some(13)]);
/// # Ok::<(), takt::Error>(())
/// ```
///
/// # Errors
///
/// Where the request or a new order is invalid, or the schedule lacks a row.
pub fn promise(request: &Request, schedule: &[Entry], inquiry: &Inquiry) -> Result<Promise, Error> {
    planning::promise(request, schedule, inquiry, &Limits::default(), &())
}
