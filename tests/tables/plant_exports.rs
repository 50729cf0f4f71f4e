//! A plant's schedule in every export, and read back from them.

use serde_json::Value;

use crate::export::sheet;
use crate::support::*;

/// It uses every field of a schedule.
pub const EVERYTHING: &str = include_str!("../everything.json");

pub fn file(format: &str) -> Vec<u8> {
    run("solve", EVERYTHING, &["--format", format]).output
}

fn text(format: &str) -> String {
    String::from_utf8(file(format)).unwrap()
}

#[track_caller]
fn assert_mentions_all(text: &str, expected: &[&str]) {
    expected.iter().for_each(|expected| assert_mentions(text, expected));
}

pub fn check(schedule: impl AsRef<[u8]>) -> String {
    let answer =
        run_on(&[("request", EVERYTHING.as_bytes()), ("plan", schedule.as_ref())], &["check", "request", "plan"]);
    format!("{}{}", answer.messages, answer.text())
}

#[test]
fn new_columns_of_the_csv_come_after_meta() {
    let csv = text("csv").replace("2027-03-22T", "").replace(":00:00+00:00", "h");
    let expected = [
        "order,operation,resource,start,end,start_at,end_at,mode,family,setup,quantity,setup_start,setup_start_at,\
         takt.quantity,assigned,load,held_until,held_until_at,changeovers,setter,planned_start,planned_start_at,program",
        "A,10,press + day + mould,2,6,02h,06h,fast,hot,2,many,0,00h,2.5,crew: day,,8,08h,press: 00h to 02h,setter,1,01h,7",
        "A,20,oven,8,11,08h,11h,,,,,,,2.5,,oven #1,,,,,,,",
        "B,10,oven,8,11,08h,11h,,,,,,,,,oven #1,,,,,,,",
    ];
    assert_eq!(csv.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn a_quantity_that_is_carried_along_is_listed_once() {
    let output =
        run("solve", "order,operation,resource,Quantity,time per piece (min)\nA,1,M,20,2", &["--format", "csv"]);
    assert_eq!(output.text(), "order,operation,resource,start,end,Quantity\r\nA,1,M,0,40,20\r\n");
}

#[test]
fn the_workbook_has_the_setters_list_and_what_is_not_planned() {
    let file = file("xlsx");
    let dispatch = sheet(&file, "Dispatch");
    assert_mentions_all(
        &dispatch[0],
        &["'Changeover of'|'Setup start'", "'Assigned'|'Load'|'Held until'|'Setter'", "'Actual start'|'Actual end'"],
    );
    assert_mentions_all(&dispatch[1], &["'press'|1|'A'|'10'", "'crew: day'||(2027, 3, 22, 8)|'setter'"]);
    assert_mentions_all(&dispatch[2], &["'setter'|1|'A'|'10'|(2027, 3, 22, 0)|(2027, 3, 22, 2)|", "|'press'|"]);
    assert!(dispatch[3..5].iter().all(|row| row.contains("'oven #1'")), "{dispatch:#?}");
    assert_mentions_all(
        &sheet(&file, "Orders")[1..3].join("\n"),
        &["'D'|||||'Skipped'|'Order \"D\"", "'C'|||||'Left out'"],
    );
    assert_eq!(sheet(&file, "Load")[1], "'press'|0.7|1|0.2|0.2");
    assert_eq!(sheet(&file, "Materials")[1], "'steel'|0.25|4.25");
    let figures = [
        "'Goal'|'the earliest finish (makespan)'",
        "'Late orders'|'1 of 1: A'",
        "'Total lateness'|'1 h'",
        "'Changeover time'|'2 h'",
        "'Left out'|'C'",
    ];
    assert_mentions_all(&sheet(&file, "Summary").join("\n"), &figures);
}

#[test]
fn the_terminal_the_chart_and_the_project_show_the_same() {
    let summary = "goal: the earliest finish (makespan)\nlate orders: 1 of 1: A\ntotal lateness: 1 h\nchangeover time: 2 h\n\
        left out: C\nskipped for faults: D\noptimal: objective 16";
    let changeover = "press from Mon 2027-03-22 00:00 to Mon 2027-03-22 02:00 by setter";
    assert_mentions_all(
        &text("table"),
        &[summary, changeover, "setup start", "held until", "oven #1", "crew: day", "steel       0.25   4.25"],
    );
    let on_bars = "crew: day; quantity 2.5; setup from Mon 22 Mar 2027, 00:00; changeover of press";
    let notes = ["Left out: C", "Skipped for faults: D", "steel: lowest level 0.25, final level 4.25"];
    assert_mentions_all(&text("svg"), &[&notes[..], &[on_bars, "load oven #1", "blocks until", ">Blocked<"]].concat());

    let project = run("solve", EVERYTHING, &["--format", "mspdi"]);
    assert_mentions_all(project.text(), &[changeover, "setup from Mon 2027-03-22 00:00", "load oven #1"]);
    assert_mentions(
        &project.messages,
        "Project is not given the orders that are left out or skipped: \"C\" and 1 more.",
    );
    let again = outline(&read(project.output));
    assert_eq!(again[1..], ["B: 10 oven 180", "Changeovers: press for A 10 setter 120"]);
}

#[test]
fn the_exports_are_valid_schedules_and_hints() {
    let rows = |plan: Value| plan["operations"].clone();
    let original = rows(serde_json::from_slice(&file("json")).unwrap());
    for format in ["json", "csv", "xlsx"] {
        let file = file(format);
        assert_eq!(check(&file), "valid: objective 16\n", "{format}");
        let files = [("request", EVERYTHING.as_bytes()), ("hint", &file)];
        let again = run_on(&files, &["solve", "request", "--hint", "hint", "--work-limit", "1", "--format", "json"]);
        assert_eq!(rows(again.json()), original, "{format}");
    }
}

#[test]
fn edited_members_and_changeovers_are_read() {
    let csv = text("csv");
    assert_eq!(check(csv.replace("crew: day", "")), "valid: objective 16\n");
    assert_mentions(&check(csv.replace("crew: day", "").replace("+ day +", "+ temp +")), "fixed to another member");
    assert_mentions(&check(csv.replace("crew: day", "temp")), "is not what this operation holds");
    assert_mentions(
        &check(csv.replace("press: 2027-03-22T00:00:00+00:00", "press: 2027-03-22 01:00")),
        "is not 2 hours of work",
    );
    assert_mentions(&check(csv.replace("press: 2027", "press 2027")), "is not a list of changeovers");
}

#[test]
fn an_oven_that_is_never_free_is_the_bottleneck_however_empty_its_loads() {
    let request = r#"{"problem": {"resources": [{"id": "saw"}, {"id": "oven", "capacity": 10, "batch": true}], "orders": [
        {"id": "A", "operations": [{"id": "1", "duration": 10, "demands": {"oven": 2}}]},
        {"id": "B", "operations": [{"id": "1", "duration": 6, "demands": {"saw": 1}}]}]}}"#;
    let file = run("solve", request, &["--format", "xlsx", "--time-limit", "600"]).output;
    assert_eq!(sheet(&file, "Load")[1..], ["'oven'|1|10|0.8", "'saw'|0.6|1|"]);
}
