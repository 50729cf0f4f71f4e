//! What stops a run, and what it tells its observer.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::{AMPLE_WORK, generate, within};
use crate::solver::control::{Coordinator, Meter, NO_SCHEDULE};
use crate::solver::model::{Model, is_feasible};
use crate::solver::{FalseBound, Hint, Method, Observer, Settings, Solution, Stop, solve};

/// Records (objective, bound), and cancels once it has seen a schedule, if asked to.
#[derive(Default)]
struct Witness {
    seen: Mutex<Vec<(i64, i64)>>,
    cancels: bool,
}

impl Observer for Witness {
    fn improved(&self, best: Option<&Arc<Solution>>, bound: i64) {
        self.seen.lock().unwrap().push((best.map_or(i64::MAX, |best| best.objective), bound));
    }

    fn is_cancelled(&self) -> bool {
        self.cancels && self.seen.lock().unwrap().iter().any(|seen| seen.0 < i64::MAX)
    }
}

#[test]
fn one_thread_under_a_work_limit_repeats_itself() {
    let limited = (0..6).map(|seed| generate::with_limits(generate::mixed(seed, 25), seed));
    for instance in limited.chain([generate::core(1, 40), generate::shop(1, 10, 8, 1), generate::shop(2, 10, 8, 3)]) {
        let [first, second] = [0; 2].map(|_| {
            let witness = Witness::default();
            let report = solve(&instance, &Settings { seed: 5, ..within(2_000_000) }, &witness);
            (report.best, report.bound, report.stop, witness.seen.into_inner().unwrap())
        });
        assert_eq!(first, second);
        assert!(first.3.windows(2).all(|pair| pair[1].0 <= pair[0].0 && pair[1].1 >= pair[0].1), "{:?}", first.3);
    }
}

#[test]
fn each_limit_stops_the_run_and_is_named() {
    let instance = generate::shop(3, 15, 15, 1);
    for threads in [1, 4] {
        let settings = |work| Settings { threads, ..within(work) };
        assert_eq!(solve(&instance, &settings(100_000), &()).stop, Stop::WorkLimit);
        let overdue = Settings { deadline: Instant::now(), ..settings(AMPLE_WORK) };
        assert_eq!(solve(&instance, &overdue, &()).stop, Stop::TimeLimit);

        let report = solve(&instance, &settings(AMPLE_WORK), &Witness { cancels: true, ..Witness::default() });
        assert_eq!((report.stop, report.best.is_some()), (Stop::Cancelled, true));

        let report = solve(&instance, &Settings { gap_limit: 0.4, ..settings(AMPLE_WORK) }, &());
        let objective = report.best.unwrap().objective;
        assert_eq!(report.stop, Stop::GapLimit);
        assert!(10 * (objective - report.bound) <= 4 * objective);
    }
}

#[test]
fn berketov_stops_when_cancelled() {
    let settings = Settings { method: Method::Berketov, ..within(AMPLE_WORK) };
    let report = solve(&generate::core(1, 60), &settings, &Witness { cancels: true, ..Witness::default() });
    assert_eq!((report.stop, report.best.is_some()), (Stop::Cancelled, true));
}

#[test]
fn a_stale_hint_changes_neither_feasibility_nor_the_optimum() {
    for case in super::oracle::MIXED.iter().take(300) {
        let hint = |(task, start): (&crate::problem::instance::Task, i64)| {
            (start % 3 > 0).then_some(Hint { start: start * 5 % 7, mode: Some(task.modes.end - 1) })
        };
        let hint = case.instance.tasks.iter().zip(1..).map(hint).collect();
        let report = solve(&case.instance, &Settings { hint, ..within(AMPLE_WORK) }, &());
        super::assert_proves(&report, case.optimum(), &case.instance);
        assert!(report.best.is_none_or(|best| is_feasible(&Model::new(&case.instance), &best.placements)));
    }
}

#[test]
fn statistics_book_every_improvement_and_the_work_to_a_search() {
    let (settings, witness) = (within(5_000_000), Witness::default());
    solve(&generate::shop(3, 15, 15, 1), &settings, &witness);
    let mut objectives: Vec<i64> = witness.seen.into_inner().unwrap().into_iter().map(|seen| seen.0).collect();
    objectives.retain(|&objective| objective < i64::MAX);
    objectives.dedup();
    let searches = settings.statistics.searches();
    assert_eq!(searches.iter().map(|(_, effort)| effort.improvements).sum::<u64>(), objectives.len() as u64);
    assert!(searches.iter().map(|(_, effort)| effort.steps).sum::<u64>() >= 5_000_000);
    assert!(searches.iter().any(|(name, effort)| name == "first schedules" && effort.improvements > 0));
}

#[test]
fn a_bound_above_a_schedule_ends_all_proving_and_is_reported() {
    let instance = generate::shop(3, 4, 4, 1);
    let model = Model::new(&instance);
    let schedule = Solution::new(&instance, super::poor_schedule(&model));
    let objective = schedule.objective;
    for (claim, is_claimed_first) in [(objective + 1, false), (objective + 1, true), (NO_SCHEDULE, true)] {
        let settings = within(AMPLE_WORK);
        let coordinator = Coordinator::new(&model, &settings, &(), 5);
        if is_claimed_first {
            coordinator.raise_bound(claim);
        }
        Meter::new(&coordinator).offer(schedule.placements.clone());
        coordinator.raise_bound(claim);
        coordinator.nothing_beats_incumbent();

        let report = coordinator.report();
        assert_eq!((report.best.as_deref(), report.bound), (Some(&schedule), 0));
        assert_ne!(report.stop, Stop::Proved);
        let bound = (claim != NO_SCHEDULE).then_some(claim);
        assert_eq!(settings.statistics.false_bounds(), [FalseBound { bound, objective }]);
    }
}
