//! The library's functions.

use std::sync::Arc;

use crate::formats::{self, ReadOptions};
use crate::planning::{self, Context, Observer};
use crate::problem::{Entry, Error, Fault, Limits, Problem, Request};
use crate::schedule::{Schedule, Verdict};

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
