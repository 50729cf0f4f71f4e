//! Slips of the hand, and tables that the first release accepted.

use serde_json::json;

use crate::support::*;

#[test]
fn an_order_that_its_sheet_lacks_is_named_with_the_nearest() {
    let work = format!("{HEADER}\nWO-1041,1,M,1\nWO-1014,2,M,1");
    assert_mentions(
        &read_with(workbook(&[("Work", &work), ("Orders", "Order,Due\nWO-1041,5\nX,1")]), &[]).1,
        "row 3, column A \"order\": order \"WO-1014\" is not in sheet \"Orders\", and is planned without its dates; \
         did you mean \"WO-1041\"?",
    );
}

#[test]
fn a_letter_in_place_of_a_digit_is_named() {
    let warnings = assert_reads(format!("{HEADER}\nA,30,M,3\nA,10,M,1\nA,2O,M,2"), &["A: 10 M 1, 2O M 2, 30 M 3"]);
    assert_mentions(&warnings, "Row 4, column B \"operation\": \"2O\" has a letter in place of a digit");
    assert_reads(format!("{HEADER}\nA,20,M,2\nA,l0,M,1"), &["A: l0 M 1, 20 M 2"]);
    assert_reads(format!("{HEADER}\nA,20,M,1\nA,30,M,3\nA,20I,M,2"), &["A: 20 M 1, 20I M 2, 30 M 3"]);
    let warnings = assert_reads(format!("{HEADER}\nA,30,M,3\nA,10,M,1\nA,?,M,2"), &["A: 30 M 3, 10 M 1, ? M 2"]);
    assert_mentions(&warnings, "Row 4, column B \"operation\": \"?\" is no number");
}

#[test]
fn a_stray_quote_swallows_no_rows() {
    for last in ["pipe 3\"", "3\" pipe", "\"Small", "\"a, b\""] {
        let file = format!("{HEADER},Note\nA,1,M,1,\"Big one\nA,2,M,2,x\nA,3,M,3,{last}\n");
        assert_mentions(
            &assert_reads(file, &["A: 1 M 1, 2 M 2, 3 M 3"]),
            "mark in line 2 of the table would make one cell of the rows up to line 4",
        );
    }
    assert_reads(format!("{HEADER},Note\nA,1,M,1,x\nA,2,M,2,\"\nA,3,M,3,\"Big"), &["A: 1 M 1, 2 M 2, 3 M 3"]);
    let real = format!("{HEADER},Note\nA,1,M,1,\"Cut, wash\nthen dry, 2, 3\"\nA,2,M,2,x\n");
    assert_eq!(each(&read(real), "meta")[0]["Note"], "Cut, wash\nthen dry, 2, 3");
}

#[test]
fn many_bad_rows_are_counted() {
    let rows: String = (0..300).map(|step| format!("\nA,{step},M,soon")).collect();
    assert_refused(format!("{HEADER}{rows}"), ": 300 faults\n");
    let Err(takt::Error::Invalid(faults)) = takt::read(format!("{HEADER}{rows}")) else { panic!("it was read") };
    assert_eq!((faults.len(), faults[99].total), (100, Some(300)));
}

#[test]
fn a_fault_has_its_place_and_its_choices_as_fields() {
    let file = workbook(&[("Week", &format!("{HEADER} (h),Due\nA,1,M,1,03/04/2027"))]);
    let Err(takt::Error::Invalid(faults)) = takt::read(file) else { panic!("it was read") };
    let fault = serde_json::to_value(&faults[0]).unwrap();
    assert_eq!([&fault["sheet"], &fault["row"], &fault["column"]], [&json!("Week"), &json!(2), &json!("E")]);
    assert_eq!(fault["choices"][1], json!({"option": "date_order", "value": "mdy", "mention": "(--date-order mdy)"}));
}

#[test]
fn a_conflict_names_its_cells() {
    let work = format!("{HEADER} (h)\nA,1,M,30");
    let file = workbook(&[("Work", &work), ("Orders", "Order,Deadline\nA,2027-01-18")]);
    let limit = run("solve", file, &["--start", "2027-01-18", "--format", "json"]).json()["conflict"][0].take();
    assert_eq!([&limit["sheet"], &limit["row"], &limit["column"]], [&json!("Orders"), &json!(2), &json!("B")]);
    assert_eq!(limit["pointer"], "/problem/orders/0/deadline");
}

#[test]
fn what_the_first_release_accepted_gets_a_warning_in_place_of_a_refusal() {
    let file = format!("{HEADER},Predecessors,Status\nA,1,M,1,,Done\nA,2,M,2,ask Bob,\nA,3,M,3,,");
    let warnings = assert_reads(file, &["A: 2 M 2, 3 M 3"]);
    assert_mentions(&warnings, "Row 3, column E \"Predecessors\": \"ask Bob\" is no step");
    assert_mentions(&warnings, "may not be what the table means");
    assert_reads(format!("{HEADER},Status\nA,1,M,1,Done"), &["A: 1 M 1"]);
    assert_reads(format!("{HEADER},Predecessors\nA,1,M,1,2\nA,2,M,2,1"), &["A: 1 M 1, 2 M 2"]);
    assert_reads("Job,Op,Machine,Setup (lots),Time\n-,1,M,x,2", &["-: 1 M 2"]);
    let work = format!("{HEADER},family\nA,1,M,1,-");
    assert_reads(
        workbook(&[("Work", &work), ("Resources", "Resource,Default setup\nM,1"), ("Settings", "Shifts,2")]),
        &["A: 1 M 1"],
    );
}

#[test]
fn one_limit_that_cannot_be_met_is_said_plainly_and_as_typed() {
    let verdict = run("solve", format!("{HEADER} (h),Deadline\nA,1,M,30,2027-01-18"), &["--start", "2027-01-18"]);
    let expected = "infeasible: this limit cannot be met\n  Row 2, column E \"Deadline\": Order \"A\": it must end by Mon 2027-01-18";
    assert_mentions(verdict.text(), expected);
}

#[test]
fn faults_of_the_request_are_counted_too() {
    let rows: String = (0..300).map(|step| format!("\nA,{step},M,-1")).collect();
    assert_refused(format!("{HEADER}{rows}"), ": 300 faults\n");
}

#[test]
fn a_lateness_goal_without_due_dates_is_warned_of() {
    let warnings = |rows| read_with(format!("{HEADER},due\n{rows}"), &["--objective", "tardy_orders"]).1;
    assert_mentions(&warnings("A,1,M,1,"), "no order has a due date");
    assert_eq!(warnings("A,1,M,1,5"), "");
}
