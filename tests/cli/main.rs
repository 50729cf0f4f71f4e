//! The `takt` command, run as a user runs it.

mod plans;

use std::fs;

use assert_cmd::Command;
use serde_json::{Value, json};

const GEARBOX: &str = "examples/gearbox.json";

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Run {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{}{}", self.out, self.err))
    }
}

fn takt(args: &[&str], input: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_takt"));
    let output = command.current_dir(env!("CARGO_MANIFEST_DIR")).args(args).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

fn one_operation(order: &str, fields: &str) -> String {
    format!(r#"{{"problem": {{"orders": [{{"id": {}, "operations": [{{"id": "cut", {fields}}}]}}]}}}}"#, json!(order))
}

/// A job shop that no solver proves in minutes.
fn hard_job_shop() -> String {
    let job = |job: u64| {
        (0..23)
            .map(|step| {
                format!(
                    "{} {} ",
                    (job * 5 + step * (1 + job % 22)) % 23,
                    1 + (job * 71 + step * step * 29 + job * step * 13) % 97
                )
            })
            .collect()
    };
    format!("25 23\n{}", (0..25).map(job).collect::<Vec<String>>().join("\n"))
}

#[test]
fn solve_prints_a_table_by_default() {
    let run = takt(&["solve", "-"], &one_operation("軸\u{1b}[2J", r#""duration": 12"#));
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    assert_eq!(
        run.out,
        "start  end  order        operation\n    0   12  軸\\u{1b}[2J  cut\n\noptimal: makespan 12 ticks; proved best\n"
    );
}

#[test]
fn statistics_go_to_standard_error_with_a_row_for_each_search() {
    let flags = ["solve", "-", "--statistics", "--format", "json", "--threads", "1", "--work-limit", "2000000"];
    let run = takt(&flags, &hard_job_shop());
    assert_eq!(run.json()["stop_reason"], "work_limit");
    let rows: Vec<Vec<&str>> = run.err.trim_end().lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[0], ["search", "seconds", "steps", "improvements"]);
    let steps = rows[1..].iter().map(|row| row[row.len() - 2].parse::<u64>().unwrap());
    assert!(steps.sum::<u64>() >= 2_000_000 && run.err.contains("first schedules"), "{}", run.err);
}

#[test]
fn a_saved_schedule_passes_check_and_an_edited_one_fails() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.json").display().to_string();
    let run = takt(&["solve", GEARBOX, "--output", &path], "");
    assert_eq!((run.status, run.out.as_str(), run.err.as_str()), (0, "", "optimal: makespan 13 ticks; proved best\n"));
    assert_eq!(takt(&["check", GEARBOX, &path], "").out, "valid: objective 13\n");

    let mut schedule: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    schedule["operations"][6]["end"] = 14.into();
    let run = takt(&["check", GEARBOX, "-", "--format", "json"], &schedule.to_string());
    assert_eq!((run.status, &run.json()["violations"][0]["pointer"]), (1, &json!("/schedule/operations/6")));
}

#[test]
fn an_infeasible_request_exits_with_1_and_still_prints_the_document() {
    let run = takt(&["solve", "-", "--format", "json"], &one_operation("A", r#""duration": 5, "latest_end": 4"#));
    assert_eq!((run.status, &run.json()["outcome"]), (1, &json!("infeasible")));
    assert!(run.err.contains("it must end by tick 4"));
}

#[test]
fn invalid_input_exits_with_2_and_prints_no_result() {
    for (args, input, words) in [
        (&["solve", "missing.json"][..], String::new(), "missing.json"),
        (&["solve", "-"], "{\n]".into(), "standard input: line 2, column 1"),
        (&["solve", "-"], one_operation("A", r#""duration": -1, "\u001b": 1"#), "2 faults"),
        (&["solve", GEARBOX, "--time-limit", "0"], String::new(), "above 0"),
        (&["solve", GEARBOX, "--max-operations", "6"], String::new(), "limit of 6 operations"),
        (&["solve", GEARBOX, "--output", "missing/plan.json"], String::new(), "missing/plan.json"),
        (&["check", GEARBOX, GEARBOX], String::new(), "`operations` is missing"),
    ] {
        let run = takt(args, &input);
        assert_eq!((run.status, run.out.as_str()), (2, ""), "{args:?}");
        assert!(run.err.contains(words) && !run.err.contains('\u{1b}'), "{}", run.err);
    }
}

#[test]
fn a_refused_request_leaves_an_earlier_output_alone() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "last week").unwrap();
    assert_eq!(takt(&["solve", "-", "--output", file.path().to_str().unwrap()], "{}").status, 2);
    assert_eq!(fs::read_to_string(&file).unwrap(), "last week");
}

#[test]
fn flags_override_the_files_options() {
    let mut request = takt(&["convert", "-"], &hard_job_shop()).json();
    request["options"] = json!({"time_limit_s": 1e-9, "gap_limit": 0.99});
    let run = takt(&["solve", "-", "--format", "json", "--time-limit", "120"], &request.to_string());
    assert_eq!(run.json()["stop_reason"], "gap_limit");
}

#[test]
fn a_work_limit_on_one_thread_repeats_exactly() {
    let run = || {
        takt(
            &[
                "solve",
                "-",
                "--format",
                "json",
                "--threads",
                "1",
                "--seed",
                "7",
                "--work-limit",
                "200000",
                "--time-limit",
                "120",
            ],
            &hard_job_shop(),
        )
    };
    let first = run().json();
    assert_eq!((&first["stop_reason"], &first), (&json!("work_limit"), &run().json()));
}

#[test]
fn numbers_that_fit_two_formats_need_a_name() {
    let both = "1 2\n1 1 1 5\n";
    assert!(takt(&["convert", "-"], both).err.contains("--input-format"));
    let operations = |format| {
        takt(&["convert", "-", "--input-format", format], both).json()["problem"]["orders"][0]["operations"].clone()
    };
    assert_eq!(
        (operations("jobshop")[1]["duration"].clone(), operations("fjs")[0]["modes"][0]["duration"].clone()),
        (json!(5), json!(5))
    );
}

#[test]
fn the_machine_shop_and_its_breakdown_are_planned_without_warnings() {
    for file in ["examples/machine-shop.json", "examples/machine-shop-breakdown.json"] {
        let run = takt(&["solve", file, "--format", "json", "--gap-limit", "1", "--time-limit", "120"], "");
        assert_eq!((run.status, run.err.as_str()), (0, ""), "{file}");
        assert_eq!(takt(&["check", file, "-"], &run.out).status, 0, "{file}");
    }
}

/// It reads `/proc` to know that the search is under way.
#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_best_so_far() {
    use std::process::{Command, Stdio};
    use std::time::Duration;

    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, hard_job_shop()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_takt"));
    let child = command
        .arg("solve")
        .arg(file.path())
        .args(["--format", "json", "--time-limit", "300", "--threads", "1"])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    // Half a second of processor time is far more than reading and a first schedule take, however loaded the machine.
    let ticks_used = || {
        fs::read_to_string(format!("/proc/{}/stat", child.id()))
            .unwrap()
            .split(' ')
            .nth(13)
            .unwrap()
            .parse::<u64>()
            .unwrap()
    };
    while ticks_used() < 50 {
        std::thread::sleep(Duration::from_millis(20));
    }
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    let schedule: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), &schedule["stop_reason"], &schedule["outcome"]),
        (Some(0), &json!("cancelled"), &json!("feasible"))
    );
}
