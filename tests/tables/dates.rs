//! Dates as ERP systems write them, and shifts without a second sheet.

use rust_xlsxwriter::{Format, Workbook};
use serde_json::{Value, json};

use crate::support::*;

fn dues(cells: &[&str]) -> (Value, String) {
    let rows: String = cells.iter().enumerate().map(|(order, cell)| format!("\n{order},1,M,1,{cell}")).collect();
    let (problem, warnings) = read_with(format!("{HEADER} (h),Due date{rows}"), &[]);
    (problem["orders"].as_array().unwrap().iter().map(|order| order["due"].clone()).collect(), warnings)
}

#[test]
fn a_column_of_midnights_is_a_column_of_dates() {
    let (read, warnings) = dues(&["2027-01-15 00:00:00", "18.01.2027 00:00", "9999-12-31 23:59:59"]);
    assert_eq!(read, json!(["2027-01-15", "2027-01-18", null]));
    assert_mentions(&warnings, "every time in this column is midnight");
    assert_eq!(
        dues(&["2027-01-15 00:00", "2027-01-15 07:00"]).0,
        json!(["2027-01-15T00:00:00", "2027-01-15T07:00:00"])
    );
    assert_eq!(dues(&["2027-01-15 24:00"]).0, json!(["2027-01-16T00:00:00"]));
}

#[test]
fn placeholders_are_no_date() {
    for placeholder in
        ["1900-01-01", "30.12.1899", "0001-01-01", "1970-01-01 00:00", "31.12.9999", "00.00.0000", "99991231"]
    {
        let (read, warnings) = dues(&["2027-01-15", placeholder]);
        assert_eq!(read, json!(["2027-01-15", null]), "{placeholder}");
        assert_mentions(&warnings, "Row 3, column E \"Due date\"");
    }
    let mut file = Workbook::new();
    let sheet = fill(file.add_worksheet(), &format!("{HEADER} (h),Due\nA,1,M,1"));
    sheet.write_number_with_format(1, 4, 1, &Format::new().set_num_format_index(14)).unwrap();
    assert_eq!(read(file.save_to_buffer().unwrap())["orders"][0]["due"], json!(null));
}

#[test]
fn shifts_and_holidays_need_no_sheet() {
    let work = format!("{HEADER} (h)\nA,1,M,1");
    let (shifts, holidays) = ("Mon-Thu 06:00-12:00; 12:30-16:00; Fri 6-12", "2027-05-06;2027-12-24..2027-12-31");
    let settings = format!("Shifts,{shifts}\nHolidays,{holidays}");
    let by_flags = read_with(&work, &["--shifts", shifts, "--holidays", holidays]).0;
    let shift = |days: &[&str], from, to| json!({"days": days, "from": from, "to": to});
    let week = ["mon", "tue", "wed", "thu"];
    let expected = json!([{
        "id": "(default)",
        "shifts": [shift(&week, "06:00", "12:00"), shift(&week, "12:30", "16:00"), shift(&["fri"], "06:00", "12:00")],
        "closed": ["2027-05-06", {"from": "2027-12-24", "to": "2027-12-31"}],
    }]);
    assert_eq!((&by_flags["calendars"], &by_flags["resources"][0]["calendar"]), (&expected, &json!("(default)")));
    assert_eq!(read(workbook(&[("Work", &work), ("Settings", &settings)]))["calendars"], expected);
    assert_mentions(&run("convert", &work, &["--shifts", "early"]).messages, "The option shifts is \"early\"");
}

#[test]
fn a_plan_without_shifts_or_in_the_past_is_warned_of() {
    let work = format!("{HEADER} (h)\nA,1,M,1");
    let warnings = read_with(&work, &["--start", "2020-01-06"]).1;
    assert_mentions(&warnings, "planned round the clock");
    assert_mentions(&warnings, "starts in the past");
    assert_eq!(read_with(&work, &["--start", "2090-01-06", "--shifts", "daily 6-14"]).1, "");
}

#[test]
fn all_work_can_be_let_pause() {
    let work = format!("{HEADER} (h),Pausable\nA,1,M,10,\nA,2,M,1,no");
    let shifts = ("Shifts", "Days,From,To\nMon-Fri,6,14");
    let file = workbook(&[("Work", &work), shifts]);
    assert_refused(&file, "Or let all work pause between shifts (--pausable)");
    assert_eq!(each(&read_with(&file, &["--pausable"]).0, "pausable"), json!([true, false]));
    assert_eq!(
        each(&read(workbook(&[("Work", &work), shifts, ("Settings", "Pausable,yes")])), "pausable"),
        json!([true, false])
    );
}

#[test]
fn holidays_on_many_machines_are_counted_before_they_are_copied() {
    let machines: String = (0..5000).map(|machine| format!("\nA,{machine},M{machine},1")).collect();
    let file = workbook(&[
        ("Work", &format!("{HEADER} (h){machines}")),
        ("Holidays", &format!("Date{}", "\n2027-01-01".repeat(2001))),
    ]);
    assert!(matches!(takt::read(file), Err(takt::Error::TooLarge(message)) if message.ends_with("breaks")));
}

#[test]
fn a_placeholder_in_json_is_kept_with_a_warning() {
    let orders = json!([{"id": "A", "due": "9999-12-31", "operations": [{"id": "1", "duration": 1}]}]);
    let plan = run(
        "solve",
        json!({"problem": {"time": {"start": "2027-01-11", "unit": "minute"}, "orders": orders}}).to_string(),
        &[],
    );
    assert_mentions(&plan.messages, "\"9999-12-31\" looks like a placeholder");
    assert_mentions(plan.text(), "the end of 9999");
}
