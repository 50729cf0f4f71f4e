//! Extra open spans, rotating shifts, and days by the wall clock.

use serde_json::{Value, json};
use takt::Outcome;

use crate::support::{check, cut, dated, faults, pointers, row, shop, solve, weekdays, with};

fn on_calendar(calendar: Value, unit: &str, orders: &[Value]) -> Value {
    let calendars = json!({"calendars": [with(json!({"id": "c"}), calendar)]});
    let mut problem = dated(with(shop(json!({"calendar": "c"}), orders), calendars));
    problem["time"]["unit"] = json!(unit);
    problem
}

fn week(from: &str, to: &str) -> Value {
    json!({"shifts": weekdays(from, to)["calendars"][0]["shifts"]})
}

fn last_end(problem: &Value) -> String {
    let schedule = solve(problem);
    assert_eq!(schedule.outcome, Outcome::Optimal);
    schedule.rows().iter().max_by_key(|row| row.end).unwrap().end_at.clone().unwrap()
}

fn four_on_four_off(start: &str) -> Value {
    json!({"cycle": {"start": start, "days": 8}, "shifts": [{"cycle_days": [1, 2, 3, 4], "from": "06:00", "to": "18:00"}]})
}

#[test]
fn an_open_span_wins_over_any_closure_and_takes_work_that_no_shift_does() {
    let saturday = json!({"open": [{"from": "2027-04-03T06:00", "to": "2027-04-03T18:00"}]});
    for closed in [json!([]), json!(["2027-04-03"]), json!([{"from": "2027-03-01", "to": "9999-12-31"}])] {
        let calendar = with(with(week("08:00", "16:00"), saturday.clone()), json!({"closed": closed}));
        assert_eq!(
            last_end(&on_calendar(calendar.clone(), "hour", &[cut("A", 12, json!({}))])),
            "2027-04-03T18:00:00+02:00"
        );
        let two = on_calendar(calendar, "hour", &[cut("A", 12, json!({})), cut("B", 9, json!({}))]);
        assert_eq!(solve(&two).outcome, Outcome::Infeasible);
    }
}

#[test]
fn a_calendar_may_have_nothing_but_open_spans() {
    let visits = json!({"shifts": [], "open": [{"from": "2027-03-23", "to": "2027-03-23"}, {"from": "2029-01-02", "to": "2029-01-02"}]});
    let work = |hours: i64| on_calendar(visits.clone(), "minute", &[cut("A", 60 * hours, json!({"pausable": true}))]);
    assert_eq!(last_end(&work(30)), "2029-01-02T06:00:00+01:00");
    assert_eq!(solve(&work(49)).outcome, Outcome::Infeasible);
}

#[test]
fn a_cycle_repeats_before_and_after_its_start() {
    let orders = ["A", "B", "C", "D", "E"].map(|id| cut(id, 12, json!({})));
    for start in ["2027-03-22", "2027-03-14", "2028-03-24"] {
        assert_eq!(last_end(&on_calendar(four_on_four_off(start), "hour", &orders)), "2027-03-30T18:00:00+02:00");
    }
}

#[test]
fn a_cycle_and_a_week_meet_only_now_and_then() {
    let mut problem = on_calendar(four_on_four_off("2027-03-22"), "hour", &[]);
    let sundays = json!({"id": "sundays", "shifts": [{"days": ["sun"], "from": "08:00", "to": "12:00"}]});
    problem["calendars"].as_array_mut().unwrap().push(sundays);
    problem["resources"].as_array_mut().unwrap().push(json!({"id": "fitter", "calendar": "sundays"}));
    problem["orders"] = json!([cut("A", 20, json!({"pausable": true, "demands": {"saw": 1, "fitter": 1}}))]);
    assert_eq!(last_end(&problem), "2027-06-13T12:00:00+02:00");
}

