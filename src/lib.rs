//! Production scheduling: orders, operations and resources in, a schedule and a proved bound out.
//!
//! Build a [`Request`] in code or [`read`] one from a file, [`solve`] it, and read the [`Schedule`].
//!
//! ```
//! use takt::{Operation, Order, Outcome, Problem, Request, Resource};
//!
//! let problem = Problem::new(
//!     [Resource::new("lathe", 1), Resource::new("crew", 2)],
//!     [
//!         Order::new("shaft", [Operation::new("turn", 4, [("lathe", 1), ("crew", 1)])]),
//!         Order::new("hub", [Operation::new("turn", 2, [("lathe", 1)]), Operation::new("fit", 3, [("crew", 1)])]),
//!     ],
//! );
//! let schedule = takt::solve(Request::new(problem))?;
//!
//! assert_eq!((schedule.outcome, schedule.makespan), (Outcome::Optimal, Some(6)));
//! for row in schedule.rows() {
//!     println!("{} {}: {} to {}", row.order, row.operation, row.start, row.end);
//! }
//! # Ok::<(), takt::Error>(())
//! ```
//!
//! The types mirror the JSON documents field by field, and serialize to them. They may gain fields in later releases,
//! so start from a constructor or from `Default` and assign the rest.
//!
//! | to | see the example at |
//! | --- | --- |
//! | set [`Options`] or an [`Objective`] | [`Request::new`], [`Problem::new`] |
//! | offer a choice of [`Mode`]s | [`Operation::with_modes`] |
//! | link work by [`Reference`] | [`Precedence::new`] |
//! | use a [`TimeBase`], [`Shift`]s, and text as a [`Moment`] or a [`Length`] | [`Calendar::new`] |
//! | restrict a [`Resource`] | [`Break::new`], [`CapacityWindow::new`], [`Setup::new`] |
//! | make the next request from [`Changes`] | [`replan`], [`Patch`] |
//! | ask why an order is late, or when a new one can end | [`explain`], [`promise`] |
//! | write a replan by hand, with facts and a [`Hint`] | [`Fixed::new`], [`Schedule::entries`] |
//! | follow or stop a search with an [`Observer`] | [`solve_with`], [`Progress::schedule`] |
//! | read rows, a [`Verdict`] or [`Fault`]s | [`Schedule::rows`], [`check`], [`validate`] |
//!
//! The default feature `server` adds `takt serve` to the command. Without it, the crate needs no async runtime and no
//! database.

#![warn(missing_docs)]

mod cli;
mod embed;
mod formats;
#[cfg(feature = "server")]
mod http;
#[cfg(feature = "server")]
mod jobs;
mod planning;
mod problem;
mod schedule;
mod solver;
#[cfg(feature = "server")]
mod store;

#[doc(hidden)]
pub use cli::run as run_command_line;
pub use embed::{check, explain, promise, read, read_changes, replan, solve, solve_with, validate};
pub use planning::{Observer, Progress, Replan};
pub use problem::{
    Algorithm, Amounts, Assigned, Assume, Break, Calendar, CapacityWindow, Changeover, Changes, Choice, Closure, Cycle,
    Day, Decimal, Demands, Details, Entry, Error, Fault, Fixed, Group, Hint, Id, Inquiry, Length, Material, Meta, Mode,
    ModeDetails, Moment, Move, Objective, OnInvalid, Opening, Operation, OperationDetails, Options, Order,
    OrderDetails, Patch, PieceTime, Pin, Planned, Precedence, PrecedenceType, Problem, Reference, Report, Request,
    Resource, ResourceBreak, Setup, SetupTimes, Shift, Supply, TimeBase, Unit,
};
pub use schedule::{
    Cause, CauseKind, Explanation, Interval, MaterialUse, Outcome, PlannedPlace, Promise, PromisedOrder, ResourceUse,
    Schedule, ScheduledChangeover, ScheduledOperation, ScheduledOrder, Segment, SkippedOrder, StopReason, Verdict,
};
