use serde_json::{Value, json};
use takt::{Interval, Outcome};

use crate::support::{cut, dated, faults, pointers, row, shop, solve, weekdays, with};

fn start_and_end(problem: &Value) -> (String, String) {
    let row = solve(problem).rows()[0].clone();
    (row.start_at.unwrap(), row.end_at.unwrap())
}

fn on_weekdays(from: &str, to: &str, orders: &[Value]) -> Value {
    dated(with(shop(json!({"calendar": "week"}), orders), weekdays(from, to)))
}

fn ticks(pauses: &[Interval]) -> Vec<(i64, i64)> {
    pauses.iter().map(|pause| (pause.from, pause.to)).collect()
}

#[test]
fn a_date_is_its_first_instant_as_a_start_and_its_end_as_a_limit() {
    let order = with(
        cut("A", "P1D", json!({})),
        json!({"release": "2027-03-23", "deadline": "2027-03-23", "due": "2027-03-22"}),
    );
    let schedule = solve(&dated(shop(json!({}), &[order])));
    assert_eq!((schedule.rows()[0].start, schedule.rows()[0].end), (1440, 2880));
    assert_eq!(schedule.orders[0].tardiness, Some(1440));
    assert_eq!(pointers(&schedule.warnings), ["/problem/objective"], "only that the goal ignores lateness");
}

#[test]
fn timestamps_are_local_unless_they_have_an_offset() {
    for release in [
        "2027-03-22T08:00",
        "2027-03-22 08:00:00",
        "2027-03-22T07:00:00.000Z",
        "2027-03-22T02:00-05:00",
        "2027-03-22T16:00[Asia/Tokyo]",
    ] {
        let problem = dated(shop(json!({}), &[cut("A", 1, json!({"earliest_start": release}))]));
        assert_eq!(start_and_end(&problem).0, "2027-03-22T08:00:00+01:00", "{release}");
    }
}

#[test]
fn a_skipped_time_moves_forward_and_a_repeated_one_is_the_earlier() {
    for (local, expected) in
        [("2027-03-28T02:30", "2027-03-28T03:30:00+02:00"), ("2027-10-31T02:30", "2027-10-31T02:30:00+02:00")]
    {
        assert_eq!(
            start_and_end(&dated(shop(json!({}), &[cut("A", 1, json!({"earliest_start": local}))]))).0,
            expected
        );
    }
}

#[test]
fn without_a_zone_the_offset_of_the_start_holds() {
    let problem = with(
        shop(json!({}), &[cut("A", 2, json!({}))]),
        json!({"time": {"start": "2027-03-22T06:00+05:30", "unit": "hour"}}),
    );
    assert_eq!(start_and_end(&problem).1, "2027-03-22T08:00:00+05:30");
}

#[test]
fn a_unit_alone_allows_iso_durations_but_no_dates() {
    let hours = |order| with(shop(json!({}), &[order]), json!({"time": {"unit": "hour"}}));
    let schedule = solve(&hours(cut("A", "P1W1DT2H", json!({}))));
    assert_eq!((schedule.makespan, &schedule.rows()[0].start_at), (Some(194), &None));
    assert!(faults(&hours(cut("A", 1, json!({"latest_end": "2027-03-22"}))))[0].message.contains("`time.start`"));
    assert!(faults(&hours(cut("A", "P1M", json!({}))))[0].message.contains("months"));
}

#[test]
fn the_last_day_of_the_year_9999_is_an_ordinary_limit() {
    let order = with(cut("A", 5, json!({})), json!({"due": "9999-12-31", "deadline": "9999-12-31T23:59:00"}));
    assert_eq!(solve(&dated(shop(json!({}), &[order]))).orders[0].tardiness, Some(0));
}

#[test]
fn values_between_ticks_round_to_the_safe_side_with_a_warning() {
    let saw = json!({"breaks": [{"from": "2027-03-22T00:02:30", "to": "2027-03-22T00:03:10"}]});
    let done = cut("done", 1, json!({"fixed": {"start": "2027-03-21T23:58:30", "end": "2027-03-22T00:00:10"}}));
    let next = with(cut("next", "PT61S", json!({})), json!({"due": "2027-03-22T00:05:59"}));
    let schedule = solve(&dated(shop(saw, &[done, next])));
    assert_eq!((schedule.rows()[0].start, schedule.rows()[0].end), (-2, 1));
    assert_eq!((schedule.rows()[1].start, schedule.rows()[1].end, schedule.orders[1].tardiness), (4, 6, Some(1)));
    assert_eq!(schedule.warnings.iter().filter(|warning| warning.pointer != "/problem/objective").count(), 6);
    assert!(pointers(&schedule.warnings).contains(&"/problem/orders/1/operations/0/duration"));
}

#[test]
fn shifts_shrink_to_whole_ticks_only_after_touching_ones_are_joined() {
    let shift = |from, to| json!({"days": ["mon"], "from": from, "to": to});
    let mut problem = dated(shop(json!({"calendar": "c"}), &[cut("A", 7, json!({}))]));
    problem["time"]["unit"] = "hour".into();
    problem["calendars"] = json!([{"id": "c", "shifts": [shift("06:30", "10:30"), shift("10:30", "14:30")]}]);
    let schedule = solve(&problem);
    assert_eq!((schedule.rows()[0].start, pointers(&schedule.warnings)), (7, vec!["/problem/calendars/0/shifts"]));
}

