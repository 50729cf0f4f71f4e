//! Units, fractions and dates.

use serde_json::{Value, json};

use crate::support::*;

fn unit_and_durations(unit: &str, durations: &[&str], flags: &[&str]) -> Value {
    let rows: Vec<_> = durations.iter().enumerate().map(|(step, duration)| format!("A,{step},M,{duration}")).collect();
    let (problem, _) = read_with(format!("{HEADER}{unit}\n{}", rows.join("\n")), flags);
    json!([problem["time"]["unit"], each(&problem, "duration")])
}

#[test]
fn the_tick_is_the_longest_that_loses_nothing() {
    assert_eq!(unit_and_durations("", &["2", "3.0"], &[]), json!([null, [2, 3]]));
    assert_eq!(unit_and_durations(" (h)", &["2", "3"], &[]), json!(["hour", [2, 3]]));
    assert_eq!(unit_and_durations(" (h)", &["1.5", "0.166667"], &[]), json!(["minute", [90, 10]]));
    assert_eq!(unit_and_durations(" (h)", &["0.33", "1"], &[]), json!(["second", [1188, 3600]]));
    assert_eq!(unit_and_durations(" (days)", &["0.5"], &[]), json!(["hour", [12]]));
    assert_eq!(unit_and_durations(" (s)", &["0.001", "1.2"], &[]), json!(["second", [1, 2]]));
    assert_eq!(unit_and_durations("", &["1:30", "26:00"], &[]), json!(["minute", [90, 1560]]));
    assert_eq!(unit_and_durations("", &["1.5"], &["--unit", "hour"]), json!(["minute", [90]]));
    assert_eq!(unit_and_durations(" (min)", &["2"], &["--unit", "hour"]), json!(["minute", [2]]));
}

#[test]
fn a_unit_is_asked_for_where_it_matters() {
    assert_refused(
        format!("{HEADER}\nA,1,M,1.5"),
        "\"1.5\" is a fraction, so it needs a unit: minutes (--unit minute)",
    );
    assert_refused(format!("{HEADER}\nA,1,M,1:30\nA,2,M,2"), "Row 3, column D \"duration\": this number has no unit");
    assert_refused(format!("{HEADER},due\nA,1,M,2,2027-03-22"), "has no unit, while the table has dates");
    assert_refused(format!("{HEADER} (min/kg)\nA,1,M,2"), "this unit is not known");
}

#[test]
fn each_row_may_name_its_unit() {
    assert_eq!(each(&read(format!("{HEADER},Unit\nA,1,M,2,H\nA,2,M,5,MIN")), "duration"), json!([120, 5]));
}

#[test]
fn times_from_the_start_are_scaled_with_the_durations() {
    let problem = read(format!("{HEADER} (h),release,due (days),max wait\nA,1,M,1.5,2,1\nA,2,M,1,,,0:20"));
    assert_eq!((&problem["orders"][0]["release"], &problem["orders"][0]["due"]), (&json!(120), &json!(1440)));
    assert_eq!(each(&problem, "max_wait"), json!([null, 20]));
}

#[test]
fn the_plan_starts_when_told_or_with_the_first_release() {
    let file = format!("{HEADER} (h),release\nA,1,M,2,24.03.2027 06:30\nB,1,M,2,2027-03-23");
    let (problem, warnings) = read_with(&file, &[]);
    assert_eq!(problem["time"], json!({"start": "2027-03-23T00:00:00", "unit": "minute"}));
    assert_eq!(problem["orders"][0]["release"], "2027-03-24T06:30:00");
    assert_mentions(&warnings, "the plan starts on 2027-03-23");
    let (problem, _) = read_with(&file, &["--start", "2027-03-22 06:00", "--zone", "europe/berlin"]);
    assert_eq!(problem["time"], json!({"start": "2027-03-22T06:00:00", "zone": "Europe/Berlin", "unit": "minute"}));
}

#[test]
fn dates_that_lost_their_format_are_never_taken_for_durations() {
    assert_eq!(read(format!("{HEADER} (h),Due date\nA,1,M,2,46468"))["orders"][0]["due"], "2027-03-22");
    assert_eq!(read(format!("{HEADER} (h),Due\nA,1,M,2,20270322"))["orders"][0]["due"], "2027-03-22");
    assert_refused(format!("{HEADER} (h),Due\nA,1,M,2,46468"), "a spreadsheet's number for 2027-03-22");
    assert_eq!(read(format!("{HEADER} (h),Due (h)\nA,1,M,2,46468"))["orders"][0]["due"], 46468);
}

#[test]
fn due_dates_become_the_goal_on_request() {
    let file = format!("{HEADER},due\nA,1,M,2,5");
    assert_mentions(&read_with(&file, &[]).1, "only reports on due dates");
    let (problem, _) = read_with(&file, &["--objective", "total_tardiness=10,makespan"]);
    assert_eq!(problem["objective"], json!({"total_tardiness": 10, "makespan": 1}));
}
