//! Each rule, broken once.

use serde_json::{Value, json};

use crate::support::{check, cut, dated, pointers, shop, with};

fn at(order: &str, start: i64) -> Value {
    json!({"order": order, "operation": "cut", "start": start})
}

/// `B` may start at `valid` but not at `invalid`, with `A` at 10. Both take 5 ticks.
fn assert_rule(problem: &Value, valid: i64, invalid: i64, words: &str) {
    assert_eq!(check(problem, &json!([at("A", 10), at("B", valid)])).violations, [], "{problem}");
    let verdict = check(problem, &json!([at("A", 10), at("B", invalid)]));
    assert_eq!((verdict.valid, pointers(&verdict.violations)), (false, vec!["/schedule/operations/1"]), "{problem}");
    assert!(verdict.violations[0].message.contains(words), "{}", verdict.violations[0]);
}

fn pair(saw: Value, second: Value) -> Value {
    shop(saw, &[cut("A", 5, json!({"family": "oak"})), cut("B", 5, with(json!({"family": "ash"}), second))])
}

#[test]
fn rules_of_resources() {
    let closed = json!([{"from": 20, "to": 24}]);
    let pausable = json!({"pausable": true});
    assert_rule(&pair(json!({}), json!({})), 15, 14, r#"overloads "saw" at tick 14, together with "A"/"cut""#);
    assert_rule(
        &pair(json!({"capacity_windows": [{"from": 20, "to": 24, "capacity": 0}]}), json!({})),
        15,
        16,
        "capacity is 0",
    );
    assert_rule(
        &pair(json!({"capacity_windows": [{"from": 12, "to": 15, "capacity": 2}]}), json!({})),
        12,
        11,
        "overloads",
    );
    assert_rule(&pair(json!({"breaks": closed}), json!({})), 15, 16, "not pausable");
    assert_rule(&pair(json!({"breaks": closed}), pausable), 19, 20, "starts during a break");
    assert_rule(&pair(json!({"default_setup": 3}), json!({})), 18, 17, "takes 3 ticks, but gets 2");
    assert_rule(&pair(json!({"default_setup": 6, "breaks": closed}), json!({})), 25, 24, "setup");
    assert_rule(
        &with(pair(json!({"default_setup": 2, "initial_family": "oak"}), json!({})), json!({"not_before": 1})),
        3,
        2,
        "setup",
    );
}

#[test]
fn rules_of_time() {
    assert_rule(&pair(json!({}), json!({})), 0, -1, "before the start of time");
    assert_rule(&pair(json!({}), json!({"earliest_start": 2})), 2, 1, "`earliest_start`");
    assert_rule(&pair(json!({}), json!({"latest_end": 25})), 20, 21, "`latest_end`");
    assert_rule(&pair(json!({}), json!({"fixed": {"start": 20}})), 20, 21, "fixed");
    assert_rule(&with(pair(json!({}), json!({})), json!({"not_before": 2})), 2, 1, "`not_before`");
    for (field, limit, valid, invalid) in [("release", 2, 2, 1), ("deadline", 25, 20, 21)] {
        let mut problem = pair(json!({}), json!({}));
        problem["orders"][1][field] = limit.into();
        assert_rule(&problem, valid, invalid, field);
    }
}

#[test]
fn rules_of_precedences() {
    for (kind, first) in
        [("finish_to_start", 16), ("start_to_start", 11), ("finish_to_finish", 11), ("start_to_finish", 6)]
    {
        let link = json!({"from": {"order": "A"}, "to": {"order": "B"}, "type": kind, "min_lag": 1, "max_lag": 3});
        let problem = with(pair(json!({"capacity": 2}), json!({})), json!({"precedences": [link]}));
        assert_rule(&problem, first, first - 1, "no earlier than 1 tick after");
        assert_rule(&problem, first + 2, first + 3, "no later than 3 ticks after");
    }
}

#[test]
fn a_given_end_must_be_the_last_tick_of_work() {
    let problem = shop(json!({"breaks": [{"from": 5, "to": 8}]}), &[cut("A", 5, json!({"pausable": true}))]);
    let is_valid = |start, end: i64| check(&problem, &json!([with(at("A", start), json!({"end": end}))])).valid;
    assert_eq!(
        [is_valid(0, 5), is_valid(0, 8), is_valid(1, 9), is_valid(1, 6), is_valid(9, 4)],
        [true, false, true, false, false]
    );
}

#[test]
fn each_operation_must_be_listed_once() {
    let verdict = check(&pair(json!({}), json!({})), &json!([at("A", 0), at("A", 9), at("C", 20)]));
    assert_eq!(
        pointers(&verdict.violations),
        ["/schedule/operations/1", "/schedule/operations/2", "/schedule/operations"]
    );
    assert_eq!(verdict.objective, None);
}

#[test]
fn a_tick_and_a_timestamp_must_agree() {
    let problem = dated(shop(json!({}), &[cut("A", 5, json!({}))]));
    let dated_row = json!({"order": "A", "operation": "cut", "start_at": "2027-03-22T01:00:00+01:00"});
    assert_eq!(check(&problem, &json!([dated_row])).objective, Some(65));
    assert!(
        check(&problem, &json!([with(dated_row, json!({"start": 0}))])).violations[0].message.contains("`start_at`")
    );
}

#[test]
fn each_term_of_the_objective() {
    let a = with(cut("A", 5, json!({})), json!({"due": 3, "weight": 4, "release": -1}));
    let b = with(cut("B", 5, json!({})), json!({"due": 7, "release": 2}));
    for (term, value) in
        [("makespan", 10), ("total_tardiness", 11), ("tardy_orders", 5), ("max_tardiness", 8), ("total_flow_time", 32)]
    {
        let problem = with(shop(json!({}), &[a.clone(), b.clone()]), json!({"objective": {term: 3}}));
        assert_eq!(check(&problem, &json!([at("A", 0), at("B", 5)])).objective, Some(3 * value), "{term}");
    }
}
