//! Solves the independent parts of an instance each by itself, and puts their schedules and bounds together.
//!
//! A large part has one run that lasts to the end, with all threads, and the runs take [turns](turns). The others wait
//! in a [queue](queue), which takes its turns like one more large part.

mod assembly;
mod partition;
mod queue;
mod turns;

use std::sync::Arc;
use std::time::Duration;

use assembly::Assembly;
use partition::PartId;
pub(super) use partition::Partition;
use queue::Queue;
use turns::{Claim, Seat, Turns};

use super::{rewriting, timed};
use crate::problem::instance::{Instance, Objective};
use crate::solver::control::{NO_SCHEDULE, Run};
use crate::solver::{Observer, Report, Settings, Solution, Stop, search};

/// A large part has at least one in this many of all tasks, which limits the threads that wait for a turn.
const LARGE_SHARE: usize = 8;
/// Up to this size a part is usually proved sooner than a thread starts.
const MOST_TASKS_OF_TINY: usize = 12;
/// The work for a first schedule of the whole. Where it is not enough, the parts are easier one by one.
const FIRST_WORK: u64 = 1_000_000;
const FIRST_WORK_PER_TASK: u64 = 5000;

/// How the parts' costs make up that of the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Coupling {
    Sum,
    /// Only the worst part counts, and one that costs no more than the bound of the whole is finished.
    Maximum,
}

impl Coupling {
    fn of(objective: &Objective) -> Option<Self> {
        let Objective { makespan, max_tardiness, total_tardiness, tardy_orders, total_flow_time, .. } = *objective;
        match (makespan > 0, max_tardiness > 0, total_tardiness > 0 || tardy_orders > 0 || total_flow_time > 0) {
            (false, false, _) => Some(Self::Sum),
            (true, false, false) | (false, true, false) => Some(Self::Maximum),
            _ => None,
        }
    }
}

pub(super) fn solve(
    instance: &Instance,
    partition: &Partition,
    settings: &Settings,
    observer: &dyn Observer,
) -> Report {
    let run = Run::new(instance, settings, observer, instance.least_cost());
    let assembly = Assembly::new(&run, partition);
    start_as_one(&run, &assembly);
    if run.is_halted() {
        return run.report();
    }
    let is_large = |&part: &PartId| {
        let size = partition.tasks(part).len();
        size > MOST_TASKS_OF_TINY && size * LARGE_SHARE >= instance.tasks.len()
    };
    let (large, small): (Vec<PartId>, Vec<PartId>) =
        partition.parts().filter(|&part| !assembly.is_finished(part)).partition(is_large);
    let turns = Turns::new(&run, partition.coupling, 1 + large.len());
    let whole = Whole { run: &run, partition, assembly: &assembly, turns: &turns };
    std::thread::scope(|scope| {
        for (part, seat) in large.into_iter().zip(1..) {
            scope.spawn(move || {
                let _leaves = whole.turns.take_seat(Seat(seat));
                whole.solve_part(part, Seat(seat), None, |settings| settings);
            });
        }
        let _leaves = turns.take_seat(Seat(0));
        Queue::new(whole, Seat(0), &small).work_off();
    });
    assembly.publish();
    run.report()
}

/// One first schedule of the whole comes sooner than one of each part.
fn start_as_one(run: &Run, assembly: &Assembly) {
    let work = FIRST_WORK + FIRST_WORK_PER_TASK * run.instance.tasks.len() as u64;
    let inner = run.settings.for_inner_run(run.settings.hint.clone());
    let report = search(run.instance, &Settings { any_schedule: true, work_limit: Some(work), ..inner }, &Within(run));
    if let Some(best) = report.best {
        assembly.adopt(&best.placements);
    }
    run.raise_bound(report.bound);
    run.account(0);
}

/// Passes on the first schedule of the whole without delay.
struct Within<'a>(&'a Run<'a>);

impl Observer for Within<'_> {
    fn improved(&self, best: Option<&Arc<Solution>>, _bound: i64) {
        if let Some(best) = best.filter(|best| best.objective < self.0.objective()) {
            self.0.publish(Solution::clone(best));
        }
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_ending()
    }

    fn worked(&self, work: u64) -> Duration {
        self.0.account(work)
    }
}

/// What the runs on the parts have in common.
#[derive(Clone, Copy)]
struct Whole<'a> {
    run: &'a Run<'a>,
    partition: &'a Partition,
    assembly: &'a Assembly<'a>,
    turns: &'a Turns<'a>,
}

impl Whole<'_> {
    /// One run on one part, from the best schedule that it has. `queued` is the claim of the queue that it comes from.
    fn solve_part(
        self,
        part: PartId,
        seat: Seat,
        queued: Option<Claim>,
        adjust: impl FnOnce(Settings) -> Settings,
    ) -> Stop {
        if self.run.is_halted() {
            return Stop::Cancelled;
        }
        let instance = &timed(self.run.settings, || self.partition.cut_out(self.run.instance, part));
        let gap_offset = self.run.settings.gap_offset;
        let settings =
            adjust(Settings { gap_offset, ..self.run.settings.for_inner_run(self.assembly.hints(part, instance)) });
        let watch = PartWatch { whole: self, part, seat, instance, least_cost: instance.least_cost(), queued };
        watch.claim_turns();
        let report = rewriting::solve(instance, &settings, &watch);
        if report.best.is_none() && report.stop == Stop::Proved {
            self.run.raise_bound(NO_SCHEDULE);
        } else {
            watch.improved(report.best.as_ref(), report.bound);
        }
        // The part may have seen a limit of the whole first.
        self.run.account(0);
        report.stop
    }

    /// Counts work, and waits while it is another seat's turn.
    fn worked(self, seat: Seat, work: u64) -> Duration {
        self.run.account(work);
        self.assembly.publish_if_due();
        self.turns.worked(seat, work)
    }
}

/// Watches the run on one part.
struct PartWatch<'a> {
    whole: Whole<'a>,
    part: PartId,
    seat: Seat,
    instance: &'a Instance,
    least_cost: i64,
    /// `None` for a large part.
    queued: Option<Claim>,
}

impl PartWatch<'_> {
    fn claim_turns(&self) {
        let Claim { cost, tasks } = self.queued.unwrap_or(Claim { cost: 0, tasks: self.instance.tasks.len() });
        self.whole.turns.claim(self.seat, Claim { cost: cost.max(self.whole.assembly.cost(self.part)), tasks });
    }
}

impl Observer for PartWatch<'_> {
    fn improved(&self, best: Option<&Arc<Solution>>, bound: i64) {
        let offset = if self.whole.partition.coupling == Coupling::Sum { self.least_cost } else { 0 };
        if let Some(best) = best {
            self.whole.assembly.replace(self.part, self.instance, &best.placements, best.objective - offset);
            self.claim_turns();
        }
        self.whole.assembly.raise_bound(self.part, bound - offset);
    }

    fn withdraw_bound(&self) {
        self.whole.run.withdraw_bound();
    }

    fn is_cancelled(&self) -> bool {
        self.whole.run.is_ending() || self.whole.assembly.is_finished(self.part)
    }

    fn worked(&self, work: u64) -> Duration {
        self.whole.worked(self.seat, work)
    }

    fn progress(&self) -> Option<f64> {
        self.queued.is_none().then(|| self.whole.run.progress())
    }
}
