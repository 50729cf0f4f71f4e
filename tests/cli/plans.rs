//! `takt replan`, `takt explain` and `takt promise`.

use serde_json::json;

use crate::takt;

const TABLE: &str = "order,operation,duration (h),resource\nA,10,4,saw\nA,20,3,mill\nB,10,5,saw\n";

/// The paths of a table, and of its schedule in a format.
fn planned(folder: &tempfile::TempDir, format: &str) -> [String; 2] {
    let [table, schedule] = ["orders.csv".into(), format!("plan.{format}")].map(|name| folder.path().join(name));
    std::fs::write(&table, TABLE).unwrap();
    let [table, schedule] = [table, schedule].map(|path| path.to_str().unwrap().to_owned());
    assert_eq!(takt(&["solve", &table, "--start", "2027-03-08T06:00", "--output", &schedule], "").status, 0);
    [table, schedule]
}

#[test]
fn a_table_is_replanned_from_any_form_of_its_schedule() {
    let folder = tempfile::tempdir().unwrap();
    let changes = json!({"breaks": [{"resource": "saw", "from": "2027-03-08T11:00", "to": "2027-03-08T13:00"}]});
    for (format, flags) in
        [("json", &[][..]), ("csv", &["--start", "2027-03-08T06:00"]), ("xlsx", &["--start", "2027-03-08T06:00"])]
    {
        let [table, schedule] = planned(&folder, format);
        let next = takt(
            &[&["replan", &table, &schedule, "-", "--now", "2027-03-08T12:00"], flags].concat(),
            &changes.to_string(),
        );
        assert_eq!(next.status, 0, "{}", next.err);
        let solved = takt(&["solve", "-", "--format", "json"], &next.out).json();
        assert_eq!(solved["operations"][2]["end_at"], "2027-03-08T17:00:00+00:00", "{format}");
    }
}

#[test]
fn an_explanation_and_a_promise_are_written_for_reading() {
    let folder = tempfile::tempdir().unwrap();
    let [table, schedule] = planned(&folder, "json");
    let explained = takt(&["explain", &table, &schedule, "--order", "B"], "").out;
    assert!(explained.starts_with(r#"Order "B" ends at Mon 2027-03-08 15:00."#), "{explained}");
    assert!(
        explained.ends_with("  5 h  of work\n  4 h  waiting for \"saw\", which is busy with order \"A\"\n"),
        "{explained}"
    );

    let rush =
        json!({"orders": [{"id": "rush", "operations": [{"id": "10", "duration": "PT2H", "demands": {"mill": 1}}]}]});
    let promised = takt(&["promise", &table, &schedule, "-", "--now", "2027-03-08T09:00"], &rush.to_string()).out;
    assert!(promised.starts_with("Order \"rush\" can end at Mon 2027-03-08 15:00.\n"), "{promised}");
}

#[test]
fn a_fault_names_the_file_that_has_it() {
    let folder = tempfile::tempdir().unwrap();
    let [table, schedule] = planned(&folder, "json");
    let run = takt(&["replan", &table, &schedule, "-"], r#"{"now": 1, "remove_orders": ["C"]}"#);
    assert!(run.status == 2 && run.err.starts_with(r#"error: standard input: There is no order "C""#), "{}", run.err);
    let run = takt(&["explain", &table, "-", "--order", "A"], r#"{"operations": []}"#);
    assert!(
        run.status == 2 && run.err.starts_with("error: standard input") && run.err.contains("missing"),
        "{}",
        run.err
    );
}

#[test]
fn the_flag_replaces_a_json_requests_objective() {
    let converted = takt(&["convert", crate::GEARBOX, "--objective", "on-time"], "").json();
    assert_eq!(converted["problem"]["objective"], json!({"makespan": 1, "total_tardiness": 100}));
    assert_eq!(takt(&["convert", crate::GEARBOX, "--objective", "soon"], "").status, 2);
}
