//! Facts, fixed work and hints.

use serde_json::{Value, json};
use takt::{Entry, Hint, Outcome, Schedule};

use crate::support::{cut, dated, pointers, request, row, shop, solve, with};

fn fact(id: &str, start: i64, end: i64, family: &str) -> Value {
    cut(id, 1, json!({"family": family, "fixed": {"start": start, "end": end}}))
}

/// With no work allowed, only the hint can be good.
fn solve_from(problem: &Value, rows: Vec<Entry>) -> Schedule {
    let (mut request, mut hint) = (request(problem), Hint::default());
    hint.operations = rows;
    (request.hint, request.options.work_limit) = (Some(hint), Some(0));
    takt::solve(request).unwrap()
}

#[test]
fn no_rule_rejects_a_fact() {
    let late = with(fact("late", -3, 9, "oak"), json!({"release": 50, "deadline": 2}));
    let greedy = cut("greedy", 1, json!({"family": "ash", "demands": {"saw": 4}, "fixed": {"start": 2, "end": 7}}));
    let mut problem = shop(
        json!({"breaks": [{"from": 1, "to": 4}], "default_setup": 2}),
        &[late, greedy, cut("new", 1, json!({"family": "ash"}))],
    );
    problem["precedences"] = json!([{"from": {"order": "new"}, "to": {"order": "late"}}]);
    let schedule = solve(&problem);
    assert_eq!((row(&schedule, "new", "cut").start, row(&schedule, "new", "cut").setup), (11, Some(2)));
    assert_eq!((row(&schedule, "late", "cut").start, row(&schedule, "late", "cut").end), (-3, 9));
}

#[test]
fn a_fact_in_the_future_leaves_its_family_behind_and_needs_no_setup() {
    let with_work = |duration| {
        shop(
            json!({"default_setup": 4}),
            &[fact("booked", 3, 5, "oak"), cut("new", duration, json!({"family": "ash"}))],
        )
    };
    assert_eq!(solve(&with_work(3)).makespan, Some(5));
    assert_eq!(solve(&with_work(4)).makespan, Some(13));
}

#[test]
fn an_order_that_is_done_keeps_its_tardiness() {
    let done = with(fact("done", -9, -4, "oak"), json!({"due": -6}));
    let schedule = solve(&with(shop(json!({}), &[done]), json!({"objective": {"total_tardiness": 1}})));
    assert_eq!((schedule.outcome, schedule.objective), (Outcome::Optimal, Some(2)));
}

#[test]
fn only_fixed_work_starts_before_now() {
    let problem = shop(json!({}), &[cut("frozen", 4, json!({"fixed": {"start": 2}})), cut("free", 1, json!({}))]);
    let schedule = solve(&with(problem, json!({"not_before": 5})));
    assert_eq!((schedule.rows()[0].start, schedule.rows()[1].start), (2, 6));
}

#[test]
fn a_valid_hint_is_never_lost_and_its_timestamps_win() {
    let problem = dated(shop(json!({}), &[cut("A", 5, json!({})), cut("B", 5, json!({})), cut("C", 5, json!({}))]));
    let entry = |order, minute: i64| {
        let mut entry = Entry::new(order, "cut", 700);
        entry.start_at = Some(format!("2027-03-22T00:{minute:02}").into());
        entry
    };
    let schedule = solve_from(&problem, vec![entry("B", 0), entry("C", 5), entry("A", 10), entry("gone", 0)]);
    assert_eq!(schedule.rows().iter().map(|row| row.start).collect::<Vec<_>>(), [10, 0, 5]);
}

#[test]
fn a_hint_that_fits_nothing_gets_a_warning() {
    let schedule = solve_from(&shop(json!({}), &[cut("A", 5, json!({}))]), vec![Entry::new("B", "cut", 0)]);
    assert_eq!(pointers(&schedule.warnings), ["/hint/operations"]);
}

#[test]
fn a_whole_schedule_serves_as_a_hint() {
    let problem = dated(shop(json!({}), &[cut("A", 5, json!({"meta": 1, "family": "oak"}))]));
    let request = takt::read(json!({"problem": problem, "hint": solve(&problem)}).to_string()).unwrap();
    assert_eq!(request.hint.unwrap().operations, solve(&problem).entries());
}

#[test]
fn a_stale_hint_keeps_its_sequence() {
    let mut problem = shop(json!({}), &["A", "B", "C", "D"].map(|id| cut(id, 5, json!({}))));
    problem["not_before"] = 12.into();
    let (mut request, mut hint) = (request(&problem), Hint::default());
    hint.operations =
        [("C", 0), ("A", 5), ("D", 10), ("B", 15)].map(|(order, start)| Entry::new(order, "cut", start)).into();
    request.hint = Some(hint);
    assert_eq!(takt::solve(request).unwrap().rows().iter().map(|row| row.start).collect::<Vec<_>>(), [17, 27, 12, 22]);
}
