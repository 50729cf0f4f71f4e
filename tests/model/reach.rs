//! Shifts are unrolled for a guessed span, and what lies beyond it must not make a claim false.

use serde_json::{Value, json};
use takt::{Outcome, StopReason};

use crate::support::{cut, request, row, shop, solve, weekdays, with};

fn in_hours(start: &str, problem: Value) -> Value {
    with(problem, json!({"time": {"start": start, "zone": "Europe/Berlin", "unit": "hour"}}))
}

/// Two hours of work that must span five days, which only a closure allows. Using the first makes "rush" late.
fn stretched_work(monday: &str, closed: Value) -> Value {
    let orders = [cut("slow", 2, json!({"pausable": true})), with(cut("rush", 8, json!({})), json!({"due": 16}))];
    let mut problem = with(shop(json!({"calendar": "week"}), &orders), weekdays("08:00", "16:00"));
    problem["calendars"][0]["closed"] = closed;
    problem["objective"] = json!({"total_tardiness": 1});
    problem["precedences"] =
        json!([{"from": {"order": "slow"}, "to": {"order": "slow"}, "type": "start_to_finish", "min_lag": 120}]);
    in_hours(monday, problem)
}

fn first_week() -> Value {
    json!({"from": 24, "to": 192})
}

#[test]
fn work_that_needs_a_far_closure_is_not_proved_into_a_near_one() {
    let christmas = json!({"from": "2027-12-20", "to": "2027-12-31"});
    let problem = stretched_work("2027-03-22", json!([first_week(), christmas]));
    for gap_limit in [0.0, 0.5] {
        let mut request = request(&problem);
        request.options.gap_limit = Some(gap_limit);
        let schedule = takt::solve(request).unwrap();
        assert_eq!((schedule.outcome, schedule.objective), (Outcome::Optimal, Some(0)));
        assert_eq!(row(&schedule, "slow", "cut").start_at.as_deref(), Some("2027-12-17T15:00:00+01:00"));
    }
}

#[test]
fn without_a_far_closure_the_near_one_is_proved_best() {
    let schedule = solve(&stretched_work("2027-03-22", json!([first_week()])));
    assert_eq!((schedule.outcome, schedule.objective), (Outcome::Optimal, Some(215)));
}

#[test]
fn a_schedule_is_kept_where_its_proof_would_need_shifts_past_the_year_9999() {
    let mut problem = stretched_work("9998-03-23", json!([first_week()]));
    let idle: Value = (0..30).map(|id| json!({"id": id, "duration": 1})).collect();
    problem["orders"].as_array_mut().unwrap().push(json!({"id": "outside", "operations": idle}));
    let schedule = solve(&problem);
    assert_eq!((schedule.outcome, schedule.stop_reason), (Outcome::Feasible, Some(StopReason::WorkLimit)));
    assert_eq!(schedule.lower_bound, Some(0));
}

#[test]
fn each_operation_that_fits_only_the_longest_night_gets_a_year() {
    let orders = ["A", "B", "C"].map(|id| cut(id, 9, json!({})));
    let nights = json!({"calendars": [{"id": "night", "shifts": [{"days": ["sat"], "from": "22:00", "to": "06:00"}]}]});
    let schedule = solve(&in_hours("2027-10-18", with(shop(json!({"calendar": "night"}), &orders), nights)));
    let last_end = schedule.rows().iter().filter_map(|row| row.end_at.as_deref()).max();
    assert_eq!((schedule.outcome, last_end), (Outcome::Optimal, Some("2029-10-28T06:00:00+01:00")));
}
