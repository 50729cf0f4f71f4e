//! Tables that have no row for each operation, and requests of several files.

use serde_json::json;

use crate::support::*;

const ROUTINGS: &str = "Item,Op,Machine,Setup (min),Time per unit (min)\nPeg,20,N,,1\nPeg,10,M,5,2\nBox,10,P,0,3";
const ORDERS: &str = "Order,Item,Qty,Due (min)\nS1,Peg,10,90\nS2,peg,1,\nS2,Box,2,";
const ORDERED: [&str; 3] = ["S1: 10 M 25, 20 N 10", "S2: 10 M 7, 20 N 1", "S2 (2): 10 P 6"];

#[test]
fn each_order_runs_its_products_routing() {
    for names in [["Orders", "Routings"], ["Sheet1", "Sheet2"]] {
        assert_reads(workbook(&[(names[0], ORDERS), (names[1], ROUTINGS)]), &ORDERED);
    }
    let file = workbook(&[("Orders", "Product,Quantity\nPeg,4"), ("Routing", "Product,Step,Machine,Time\nPeg,1,M,3")]);
    assert_reads(file, &["Peg: 1 M 12"]);
    assert_refused(
        workbook(&[("Orders", "Order,Item,Qty\nS1,Pegg,1"), ("Routings", ROUTINGS)]),
        "Sheet \"Orders\", row 2, column B \"Item\": \"Pegg\" has no routing in sheet \"Routings\"; did you mean \"Peg\"?",
    );
}

#[test]
fn several_files_are_one_request_whatever_their_names_and_sequence() {
    let shifts = "Days;From;To\nMon-Fri;6:00;14:00";
    let files = [("a.csv", ROUTINGS.as_bytes()), ("b.csv", ORDERS.as_bytes()), ("c.csv", shifts.as_bytes())];
    for arguments in [["convert", "a.csv", "b.csv", "c.csv"], ["convert", "c.csv", "b.csv", "a.csv"]] {
        let problem = run_on(&files, &arguments).json()["problem"].take();
        assert_eq!(outline(&problem), ORDERED);
        assert_eq!(
            (&problem["orders"][0]["due"], &problem["calendars"][0]["shifts"][0]["to"]),
            (&json!(90), &json!("14:00"))
        );
    }
}

#[test]
fn a_fault_in_one_of_several_files_names_it() {
    let files = [("r.csv", ROUTINGS.as_bytes()), ("o.csv", b"Order,Item,Qty\nS1,Peg,many"), ("x.json", b"{}")];
    assert_mentions(&run_on(&files, &["solve", "r.csv", "o.csv"]).messages, "File \"o.csv\", row 2, column C \"Qty\"");
    assert_mentions(&run_on(&files, &["solve", "r.csv", "x.json"]).messages, "\"x.json\" is none");
}

#[test]
fn orders_times_routings_are_counted_before_they_are_copied() {
    let routing: String = (0..2000).map(|step| format!("\nP,{step},M,1")).collect();
    let orders: String = (0..501).map(|order| format!("\n{order},P")).collect();
    let file =
        workbook(&[("Orders", &format!("Order,Product{orders}")), ("R", &format!("Product,Op,Machine,Time{routing}"))]);
    assert!(matches!(takt::read(file), Err(takt::Error::TooLarge(_))));
}

#[test]
fn a_matrix_of_jobs_by_machines_is_a_routing_to_a_row() {
    let expected = ["A: 1 Cut 4, 2 Sew 5", "B: 1 Sew 6"];
    for file in [
        "Job,Cut,Sew\nA,4,5\nB,,6",
        "Week 12\n\n;Cut;Sew;Total\nA;4;5;9\nB;-;6;6\nTotal;4;11;15",
        "Order,Customer,Cut (min),Sew (min),Priority,Due\nA,X,4,5,1,20\nB,Y,,6,2,20",
        "Machine,A,B\nCut,4,\nSew,5,6",
    ] {
        assert_reads(file, &expected);
    }
    assert_mentions(&assert_reads("Task,Cut,Finish\nA,4,5", &["A: 1 Cut 4, 2 Finish 5"]), "read as a matrix of times");
    let orders = ("Orders", "Order,Colour,Note\nA,red,x\nB,blue,y");
    assert_reads(workbook(&[orders, ("Work", "Job,Cut,Sew\nA,4,5\nB,,6")]), &expected);
    assert_refused("Job,Lot,Std hrs\nA,4,5\nA,4,6", "not a format that takt reads");
    assert_reads("Job\tCut\tSew\n1\t4\t5", &["1: 1 Cut 4, 2 Sew 5"]);
    assert_refused("Job,Cut,Sew\nA,4,5\nB,1,x", "Row 3, column C \"Sew\": \"x\" is not a duration");
}

#[test]
fn two_matrices_give_times_and_machines() {
    let expected = ["A: 1 2 4, 2 1 5", "B: 1 1 6, 2 2 7"];
    let (times, machines) = ("Job,O1,O2\nB,6,7\nA,4,5", "Job,O1,O2\nA,2,1\nB,1,2");
    assert_reads(workbook(&[("Machines Sequence", machines), ("Processing Time", times)]), &expected);
    assert_reads(format!("Machines\n{machines}\n\nDurations\nJob,O1,O2\nA,4,5\nB,6,7"), &expected);
    let by_machine = [("Times (min)", "Job,P,Q\nA,5,4"), ("Route", "Job,1st,2nd\nA,Q,P")];
    assert_reads(workbook(&by_machine), &["A: 1 Q 4, 2 P 5"]);
    assert_refused(
        workbook(&[("Machines", machines), ("Times", "Job,O1,O2\nA,4,5\nB,6,")]),
        "Sheet \"Times\", row 3, column C \"O2\": this cell is empty",
    );
}

#[test]
fn steps_may_stand_across_a_row() {
    let expected = ["A: 1 P 4, 2 Q 5", "B: 1 Q 6"];
    for header in [
        "Job,Machine 1,Time 1,Machine 2,Time 2",
        "Job,Machine,Duration,Machine,Duration",
        "Job,Machine,Time,Machine 2,Time 2",
        "Job,Op1 machine,Op1 time,Op2 machine,Op2 time",
        "Job,Step 1,Duration 1,Step 2,Duration 2",
    ] {
        assert_reads(format!("{header}\nA,P,4,Q,5\nB,Q,6,,"), &expected);
    }
    assert_reads("Job;Step 1;Step 2\nA;P: 4;Q (5)\nB;(Q, 6);", &expected);
    let named = "Job,Qty,Op 1,Machine 1,Min/pc 1,Op 2,Machine 2,Min/pc 2\nA,3,Cut,P,1,Cut,Q,2";
    assert_reads(named, &["A: Cut P 3, Cut (2) Q 6"]);
}
