//! Shifts are unrolled for a guessed span, and what lies beyond it must not make a claim false.

use serde_json::{Value, json};
use takt::{Outcome, StopReason};

use crate::support::{cut, dated, pointers, request, row, shop, solve, weekdays, with};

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

fn without_a_wait(id: &str, first: i64, second: i64) -> Value {
    let step = |id, duration| json!({"id": id, "duration": duration, "demands": {"saw": 1}});
    json!({"id": id, "operations": [step(1, first), with(step(2, second), json!({"max_wait": 0}))]})
}

#[test]
fn so_does_each_run_of_operations_and_each_that_needs_one_shifts_capacity() {
    let night = json!({"days": ["sat"], "from": "22:00", "to": "06:00", "capacity": 2});
    let morning = json!({"days": ["sun"], "from": "06:00", "to": "12:00", "capacity": 1});
    let runs = ["A", "B", "C", "D"].map(|id| without_a_wait(id, 4, 5));
    let pairs = ["A", "B", "C", "D"].map(|id| cut(id, 9, json!({"demands": {"saw": 2}})));
    for (orders, shifts) in
        [(runs, json!([with(night.clone(), json!({"capacity": 1}))])), (pairs, json!([night, morning]))]
    {
        let calendars = json!({"calendars": [{"id": "night", "shifts": shifts}]});
        let schedule = solve(&in_hours("2027-03-01", with(shop(json!({"calendar": "night"}), &orders), calendars)));
        let last_end = schedule.rows().iter().filter_map(|row| row.end_at.as_deref()).max();
        assert_eq!((schedule.outcome, last_end), (Outcome::Optimal, Some("2030-10-27T06:00:00+01:00")));
    }
}

#[test]
fn one_order_that_fits_no_shift_is_proved_so_in_a_plant_that_counts_seconds() {
    let mut orders: Vec<Value> = (0..700).map(|id| cut(&id.to_string(), 600, json!({}))).collect();
    orders.push(without_a_wait("long", 5 * 3600, 4 * 3600));
    let mut problem =
        in_hours("2027-03-22", with(shop(json!({"calendar": "week"}), &orders), weekdays("06:00", "14:00")));
    problem["time"]["unit"] = json!("second");
    let schedule = solve(&problem);
    assert_eq!(
        pointers(&schedule.conflict),
        ["/problem/orders/700/operations/1/max_wait", "/problem/resources/0/calendar"]
    );
}

#[test]
fn where_shifts_cannot_be_unrolled_far_enough_the_outcome_is_unknown_and_no_refusal() {
    let orders = [cut("A", 1, json!({})), cut("B", 1, json!({}))];
    let mut problem =
        in_hours("2027-03-22", with(shop(json!({"calendar": "week"}), &orders), weekdays("06:00", "14:00")));
    problem["precedences"] = json!([{"from": {"order": "A"}, "to": {"order": "B"}, "min_lag": 100_000_000}]);
    assert!(takt::validate(&request(&problem)).is_ok());
    let schedule = solve(&problem);
    assert_eq!((schedule.outcome, schedule.stop_reason), (Outcome::Unknown, Some(StopReason::WorkLimit)));
    assert!(schedule.warnings[0].message.contains("9999"), "{:?}", schedule.warnings);
}

#[test]
fn thousands_of_combinations_of_calendars_are_no_reason_to_refuse() {
    let shifts = |from, to| weekdays(from, to)["calendars"][0]["shifts"][0].clone();
    let day_off = |id: i64| jiff::civil::date(2027, 3, 22) + jiff::Span::new().days(id);
    let calendar =
        |id| json!({"id": id, "shifts": [shifts("06:00", "12:00"), shifts("12:30", "18:00")], "closed": [day_off(id)]});
    let pair = |id: i64| {
        cut(&id.to_string(), 5, json!({"demands": {(id / 100).to_string(): 1, (100 + id % 100).to_string(): 1}}))
    };
    let problem = json!({
        "calendars": (0..200).map(calendar).collect::<Value>(),
        "resources": (0..200).map(|id| json!({"id": id, "calendar": id})).collect::<Value>(),
        "orders": (0..10_000).map(pair).collect::<Value>(),
    });
    assert_eq!(takt::validate(&request(&dated(problem))), Ok(Vec::new()));
}
