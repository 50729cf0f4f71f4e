//! takt's own exports, read back as a schedule and as a hint.

use crate::support::*;

/// The night on which 02:00 to 03:00 comes twice.
pub const REQUEST: &str = r#"{"problem": {
    "time": {"start": "2027-10-31T01:00:00", "zone": "Europe/Berlin", "unit": "minute"},
    "resources": [{"id": "Säge"}, {"id": "M2"}, {"id": "crew", "capacity": 2}],
    "orders": [
        {"id": "=A", "due": "2027-10-31", "meta": {"Customer": "Acme"}, "operations": [
            {"id": "0010", "duration": 135, "demands": {"Säge": 1, "crew": 2}},
            {"id": "0020", "modes": [
                {"id": "01", "duration": 30, "demands": {"Säge": 1}}, {"id": "02", "duration": 40, "demands": {"M2": 1}}]}]},
        {"id": "007", "operations": [{"id": "-", "duration": 0, "demands": {"M2": 1}}]}
    ]}}"#;

pub fn export(format: &str) -> Vec<u8> {
    run("solve", REQUEST, &["--format", format, "--time-limit", "600"]).output
}

pub fn check(schedule: impl AsRef<[u8]>) -> String {
    let answer = run_on(&[("request", REQUEST.as_bytes()), ("plan", schedule.as_ref())], &["check", "request", "plan"]);
    format!("{}{}", answer.messages, answer.text())
}

#[test]
fn the_exports_are_valid_schedules() {
    assert_eq!(check(export("csv")), "valid: objective 165\n");
    assert_eq!(check(export("xlsx")), "valid: objective 165\n");
}

/// As a spreadsheet saves it: without leading zeros, with local dates, and with stale ticks beside an edited date.
const EDITED: &str = "order;operation;resource;start;end;start_at;end_at;mode\n\
    =A;10;Säge + crew (2);0;135;31.10.2027 06:00;31.10.2027 08:15;\n\
    =A;20;M2;135;165;31.10.2027 09:00;;\n7;-;M2;0;0;;;";

#[test]
fn dates_win_over_ticks_and_a_machine_names_its_mode() {
    assert_eq!(check(EDITED), "valid: objective 580\n");
    assert_mentions(&check(EDITED.replace("09:00", "08:00")), "invalid");
    assert_mentions(
        &check(EDITED.replace("09:00;;", "09:00;;1")),
        "Row 3, column C \"resource\": \"M2\" is not what this",
    );
    assert_mentions(
        &check(EDITED.replace("31.10.2027 09:00", "later")),
        "Row 3, column F \"start_at\": \"later\" is not a date",
    );
}

#[test]
fn an_edit_in_the_dispatch_list_alone_is_pointed_out() {
    let list = |start| format!("Order,Operation,Start,Mode\n=A,0010,0\n=A,0020,{start},01\n007,-,0");
    let verdict = check(workbook(&[("Schedule", &list(135)), ("Dispatch", &list(200))]));
    assert_mentions(&verdict, "Sheet \"Dispatch\", row 3, column C \"Start\": this start differs");
    assert_mentions(&verdict, "valid: objective 165");
}

#[test]
fn an_export_is_a_hint() {
    // Every schedule is as good as any other, so only the hint can put the work this late.
    let request = r#"{"problem": {"objective": {"total_tardiness": 1},
        "orders": [{"id": "A", "due": 99, "operations": [{"id": "1", "duration": 2}]}]}}"#;
    let rows = "order,operation,resource,start,end\nA,1,,40,42";
    let json = br#"{"operations": [{"order": "A", "operation": "1", "start": 40}]}"#;
    for hint in [rows.as_bytes(), &workbook(&[("Schedule", rows)]), json] {
        let files = [("request", request.as_bytes()), ("hint", hint)];
        let plan = run_on(&files, &["solve", "request", "--hint", "hint", "--format", "json"]).json();
        assert_eq!(plan["operations"][0]["start"], 40);
    }
}

#[test]
fn a_table_is_checked_from_its_schedules_start() {
    let table = format!("{HEADER} (h),due\nA,1,M,2,2020-01-09");
    let plan =
        run("solve", &table, &["--start", "2020-01-06T06:00", "--zone", "Asia/Tokyo", "--format", "json"]).output;
    assert_eq!(run_on(&[("t", table.as_bytes()), ("p", &plan)], &["check", "t", "p"]).text(), "valid: objective 2\n");
}

#[test]
fn a_schedule_in_place_of_a_request_is_called_one() {
    for format in ["json", "csv", "xlsx"] {
        assert_refused(export(format), "This is a schedule, not a request.");
    }
    let rows = "order,operation,resource,start,end\nA,1,M,3,5";
    assert_eq!(outline(&read_with(rows, &["--columns", "start=D"]).0), ["A: 1 M 2"]);
}

#[test]
fn a_total_below_the_rows_is_no_order() {
    let told = check(format!("{EDITED}\nTotal;30;;135;300;;;"));
    assert_mentions(&told, "\"Total\" is not an order, and is left out.\nvalid");
    assert_mentions(&check(""), "the input is empty");
}
