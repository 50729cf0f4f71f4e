//! What could be read in two ways is asked about, and each answer is obeyed.

use serde_json::json;

use crate::support::*;

#[test]
fn a_date_with_two_readings() {
    let file = format!("{HEADER} (h),Due\nA,1,M,1,03/04/2027\n");
    assert_refused(
        &file,
        "Row 2, column E \"Due\": \"03/04/2027\" could be 3 April 2027 (--date-order dmy) or 4 March",
    );
    assert_eq!(read_with(&file, &["--date-order", "dmy"]).0["orders"][0]["due"], "2027-04-03");
    assert_eq!(read_with(&file, &["--date-order", "mdy"]).0["orders"][0]["due"], "2027-03-04");
    assert_eq!(read(format!("{file}B,1,M,1,22/03/2027"))["orders"][0]["due"], "2027-04-03");
    let mixed = read(format!("{file}B,1,M,1,03/22/2027\nC,1,M,1,03.04.2027"));
    assert_eq!([&mixed["orders"][0]["due"], &mixed["orders"][2]["due"]], ["2027-03-04", "2027-04-03"]);
    assert_refused(format!("{file}B,1,M,1,22/03/2027\nC,1,M,1,03/22/2027"), "could be 3 April");
}

#[test]
fn a_number_with_two_readings() {
    let file = format!("{HEADER} (min)\nA,1,M,\"1,500\"\n");
    assert_refused(&file, "Row 2, column D \"duration (min)\": \"1,500\" could be 1500 (--decimal point) or 1.5");
    assert_eq!(each(&read_with(&file, &["--decimal", "point"]).0, "duration"), json!([1500]));
    assert_eq!(each(&read_with(&file, &["--decimal", "comma"]).0, "duration"), json!([90]));
    assert_eq!(each(&read(format!("{HEADER} (h)\nA,1,M,1.250")), "duration"), json!([75]));
    assert_refused(format!("{HEADER} (h)\nA,1,M,1.250").replace(',', ";"), "could be 1.25 (--decimal point) or 1250");
}

#[test]
fn two_capacities() {
    let file = format!("{HEADER},capacity\nA,1,Big saw,1,2\nB,1,Big saw,1,3\n");
    assert_refused(
        &file,
        "Row 3, column E \"capacity\": the capacity of \"Big saw\" is 3 here (--capacity \"Big saw=3\") and 2 in row 2",
    );
    assert_eq!(read_with(&file, &["--capacity", "Big saw=3"]).0["resources"][0]["capacity"], 3);
}

#[test]
fn two_columns_for_one_thing() {
    let file = "Job,Step,Work center,Machine,Std hrs\nA,1,Turning,L2,3\n";
    assert_refused(file, "\"Work center\" in column C (--columns resource=C) or \"Machine\" in column D");
    let (problem, _) = read_with(file, &["--columns", "resource=D,duration=Std hrs"]);
    assert_eq!((each(&problem, "demands"), &problem["time"]), (json!([{"L2": 1}]), &json!({"unit": "hour"})));
}

#[test]
fn two_sheets_of_operations() {
    let file = workbook(&[("Week 1", &format!("{HEADER}\nA,1,M,1")), ("Week 2", &format!("{HEADER}\nB,1,M,1"))]);
    assert_refused(&file, "\"Week 1\" (--sheet \"Week 1\") or \"Week 2\"");
    assert_eq!(read_with(&file, &["--sheet", "week 2"]).0["orders"][0]["id"], "B");
}

#[test]
fn rows_of_one_thing_that_disagree() {
    assert_refused(
        format!("{HEADER}\nA,1,M1,4\nA,1,M2,6"),
        "Row 3, column D \"duration\": \"6\" disagrees with \"4\" in row 2",
    );
    assert_refused(
        format!("{HEADER},due\nA,1,M,4,9\nA,2,M,6,12"),
        "Row 3, column E \"due\": \"12\" disagrees with \"9\"",
    );
}

#[test]
fn every_faulty_cell_is_listed() {
    let answer = run("convert", format!("{HEADER},weight\nA,1,M,soon,1\nB,1,#N/A,1,0.5\nC,1,M,,"), &[]);
    for place in ["Row 2, column D", "Row 3, column C", "Row 3, column E", "Row 4, column D"] {
        assert_mentions(&answer.messages, place);
    }
}

#[test]
fn faults_of_the_request_point_at_their_cell() {
    assert_refused(format!("{HEADER},amount\nB,1,M,1\nA,20,M,1,5\nA,10,M,1"), "Row 3, column E \"amount\": ");
    assert_refused(format!("{HEADER}\nA,1,M,1\nA,2,M,-1"), "Row 3, column D \"duration\": ");
    let operations = ("Operations", &*format!("{HEADER}\nA,1,M,1\nB,1,M,1"));
    let with = |name, lines| workbook(&[operations, (name, lines)]);
    assert_refused(with("Precedences", "From,To\nA,B\nA,C"), "Sheet \"Precedences\", row 3, column B \"To\": ");
    assert_refused(with("Resources", "Resource,Calendar\nM,nights"), "Sheet \"Resources\", row 2, column B");
    assert_refused(with("Setups", "Resource,From,To,Duration\nM,a,b,1"), "Sheet \"Operations\", row 2: ");
}