#[test]
fn pausable_work_waits_out_nights_holidays_and_a_clock_change() {
    let mut problem = on_weekdays(
        "08:00",
        "16:00",
        &[cut("A", "PT10H", json!({"pausable": true, "earliest_start": "2027-03-25T15:00"}))],
    );
    problem["calendars"][0]["closed"] = json!(["2027-03-26"]);
    let row = solve(&problem).rows()[0].clone();
    assert_eq!(row.end_at.unwrap(), "2027-03-30T09:00:00+02:00");
    assert_eq!(ticks(&row.pauses), [(3 * 1440 + 960, 7 * 1440 + 420), (7 * 1440 + 900, 8 * 1440 + 420)]);
}

#[test]
fn a_closed_date_removes_the_night_shift_that_begins_on_it() {
    let mut problem = on_weekdays("22:00", "06:00", &[cut("A", "PT6H", json!({"earliest_start": "2027-03-23"}))]);
    problem["calendars"][0]["closed"] = json!(["2027-03-23"]);
    assert_eq!(start_and_end(&problem).1, "2027-03-23T06:00:00+01:00");
    problem["calendars"][0]["closed"] = json!(["2027-03-22"]);
    assert_eq!(start_and_end(&problem).0, "2027-03-23T22:00:00+01:00");
}

#[test]
fn paused_work_keeps_its_place_between_shifts() {
    let long = |id| cut(id, "PT12H", json!({"pausable": true}));
    let mut problem = on_weekdays("08:00", "16:00", &[long("A"), long("B")]);
    problem["calendars"][0]["shifts"][0]["capacity"] = 2.into();
    assert_eq!(solve(&problem).makespan, Some(1440 + 720));
}

#[test]
fn work_may_use_the_one_long_night_and_is_warned_of_the_wait() {
    let mut problem = on_weekdays("22:00", "06:00", &[cut("A", "PT9H", json!({})), cut("B", "PT9H", json!({}))]);
    problem["calendars"][0]["shifts"][0]["days"] = json!(["sat"]);
    let schedule = solve(&problem);
    let mut starts: Vec<_> = schedule.rows().iter().map(|row| row.start_at.clone().unwrap()).collect();
    starts.sort();
    assert_eq!(starts, ["2027-10-30T22:00:00+02:00", "2028-10-28T22:00:00+02:00"]);
    assert!(schedule.warnings[0].message.contains("30 days"));
}

#[test]
fn work_that_fits_no_shift_is_refused_by_name() {
    let found = faults(&on_weekdays("08:00", "16:00", &[cut("A", "PT9H", json!({}))]));
    assert_eq!(pointers(&found), ["/problem/orders/0/operations/0"]);
    assert!(found[0].message.contains(r#"540 minutes, but the longest open span on "saw" (calendar "week") is 480"#));

    let mut never = on_weekdays("08:00", "16:00", &[cut("A", 1, json!({"pausable": true}))]);
    never["calendars"][0]["closed"] = json!([{"from": "2027-01-01", "to": "9999-12-31"}]);
    assert!(faults(&never)[0].message.contains("no open time"));
}

#[test]
fn shifts_around_the_clock_take_work_of_any_length() {
    let mut problem = on_weekdays("00:00", "24:00", &[cut("A", "P900D", json!({}))]);
    problem["calendars"][0]["shifts"][0]["days"] = json!(["mon", "tue", "wed", "thu", "fri", "sat", "sun"]);
    assert_eq!(solve(&problem).makespan, Some(900 * 1440));
}

#[test]
fn shifts_are_unrolled_as_far_as_the_schedule_turns_out_to_need() {
    let mut problem = on_weekdays("08:00", "16:00", &[cut("A", 60, json!({})), cut("B", 60, json!({}))]);
    problem["precedences"] = json!([{"from": {"order": "A"}, "to": {"order": "B"}, "min_lag": "P1000D"}]);
    let schedule = solve(&problem);
    assert_eq!(
        (schedule.outcome, row(&schedule, "B", "cut").start_at.as_deref()),
        (Outcome::Optimal, Some("2029-12-17T08:00:00+01:00"))
    );
}

#[test]
fn endless_shifts_do_not_hide_that_nothing_fits() {
    let step = |id, wait| json!({"id": id, "duration": "PT5H", "demands": {"saw": 1}, "max_wait": wait});
    let schedule =
        solve(&on_weekdays("08:00", "16:00", &[json!({"id": "A", "operations": [step(1, None), step(2, Some(30))]})]));
    assert_eq!(schedule.outcome, Outcome::Infeasible);
    assert_eq!(
        pointers(&schedule.conflict),
        ["/problem/orders/0/operations/1/max_wait", "/problem/resources/0/calendar"]
    );
}

#[test]
fn calendars_are_validated() {
    let shifts = json!([
        {"days": ["sun"], "from": "22:00", "to": "06:00", "capacity": 2},
        {"days": ["mon"], "from": "05:00", "to": "13:00", "capacity": 3},
        {"days": [], "from": "8 am", "to": "24:01"},
    ]);
    let mut problem = dated(shop(json!({"calendar": "Week"}), &[cut("A", 1, json!({}))]));
    problem["calendars"] = json!([{"id": "week", "shifts": shifts, "closed": ["2027-02-30", "2027-05-01T08:00"]}]);
    problem["time"]["zone"] = "Europe/Berln".into();
    let found = faults(&problem);
    let calendar = ["shifts/2/days", "shifts/2/from", "shifts/2/to", "shifts/1", "closed/0", "closed/1"];
    assert_eq!(pointers(&found)[1..7], calendar.map(|place| format!("/problem/calendars/0/{place}")));
    assert!(found[0].message.ends_with(r#"did you mean "Europe/Berlin"?"#));
    assert!(found[7].message.ends_with(r#"did you mean "week"?"#));
}
