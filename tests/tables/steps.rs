//! Which rows are one step, and in which sequence the steps run.

use serde_json::json;

use crate::support::*;

#[test]
fn ids_with_one_prefix_run_in_natural_order() {
    let warnings = assert_reads(
        format!("{HEADER}\nA,Step 100,M,1\nB,15b,M,2\nA,Step 9,M,3\nB,15,M,4\nB,5,M,5\nB,15a,M,6"),
        &["A: Step 9 M 3, Step 100 M 1", "B: 5 M 5, 15 M 4, 15a M 6, 15b M 2"],
    );
    assert_mentions(&warnings, "run in the order of their numbers");
    assert_reads(format!("{HEADER}\nA,Saw 2,M,1\nA,Mill 1,M,2"), &["A: Saw 2 M 1, Mill 1 M 2"]);
}

#[test]
fn a_sequence_column_orders_named_steps() {
    assert_reads(format!("{HEADER},Position\nA,Paint,M,1,20\nA,Weld,M,2,3"), &["A: Weld M 2, Paint M 1"]);
    assert_reads(format!("{HEADER},Seq\nA,10,M,1,2\nA,20,M,2,1"), &["A: 20 M 2, 10 M 1"]);
    assert_reads(format!("{HEADER},Op No\nA,Paint,M,1,OP20\nA,Weld,M,2,OP10"), &["A: Weld M 2, Paint M 1"]);
}

#[test]
fn order_is_the_sequence_only_where_it_counts_within_each_job() {
    let header = "Job,Order,Task,Machine,Duration";
    assert_reads(format!("{header}\nX,2,b,M,1\nX,1,a,M,2\nY,1,c,M,3"), &["X: a M 2, b M 1", "Y: c M 3"]);
    assert_reads(format!("{header}\nX,1,a,M,1\nX,1,b,M,2\nX,2,a,M,3"), &["1: a M 1, b M 2", "2: a M 3"]);
    assert_reads(format!("{header}\nX,501,a,M,1\nX,502,b,M,2"), &["501: a M 1", "502: b M 2"]);
}

#[test]
fn a_name_that_comes_again_is_another_step() {
    let rows = "A,Dip,T,1\nA,Dip,Crane,1\nA,Dry,O,2\nA,Dip,T,3\nA,Dry,O,4\nA,Dip,T,5";
    let warnings = assert_reads(
        format!("{HEADER}\n{rows}"),
        &["A: Dip Crane+T 1, Dry O 2, Dip (2) T 3, Dry (2) O 4, Dip (3) T 5"],
    );
    assert_mentions(&warnings, "Row 5, column B \"operation\": \"Dip\" comes again");
    assert_reads(format!("{HEADER},mode\nA,Cut,S,1,a\nA,Dry,O,2\nA,Cut,L,3,b"), &["A: Cut S 1|L 3, Dry O 2"]);
    assert_reads(format!("{HEADER}\nA,P1,M,1\nA,P2,M,2\nA,P1,N,1"), &["A: P1 M+N 1, P2 M 2"]);
}

#[test]
fn without_an_operation_column_each_row_is_a_step() {
    assert_reads("Job,Machine,Time\nA,M,1\nB,M,2\nA,M,3", &["A: 1 M 1, 2 M 3", "B: 1 M 2"]);
    assert_reads("Job,Machine,Time,Alternative\nA,M,1\nA,N,2,x\nA,M,3", &["A: 1 M 1|N 2, 2 M 3"]);
}

#[test]
fn several_machines_in_a_cell_are_modes_where_one_stands_alone() {
    let file = format!("{HEADER}\nA,1,M1,1\nB,1,M1 / M2,2\nB,1,Crew,2\nC,1,m3 or M1,3\nD,1,Wash/Dry,4");
    let warnings = assert_reads(&file, &["A: 1 M1 1", "B: 1 Crew+M1 2|Crew+M2 2", "C: 1 m3 3|M1 3", "D: 1 Wash/Dry 4"]);
    assert_mentions(&warnings, "\"Wash/Dry\" is read as one resource");
    assert_eq!(outline(&read_with(&file, &["--capacity", "M1 / M2=1"]).0)[1], "B: 1 Crew+M1 / M2 2");
    let listed = |names| workbook(&[("Work", &format!("{HEADER}\nA,1,P/Q,1")), ("Resources", names)]);
    assert_reads(listed("Resource\nP\nQ"), &["A: 1 P 1|Q 1"]);
    assert_reads(listed("Resource\nP\nP/Q"), &["A: 1 P/Q 1"]);
    assert_reads(format!("{HEADER},Alternative machine\nA,1,M,1,N\nA,2,M,2,"), &["A: 1 M 1|N 1, 2 M 2"]);
}

#[test]
fn each_marked_row_is_a_mode_of_its_own() {
    let file = format!("{HEADER},Alternative\nA,1,M,4,no\nA,1,Crew,4,no\nA,1,N,5,yes\nA,1,P,,yes\nA,2,M,1,no");
    assert_reads(&file, &["A: 1 Crew+M 4|N 5|P 4, 2 M 1"]);
    assert_eq!(read(&file)["orders"][0]["operations"][0]["modes"][0]["id"], "M + Crew");
}

#[test]
fn choices_that_multiply_past_the_limit_are_refused() {
    let file = format!("{HEADER}\nB,1,M,1\nA,1,{0},1\nA,1,{0},1", ["M", "N"].repeat(2000).join("/"));
    assert!(matches!(takt::read(file), Err(takt::Error::TooLarge(_))));
}

