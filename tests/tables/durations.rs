//! Durations that are made of several columns.

use crate::support::*;

const STEP: &str = "Order,Operation,Machine";

#[test]
fn a_duration_is_setup_plus_quantity_times_time_per_piece() {
    for piece in ["Time per piece (min)", "Run (min/pc)", "Cycle time (min)", "Minutes each", "Duration (min/piece)"] {
        assert_reads(format!("{STEP},Qty,Setup (h),{piece}\nA,1,M,30,0.5,0.1\nA,2,M,,,2"), &["A: 1 M 33, 2 M 60"]);
    }
    assert_reads(format!("{STEP},Qty,Minutes per 100 pcs\nA,1,M,250 pcs,10"), &["A: 1 M 25"]);
    assert_reads(format!("{STEP},Qty,Pieces per hour\nA,1,M,100,40"), &["A: 1 M 150"]);
    assert_reads(format!("{STEP},Qty,Base quantity,Run time (min)\nA,1,M,50,10,3"), &["A: 1 M 15"]);
    let work = format!("{STEP},Time per piece (min)\nA,1,M,2");
    assert_reads(workbook(&[("Work", &work), ("Orders", "Order,Quantity\nA,7")]), &["A: 1 M 14"]);
}

#[test]
fn a_run_time_gets_its_setup_and_is_not_multiplied() {
    let rows = "A,1,M,9,15,40,5\nA,1,Crew,9,,40,\nA,2,M,9,-,10,";
    assert_reads(
        format!("{STEP},Qty,Setup time (min),Run time (min),Teardown (min)\n{rows}"),
        &["A: 1 Crew+M 60, 2 M 10"],
    );
}

#[test]
fn a_setup_without_a_run_time_is_pointed_out() {
    let warnings = assert_reads(format!("{STEP},Setup (min),Run time (min)\nA,1,M,15,"), &["A: 1 M 15"]);
    assert_mentions(&warnings, "column E \"Run time (min)\": this cell is empty");
}

#[test]
fn a_setup_is_only_carried_beside_a_duration_or_a_setups_sheet() {
    let file = format!("{STEP},Setup (min),Duration (min)\nA,1,M,15,40");
    assert_mentions(&assert_reads(&file, &["A: 1 M 40"]), "column D \"Setup (min)\": a column named duration holds");
    assert_eq!(each(&read(&file), "meta")[0]["Setup (min)"], "15");
    assert_eq!(outline(&read_with(&file, &["--columns", "setup=D"]).0), ["A: 1 M 55"]);
    let work = format!("{STEP},Setup (min),Run time (min),Family\nA,1,M,15,40,x");
    let file = workbook(&[("Work", &work), ("Setups", "Resource,From,To,Duration\nM,x,x,5")]);
    assert_mentions(&assert_reads(file, &["A: 1 M 40"]), "the Setups sheet gives the setups");
}

#[test]
fn a_time_per_piece_asks_for_its_quantity() {
    let file = format!("{STEP},Cycle time (min)\nA,1,M,2");
    assert_refused(&file, "no column gives the quantity");
    assert_eq!(outline(&read_with(&file, &["--columns", "duration=D"]).0), ["A: 1 M 2"]);
    assert_refused(format!("{STEP},Qty,Cycle time (min)\nA,1,M,,2"), "Row 2, column D \"Qty\": a time per piece needs");
}

#[test]
fn each_time_takes_the_unit_beside_it() {
    let file = format!("{STEP},Qty,Unit,Setup,Unit,Run time,Unit\nA,1,M,3,M,1,H,30,MIN\nA,2,M,3,M,5,MIN,2,STD");
    assert_reads(file, &["A: 1 M 90, 2 M 125"]);
    assert_reads(format!("{STEP},Duration,ZE\nA,1,M,2,h\nA,2,M,5,min"), &["A: 1 M 120, 2 M 5"]);
}

#[test]
fn without_a_duration_it_is_the_time_from_start_to_end() {
    let file = format!("{STEP},Start,Finish\nA,1,M,2027-03-28 01:00,2027-03-28 04:30\nA,2,M,29.03.2027,29.03.2027");
    assert_reads(&file, &["A: 1 M 210, 2 M 1440"]);
    assert_eq!(outline(&read_with(&file, &["--zone", "Europe/Berlin"]).0), ["A: 1 M 150, 2 M 1440"]);
    assert_reads(format!("{STEP},Start time,End time\nA,1,M,22:00,06:15"), &["A: 1 M 495"]);
    let split = "Start date,Start time,End date,End time\nA,1,M,2027-03-01,23:00,2027-03-02,01:00";
    assert_reads(format!("{STEP},{split}"), &["A: 1 M 120"]);
    assert_refused(format!("{STEP},Start,End\nA,1,M,5,3"), "column E \"End\": \"3\" is not a time after the start");
    assert_reads(format!("{STEP},Start,End,Duration\nA,1,M,5,3,9"), &["A: 1 M 9"]);
}

#[test]
fn a_clock_under_minutes_has_seconds_only_where_a_cell_passes_the_day() {
    let warnings = assert_reads(format!("{HEADER} (min)\nA,1,M,02:00\nA,2,M,24:00"), &["A: 1 M 2, 2 M 24"]);
    assert_mentions(&warnings, "read as minutes and seconds");
    assert_reads(format!("{HEADER} (min)\nA,1,M,02:00\nA,2,M,23:00"), &["A: 1 M 120, 2 M 1380"]);
    assert_reads(format!("{HEADER} (h)\nA,1,M,30:00"), &["A: 1 M 30"]);
    assert_reads(format!("{HEADER} (mm:ss)\nA,1,M,02:00"), &["A: 1 M 2"]);
}

#[test]
fn a_time_per_lot_is_added_once() {
    let rows =
        "order,operation,resource,quantity,time per lot (min),time per piece (min)\nA,1,M,20,10,0.5\nA,2,M,20,10,";
    assert_mentions(
        &assert_reads(rows, &["A: 1 M 20, 2 M 10"]),
        "Row 3, column F \"time per piece (min)\": there is no time per piece",
    );
}
