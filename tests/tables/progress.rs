//! A dispatch list with actual starts and ends, as the changes of a replan.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use serde_json::{Value, json};

use crate::support::*;

const REQUEST: &str = r#"{"problem": {
    "time": {"start": "2027-03-22T06:00:00", "zone": "Europe/Berlin", "unit": "minute"},
    "resources": [{"id": "Saw", "setup_demands": {"Setter": 1}}, {"id": "Mill 1"}, {"id": "Mill 2"}, {"id": "Setter"}, {"id": "Day"}, {"id": "Temp"}],
    "groups": [{"id": "Crew", "members": ["Day", "Temp"]}],
    "orders": [{"id": "A", "quantity": 10, "operations": [
        {"id": "0010", "duration": 60, "demands": {"Saw": 1, "Crew": 1}, "setup": {"Saw": 15}, "planned": {"start": 15, "assigned": {"Crew": "Day"}}},
        {"id": "0020", "modes": [{"id": "new", "duration": 100, "demands": {"Mill 1": 1}}, {"id": "old", "duration": 200, "demands": {"Mill 2": 1}}]}]}],
    "objective": {"makespan": 1, "moved_operations": 1}}}"#;

const COLUMNS: &str = "Resource,Order,Operation,Actual start,Actual end,Remaining (h),Pieces done,Assigned";

fn plan() -> Vec<u8> {
    run("solve", REQUEST, &["--format", "xlsx", "--time-limit", "600"]).output
}

fn replan(list: impl AsRef<[u8]>) -> Answer {
    let files = [("request", REQUEST.as_bytes()), ("plan", &plan()), ("list", list.as_ref())];
    run_on(&files, &["replan", "request", "plan", "list", "--now", "2027-03-22T08:00"])
}

/// Of both operations.
fn facts(list: impl AsRef<[u8]>) -> Vec<Value> {
    let request = replan(list).json();
    let rows =
        run("solve", request.to_string(), &["--format", "json", "--time-limit", "600"]).json()["operations"].take();
    rows.as_array()
        .unwrap()
        .iter()
        .map(|row| json!([row["start"], row["end"], row["mode"], row["assigned"]["Crew"]]))
        .collect()
}

#[test]
fn the_workbooks_own_list_is_filled_in() {
    let dispatch = Xlsx::new(Cursor::new(plan())).unwrap().worksheet_range("Dispatch").unwrap();
    let mut book = rust_xlsxwriter::Workbook::new();
    let (sheet, dated) = (
        book.add_worksheet().set_name("Dispatch").unwrap(),
        rust_xlsxwriter::Format::new().set_num_format("yyyy-mm-dd hh:mm"),
    );
    let actual = dispatch.rows().next().unwrap().iter().position(|header| *header == "Actual start").unwrap() as u16;
    for (number, row) in (0..).zip(dispatch.rows()) {
        for (column, cell) in (0..).zip(row).filter(|(_, cell)| matches!(cell, Data::String(_))) {
            sheet.write(number, column, cell.to_string()).unwrap();
        }
        let times: &[&str] = match row[0].to_string().as_str() {
            "Saw" | "Day" => &["06:20", "07:30"],
            "Setter" => &["06:00", "06:20"],
            "Mill 1" => &["07:40"],
            _ => &[],
        };
        for (column, time) in (actual..).zip(times) {
            let time = rust_xlsxwriter::ExcelDateTime::parse_from_str(&format!("2027-03-22T{time}")).unwrap();
            sheet.write_datetime_with_format(number, column, time, &dated).unwrap();
        }
    }
    let list = book.save_to_buffer().unwrap();
    assert_eq!(facts(&list), [json!([20, 90, null, "Day"]), json!([100, 200, "new", null])]);
    assert_mentions(&replan(&list).messages, "a changeover is not reported");
}

#[test]
fn a_list_says_what_is_left_and_where_it_ran() {
    let list = |left: &str| {
        format!("{COLUMNS}\nTemp,A,10,22.03.2027 06:15,22.03.2027 07:00,,,\nMill 2,A,20,22.03.2027 07:00,,{left},")
    };
    assert_eq!(facts(list("0.5,")), [json!([15, 60, null, "Temp"]), json!([60, 150, "old", null])]);
    assert_eq!(facts(list(",9"))[1], json!([60, 140, "old", null]));
}

#[test]
fn a_list_that_contradicts_itself_is_refused_with_its_rows() {
    for (rows, expected) in [
        ("Saw,A,10,15,75,,,\nDay,A,10,15,80,,,", r#"Row 3, column E "Actual end": "80" disagrees with "75" in row 2"#),
        ("Temp,A,10,15,75,,,Crew: Day", r#""Temp" disagrees with "Crew: Day""#),
        ("Saw,A,10,,,,,\nMill 1,B,20,75,90,,,", "Row 3: "),
        ("Saw,A,10,soon,,,,", r#""soon" is not a date"#),
    ] {
        let answer = replan(format!("{COLUMNS}\n{rows}"));
        assert_eq!(answer.status, Some(2), "{rows}");
        assert_mentions(&answer.messages, expected);
    }
    assert_mentions(&replan("order,operation,start\nA,10,3").messages, "a dispatch list with the columns");
}