#[test]
fn ids_that_differ_in_case_or_spacing_are_one() {
    let file = format!("{HEADER},family\nWO 1,1,Saw 1,1,Oak\nwo1,2,saw1,2,OAK");
    assert_mentions(&assert_reads(&file, &["WO 1: 1 Saw 1 1, 2 Saw 1 2"]), "\"saw1\" is read as \"Saw 1\" of row 2");
    assert_eq!(each(&read(&file), "family"), json!(["Oak", "Oak"]));
    assert_eq!(read_with(&file, &["--capacity", "SAW 1=2"]).0["resources"], json!([{"id": "Saw 1", "capacity": 2}]));
}

#[test]
fn alike_ids_are_two_where_both_are_listed_or_share_a_step() {
    let rows = format!("{HEADER}\nA,1,M,1\na,2,m,2");
    assert_eq!(outline(&read_with(&rows, &["--capacity", "M=1,m=1"]).0), ["A: 1 M 1, 2 m 2"]);
    let file = workbook(&[("Work", &rows), ("Orders", "Order\nA\na"), ("Machines", "Machine\nM\nm")]);
    assert_reads(file, &["A: 1 M 1", "a: 2 m 2"]);
    assert_reads(format!("{HEADER}\nA,1,M,1\na,1,M,2"), &["A: 1 M 1", "a: 1 M 2"]);
}

#[test]
fn a_dash_is_nothing_and_a_ditto_mark_the_cell_above() {
    let expected = ["A: 1 M 5, 2 M 5, 3 7, 4 8"];
    assert_reads(format!("{HEADER},due\nA,1,M,5,-\nditto,2,〃,\"\"\"\",N/A\nA,3,–,7,\nA,4,n/a,8,"), &expected);
    assert_reads(format!("{HEADER}\nA,1,M,5\n\",2,\",5\n\",3,-,7\n\",4,,8"), &expected);
}

#[test]
fn finished_and_cancelled_rows_are_left_out_with_their_links() {
    let rows =
        "A,1,M,1,Done\nA,1,Crew,1,\nA,2,M,2,Not finished,,5\nB,1,M,3,storniert\nC,1,M,4,REL CNF PRT\nC,2,M,5,REL PCNF";
    let work = format!("{HEADER},Status,Fixed start,Min wait\n{rows}\nD,1,M,6,Finished,0");
    let links_sheet = "From order,From operation,To order\nA,1,C\nB,,C\nA,2,C";
    let (problem, warnings) = read_with(workbook(&[("Work", &work), ("Links", links_sheet)]), &[]);
    assert_eq!(outline(&problem), ["A: 2 M 2", "C: 2 M 5", "D: 1 M 6"]);
    assert_eq!((links(&problem), each(&problem, "min_wait")), (vec!["A/2 > C/".to_owned()], json!([null])));
    assert_mentions(&warnings, "4 rows are left out");
    assert_mentions(&warnings, "\"Not finished\" is not known to mean finished");
}

#[test]
fn a_status_may_be_the_orders_or_a_tick() {
    let work = format!("{HEADER},% Complete\nA,1,M,1,100%\nA,2,M,2,40%\nB,1,M,3,0%");
    assert_reads(workbook(&[("Work", &work), ("Orders", "Order,Status\nA,Released\nB,Closed")]), &["A: 2 M 2"]);
    assert_reads(format!("{HEADER},Completed\nA,1,M,1,1\nA,2,M,2,40"), &["A: 1 M 1, 2 M 2"]);
}

#[test]
fn predecessors_replace_the_chain_of_their_own_order() {
    let rows = "A;10;M;1;\nA;20;M;1;\nA;30;M;1;10, 20SS+1,5h\nB;0010;M;1;A/30FS-5\nB;0020;M;1;\nC;1;M;1;A B";
    let problem = read(format!("Order;Operation;Machine;Duration (min);Predecessors\n{rows}"));
    let expected = ["A/10 > A/30", "A/20 > A/30 start_to_start 90", "A/30 > B/0010 -5", "A/ > C/1", "B/ > C/1"];
    assert_eq!(links(&problem), expected);
    assert_eq!([0, 1].map(|order| problem["orders"][order]["chained"].clone()), [json!(false), json!(null)]);
}

#[test]
fn predecessors_may_name_an_id_column_or_finished_work() {
    let rows = "1,A,Cut,M,1,,Done\n2,A,Bend,M,1,1,\n3,A,Drill,M,1,1,\n4,B,Fit,M,1,\"2,3.0\",";
    let problem = read(format!("ID,{HEADER},Depends on,Status\n{rows}"));
    assert_eq!(links(&problem), ["A/Bend > B/Fit", "A/Drill > B/Fit"]);
    assert_eq!(problem["orders"][0]["chained"], false);
}

#[test]
fn a_task_list_is_ordered_by_its_predecessors_alone() {
    let header = "ID,Task Name,Duration,Predecessors,Resource Names,Outline Level";
    let rows = "1,Build,5 hrs,,,1\n2,Frame,2 hrs,,\"Fitter,Crane[50%]\",2\n3,Wire,3 hrs?,,,2\n4,Test,30 mins,1FS+1 hr,Fitter,1";
    let problem = read(format!("{header}\n{rows}"));
    assert_eq!(outline(&problem), ["2: Frame Crane+Fitter 120", "3: Wire 180", "4: Test Fitter 30"]);
    assert_eq!(links(&problem), ["2/ > 4/Test 60", "3/ > 4/Test 60"]);
    assert_eq!(links(&read("Name,Duration,Predecessors\nDig,3,-\nPour,2,Dig")), ["1/Dig > 2/Pour"]);
    assert_refused("ID,Task,Duration,Predecessors\n1,Dig,3,7", "Row 2, column D \"Predecessors\": \"7\" is no step");
}
