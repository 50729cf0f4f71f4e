//! `on_invalid: skip_order`.

use serde_json::{Value, json};
use takt::{Request, Schedule};

use crate::support::{cut, dated, faults_of_text, pointers, shop, weekdays, with};

fn text(problem: &Value) -> String {
    json!({"problem": problem, "options": {"on_invalid": "skip_order", "threads": 1, "time_limit_s": 600}}).to_string()
}

/// By way of the form in which the service stores it.
fn solve(problem: &Value) -> Schedule {
    let read: Request = takt::read(text(problem)).unwrap();
    takt::solve(takt::read(serde_json::to_string(&read).unwrap()).unwrap()).unwrap()
}

fn assert_skipped(schedule: &Schedule, expected: &[(&str, &str)]) {
    assert_eq!(schedule.skipped.len(), expected.len(), "{:#?}", schedule.skipped);
    for (skipped, (id, words)) in schedule.skipped.iter().zip(expected) {
        assert!(skipped.id == *id && skipped.message.contains(words), "{skipped:?}");
    }
    assert!(schedule.warnings[0].message.contains(expected[0].0), "{:?}", schedule.warnings);
}

fn link(from: &str, to: &str) -> Value {
    json!({"from": {"order": from, "operation": "cut"}, "to": {"order": to}})
}

#[test]
fn orders_with_faults_go_and_take_those_that_wait_for_them() {
    let good = |id| cut(id, 1, json!({}));
    let orders = [
        json!({"id": "empty", "operations": []}),
        cut("mistyped", 1.5, json!({})),
        good("assembly"),
        good("packing"),
        good("orphan"),
        good("part"),
        good("part"),
    ];
    let links = [
        link("empty", "assembly"),
        link("assembly", "packing"),
        link("gone", "orphan"),
        link("part", "empty"),
        link("part", "gone"),
    ];
    let schedule = solve(&with(shop(json!({}), &orders), json!({"precedences": links})));
    let expected = [
        ("empty", "no operations"),
        ("mistyped", "whole number of ticks"),
        ("assembly", "waits for order \"empty\""),
        ("packing", "waits for order \"assembly\""),
        ("orphan", "unknown order \"gone\""),
        ("part", "duplicate id"),
    ];
    assert_skipped(&schedule, &expected);
    assert_eq!((schedule.objective, schedule.rows().len(), schedule.orders.len()), (Some(1), 1, 1));
}

#[test]
fn more_faults_than_an_answer_lists_are_all_skipped() {
    let mut orders: Vec<Value> =
        (0..300).map(|id| cut(&id.to_string(), if id % 2 == 0 { json!(-1) } else { json!(true) }, json!({}))).collect();
    orders.push(cut("good", 4, json!({})));
    let schedule = solve(&shop(json!({}), &orders));
    assert_eq!((schedule.objective, schedule.skipped.len()), (Some(4), 300));
}

#[test]
fn work_that_fits_no_shift_is_skipped_beside_other_faults() {
    let orders = [cut("bad", -1, json!({})), cut("long", 600, json!({})), cut("good", 60, json!({}))];
    let problem = dated(with(shop(json!({"calendar": "week"}), &orders), weekdays("08:00", "16:00")));
    assert_skipped(&solve(&problem), &[("bad", "negative"), ("long", "longest open span")]);
}

#[test]
fn a_skipped_orders_valid_facts_still_hold_their_resources() {
    let mut running = cut("running", 8, json!({"fixed": {"start": 0, "started": true}, "consumes": {"unknown": 1}}));
    let lost = json!({"id": "lost", "demands": {"saw": 1, "gone": 1}, "fixed": {"start": 0, "end": 50}});
    running["operations"].as_array_mut().unwrap().push(lost);
    let problem = with(
        shop(json!({}), &[running, cut("next", 2, json!({}))]),
        json!({"not_before": 3, "objective": {"total_flow_time": 1}}),
    );
    let schedule = solve(&problem);
    assert_eq!((schedule.objective, schedule.rows().len(), schedule.rows()[0].start), (Some(10), 1, 8));
}

#[test]
fn orders_that_are_left_short_go_too_and_the_most_urgent_gets_the_rest() {
    let using = |id, due, more| with(cut(id, 1, more), json!({"due": due}));
    let orders = [
        cut("maker", -1, json!({"produces": {"blank": 5}})),
        using("later", 9, json!({"consumes": {"blank": 5}, "produces": {"shaft": 1}})),
        using("urgent", 2, json!({"consumes": {"blank": 5}})),
        using("gearbox", 9, json!({"consumes": {"shaft": 1}})),
    ];
    let problem = with(shop(json!({}), &orders), json!({"materials": [{"id": "blank", "stock": 5}, {"id": "shaft"}]}));
    assert_skipped(
        &solve(&problem),
        &[("maker", "negative"), ("later", "short of \"blank\""), ("gearbox", "short of \"shaft\"")],
    );
}

#[test]
fn other_faults_and_skipping_every_order_are_refused() {
    let (bad, good) = (cut("bad", -1, json!({})), cut("good", 1, json!({})));
    let found = faults_of_text(&text(&shop(json!({"capacity": -1}), &[bad.clone(), good])));
    assert_eq!(pointers(&found), ["/problem/resources/0/capacity"]);
    let found = faults_of_text(&text(&shop(json!({}), &[bad])));
    assert_eq!(pointers(&found), ["/problem/orders/0/operations/0/duration", "/problem/orders"]);
}