#[test]
fn on_a_cycle_the_long_night_may_be_years_away_and_no_night_may_be_long_enough() {
    let nights = json!({"cycle": {"start": "2027-10-29", "days": 2}, "shifts": [{"cycle_days": [1], "from": "22:00", "to": "06:00"}]});
    let run = |second: i64| {
        let step = |id, duration| json!({"id": id, "duration": duration, "demands": {"saw": 1}});
        let order = json!({"id": "A", "operations": [step(1, 4), with(step(2, second), json!({"max_wait": 0}))]});
        on_calendar(nights.clone(), "hour", &[order])
    };
    assert_eq!(last_end(&run(5)), "2032-10-31T06:00:00+01:00");
    assert_eq!(solve(&run(6)).outcome, Outcome::Infeasible);
}

#[test]
fn cycles_and_open_spans_are_validated() {
    let shifts = json!([
        {"days": ["mon"], "from": "06:00", "to": "14:00"},
        {"cycle_days": [0, 4], "from": "06:00", "to": "14:00"},
        {"cycle_days": [3], "from": "22:00", "to": "07:00", "capacity": 2},
        {"cycle_days": [1], "from": "06:00", "to": "14:00", "capacity": 3},
    ]);
    let open = json!([{"from": 0, "to": 9, "capacity": 2}, {"from": 8, "to": 12}, {"from": 5, "to": 5}]);
    let calendar = json!({"cycle": {"start": "Monday", "days": 3}, "shifts": shifts, "open": open});
    let found = faults(&on_calendar(calendar, "hour", &[cut("A", 1, json!({}))]));
    let places = [
        "cycle/start",
        "shifts/0/days",
        "shifts/1/cycle_days/0",
        "shifts/1/cycle_days/1",
        "shifts/3",
        "open/2/to",
        "open/1",
    ];
    assert_eq!(pointers(&found), places.map(|place| format!("/problem/calendars/0/{place}")));

    let mut calendar = four_on_four_off("2027-03-22");
    for (cycle, place) in
        [(json!(null), "shifts/0/cycle_days"), (json!({"start": "2027-03-22", "days": 0}), "cycle/days")]
    {
        calendar["cycle"] = cycle;
        let found = faults(&on_calendar(calendar.clone(), "hour", &[cut("A", 1, json!({}))]));
        assert_eq!(pointers(&found), [format!("/problem/calendars/0/{place}")]);
    }
}

#[test]
fn with_calendars_a_day_runs_from_midnight_to_midnight_across_a_clock_change() {
    // Santiago skips the midnight of 5 September.
    let cases = [
        ("Europe/Berlin", "2027-03-22", "2027-04-02", "2027-04-03T00:00:00+02:00"),
        ("Europe/Berlin", "2027-10-25", "2027-11-05", "2027-11-06T00:00:00+01:00"),
        ("America/Santiago", "2027-08-30", "2027-09-10", "2027-09-11T00:00:00-03:00"),
    ];
    for (zone, start, due, end) in cases {
        let work = with(cut("A", 10, json!({"pausable": true})), json!({"due": due}));
        let sunday = cut("B", 6, json!({"demands": {}}));
        let mut problem = on_calendar(week("00:00", "24:00"), "day", &[work, sunday]);
        (problem["time"]["zone"], problem["time"]["start"]) = (json!(zone), json!(start));
        let schedule = solve(&problem);
        assert_eq!(
            (schedule.makespan, schedule.orders[0].tardiness, &schedule.warnings[..]),
            (Some(12), Some(0), &[][..])
        );
        assert_eq!(row(&schedule, "A", "cut").end_at.as_deref(), Some(end));
        assert_eq!(schedule.time.as_ref().unwrap().wall_clock, Some(true));
        assert!(check(&problem, &serde_json::to_value(schedule.rows()).unwrap()).valid, "{zone}");
    }
}

#[test]
fn without_calendars_a_day_stays_24_hours_unless_the_request_says_otherwise() {
    let mut problem = dated(shop(json!({}), &[cut("A", 10, json!({}))]));
    problem["time"]["unit"] = json!("day");
    assert_eq!(
        (last_end(&problem).as_str(), solve(&problem).time.unwrap().wall_clock),
        ("2027-04-01T01:00:00+02:00", None)
    );
    problem["time"]["wall_clock"] = json!(true);
    assert_eq!(last_end(&problem), "2027-04-01T00:00:00+02:00");
    problem["time"]["unit"] = json!("hour");
    assert_eq!(pointers(&faults(&problem)), ["/problem/time/wall_clock"]);
}
