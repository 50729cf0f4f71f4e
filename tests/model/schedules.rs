//! The schedule document.

use std::sync::Mutex;

use serde_json::json;
use takt::{Observer, Outcome, Progress, Schedule, StopReason};

use crate::support::{cut, request, shop, solve, with};

#[test]
fn the_document_has_the_published_shape() {
    let saw = json!({"breaks": [{"from": 4, "to": 6}], "default_setup": 2, "initial_family": "oak", "meta": 1});
    let modes = json!([{"id": "slow", "duration": 9}, {"id": "fast", "duration": 3, "demands": {"saw": 1}}]);
    let operation = json!({"id": "cut", "family": "ash", "pausable": true, "modes": modes, "meta": 3});
    let problem = with(
        shop(saw, &[json!({"id": "A", "due": 5, "operations": [operation], "meta": 2})]),
        json!({"time": {"unit": "hour"}}),
    );
    let schedule = solve(&problem);
    let expected = json!({
        "outcome": "optimal", "stop_reason": "proved", "objective": 7, "makespan": 7, "lower_bound": 7, "gap": 0.0,
        "terms": {"makespan": 7, "total_tardiness": 2, "tardy_orders": 1, "max_tardiness": 2, "total_flow_time": 7,
            "total_lead_time": 5, "total_setup_time": 2},
        "weights": {"makespan": 1},
        "warnings": schedule.warnings,
        "time": {"unit": "hour"},
        "operations": [{
            "order": "A", "operation": "cut", "mode": "fast", "start": 2, "end": 7, "demands": {"saw": 1},
            "family": "ash", "setup": 2, "setup_start": 0, "pauses": [{"from": 4, "to": 6}], "meta": 3,
        }],
        "orders": [{"id": "A", "start": 2, "end": 7, "due": 5, "tardiness": 2, "meta": 2}],
        "resources": [{"id": "saw", "utilization": 0.6, "setup_share": 0.4, "capacity": 1, "has_setups": true,
            "breaks": [{"from": 4, "to": 6}], "meta": 1}],
    });
    assert_eq!(serde_json::to_value(&schedule).unwrap(), expected);
    assert_eq!(serde_json::from_str::<Schedule>(&expected.to_string()).unwrap(), schedule);
}

#[test]
fn a_problem_without_orders_has_an_empty_optimal_schedule() {
    let schedule = solve(&shop(json!({}), &[]));
    assert_eq!(
        (schedule.outcome, schedule.makespan, schedule.operations),
        (Outcome::Optimal, Some(0), Some(Vec::new()))
    );
}

#[test]
fn the_largest_promised_numbers_work() {
    let (far, many) = (1_i64 << 53, json!({"demands": {"saw": 1_i64 << 53}}));
    let orders =
        ["A", "B"].map(|id| with(cut(id, 500_000_000, many.clone()), json!({"release": far, "deadline": i64::MAX})));
    assert_eq!(solve(&shop(json!({"capacity": far}), &orders)).makespan, Some(far + 1_000_000_000));
}

#[test]
fn a_break_in_the_far_future_costs_nothing() {
    let saw = json!({"breaks": [{"from": 1_i64 << 52, "to": 1_i64 << 53}]});
    let order = with(cut("A", 3, json!({})), json!({"weight": 1_000_000}));
    assert_eq!(
        solve(&with(shop(saw, &[order]), json!({"objective": {"total_flow_time": 1}}))).objective,
        Some(3_000_000)
    );
}

#[test]
fn precedences_between_large_orders_stay_linear() {
    let operations: Vec<_> = (0..4000).map(|id| json!({"id": id, "duration": 1 + id % 3})).collect();
    let orders = ["A", "B"].map(|id| json!({"id": id, "chained": false, "operations": operations}));
    let links = vec![json!({"from": {"order": "A"}, "to": {"order": "B"}}); 2000];
    assert_eq!(solve(&json!({"orders": orders, "precedences": links})).makespan, Some(6));
}

/// Keeps all that it is told, and cancels at the first schedule.
#[derive(Default)]
struct Recorder(Mutex<Vec<Progress>>);

impl Observer for Recorder {
    fn improved(&self, progress: &Progress) {
        self.0.lock().unwrap().push(progress.clone());
    }

    fn is_cancelled(&self) -> bool {
        self.0.lock().unwrap().iter().any(|progress| progress.objective.is_some())
    }
}

#[test]
fn progress_outlives_a_cancelled_search_and_its_gap_ignores_a_far_origin() {
    const ORIGIN: i64 = 1_800_000_000_000;
    let order = |job: i64| {
        let step = |step: i64| json!({"id": step, "duration": 1 + (job * 37 + step * step * 11) % 53, "demands": {((job * 7 + step * (1 + job % 10)) % 11).to_string(): 1}});
        json!({"id": job, "release": ORIGIN, "operations": (0..11).map(step).collect::<Vec<_>>()})
    };
    let machines: Vec<_> = (0..11).map(|id| json!({"id": id})).collect();
    let recorder = Recorder::default();
    let problem = json!({"resources": machines, "orders": (0..12).map(order).collect::<Vec<_>>()});
    let schedule = takt::solve_with(request(&problem), &recorder).unwrap();

    assert_eq!((schedule.outcome, schedule.stop_reason), (Outcome::Feasible, Some(StopReason::Cancelled)));
    let (objective, bound) = (schedule.objective.unwrap(), schedule.lower_bound.unwrap());
    assert_eq!(schedule.gap, Some((objective - bound) as f64 / (objective - ORIGIN) as f64));
    let last = recorder.0.lock().unwrap().pop().unwrap().schedule().unwrap();
    assert_eq!((last.stop_reason, last.rows()), (None, schedule.rows()));
}

#[test]
fn a_machine_may_be_closed_for_ever() {
    let modes = json!([{"id": "saw", "duration": 2, "demands": {"saw": 1}}, {"id": "by hand", "duration": 9}]);
    let order = json!({"id": "A", "operations": [{"id": "cut", "modes": modes}]});
    assert_eq!(solve(&shop(json!({"breaks": [{"from": 1, "to": i64::MAX}]}), &[order])).makespan, Some(9));
}
