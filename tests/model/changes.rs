//! From a plan and its changes to the next request.

use serde_json::{Value, json};

use crate::support::{cut, plan, shop, with};

/// The next problem, and the warnings.
fn replanned(problem: &Value, starts: &[i64], changes: Value) -> (Value, Vec<String>) {
    let (request, rows) = plan(problem, starts);
    let replan = takt::replan(&request, &rows, &takt::read_changes(changes.to_string()).unwrap()).unwrap();
    (serde_json::to_value(replan.request.problem).unwrap(), replan.warnings.into_iter().map(|it| it.message).collect())
}

/// Each operation's `fixed`.
fn fixed(problem: &Value) -> Value {
    let orders = problem["orders"].as_array().unwrap().iter();
    orders.flat_map(|order| order["operations"].as_array().unwrap()).map(|it| it["fixed"].clone()).collect()
}

fn ids(problem: &Value) -> Value {
    problem["orders"].as_array().unwrap().iter().map(|order| order["id"].clone()).collect()
}

fn saws(fields: Value) -> Value {
    shop(fields, &["A", "B", "C"].map(|id| cut(id, 5, json!({}))))
}

/// One order that goes from the saw to the mill.
fn line(saw: Value, first: Value) -> Value {
    let first = with(json!({"id": "10", "duration": 8, "demands": {"saw": 1}}), first);
    let operations = json!([first, {"id": "20", "duration": 4, "demands": {"mill": 1}}]);
    json!({"resources": [with(json!({"id": "saw"}), saw), {"id": "mill"}], "orders": [{"id": "A", "operations": operations}]})
}

#[test]
fn unreported_work_went_as_planned_through_the_open_ticks() {
    let changes = json!({"now": 9, "breaks": [{"resource": "saw", "from": 6, "to": 8}]});
    let (next, _) = replanned(&saws(json!({})), &[0, 5, 10], changes);
    assert_eq!(fixed(&next), json!([{"start": 0, "end": 5}, {"start": 5, "started": true, "remaining": 3}, null]));
    assert_eq!(next["orders"][2]["operations"][0]["planned"], json!({"start": 10}));

    // It goes on in the next replan, whatever is assumed, and keeps C from starting at 10.
    for assume in ["as_planned", "not_started"] {
        let (later, _) = replanned(&next, &[0, 5, 10], json!({"now": 13, "assume": assume}));
        assert_eq!(fixed(&later), json!([{"start": 5, "end": 12}, null]));
    }
}

#[test]
fn work_did_not_start_on_a_machine_that_was_closed_or_full() {
    let closed = json!({"now": 7, "breaks": [{"resource": "saw", "from": 5, "to": 6}]});
    let full = json!({"now": 7, "progress": [{"order": "A", "operation": "cut", "end": 6}]});
    let denied = json!({"now": 7, "progress": [{"order": "B", "operation": "cut", "started": false}]});
    for changes in [closed, full, denied] {
        assert_eq!(fixed(&replanned(&saws(json!({})), &[0, 5, 10], changes).0)[1], Value::Null);
    }
}

#[test]
fn a_part_that_could_not_leave_blocks_its_machine() {
    let mut problem = line(json!({"blocking": true}), json!({}));
    problem["orders"].as_array_mut().unwrap().push(cut("B", 5, json!({})));
    assert_eq!(fixed(&replanned(&problem, &[0, 8, 8], json!({"now": 9})).0)[2]["start"], 8);
    let changes = json!({"now": 9, "breaks": [{"resource": "mill", "from": 7, "to": 20}]});
    assert_eq!(fixed(&replanned(&problem, &[0, 8, 8], changes).0), json!([{"start": 0, "end": 8}, null, null]));
}

#[test]
fn work_that_is_fed_lots_starts_with_the_first_and_ends_after_the_last() {
    let problem = line(json!({}), json!({"transfer_lots": 4}));
    let late = |remaining| json!({"now": 11, "progress": [{"order": "A", "operation": "10", "remaining": remaining}]});
    assert_eq!(
        fixed(&replanned(&problem, &[0, 6], late(1)).0)[1],
        json!({"start": 6, "started": true, "remaining": 1})
    );
    assert_eq!(fixed(&replanned(&problem, &[0, 6], late(2)).0)[1], Value::Null);
}

#[test]
fn a_load_ends_with_its_longest() {
    let oven = shop(json!({"batch": true, "capacity": 2}), &[cut("A", 3, json!({})), cut("B", 9, json!({}))]);
    let under_way = json!({"start": 0, "started": true, "remaining": 4});
    assert_eq!(fixed(&replanned(&oven, &[0, 0], json!({"now": 5})).0), json!([under_way, under_way]));
}

#[test]
fn a_report_may_run_far_ahead_of_the_plan_or_count_pieces() {
    let problem = shop(json!({}), &[cut("A", 10, json!({"quantity": 3})), cut("B", 5, json!({}))]);
    let progress = json!([{"order": "A", "operation": "cut", "done": 1}, {"order": "B", "operation": "cut", "end": 7}]);
    let (next, _) = replanned(&problem, &[0, 10], json!({"now": 8, "progress": progress}));
    assert_eq!(fixed(&next), json!([{"start": 0, "started": true, "remaining": 7}, {"start": 2, "end": 7}]));
}

#[test]
fn null_clears_a_field_and_absence_keeps_it() {
    let order = with(cut("A", 5, json!({"fixed": {"start": 20}})), json!({"due": 9, "weight": 3, "quantity": 2}));
    let operations = json!([{"id": "cut", "duration": 6, "demands": {"saw": 1}}]);
    let changes = json!({"now": 1, "orders": [{"id": "A", "due": null, "quantity": null, "operations": operations}]});
    let (next, _) = replanned(&shop(json!({}), &[order]), &[20], changes);
    let operation = with(operations[0].clone(), json!({"fixed": {"start": 20}}));
    assert_eq!(next["orders"], json!([{"id": "A", "weight": 3, "operations": [operation]}]));
}

#[test]
fn a_member_that_is_gone_stays_in_facts_and_leaves_the_plan() {
    let weld = |id| cut(id, 5, json!({"demands": {"welders": 1}}));
    let problem = json!({"resources": [{"id": "old"}, {"id": "new"}], "groups": [{"id": "welders", "members": ["old"]}],
                         "orders": [weld("A"), weld("B")]});
    let request = crate::support::request(&problem);
    let rows = takt::solve(request.clone()).unwrap().entries();
    let changes = takt::read_changes(r#"{"now": 2, "groups": [{"id": "welders", "members": ["new"]}]}"#).unwrap();
    let next = takt::solve(takt::replan(&request, &rows, &changes).unwrap().request).unwrap();
    let mut held: Vec<_> =
        next.rows().iter().map(|row| (row.start, row.demands.iter().next().unwrap().0.as_str())).collect();
    held.sort_unstable();
    assert_eq!(held, [(0, "old"), (2, "new")]);
}

#[test]
fn breaks_links_and_moves_are_added_and_removed() {
    let mut problem = saws(json!({"breaks": [{"from": 0, "to": 1}, {"from": 20, "to": 30}]}));
    let link = |from, to| json!({"from": {"order": from, "operation": "cut"}, "to": {"order": to}});
    problem["precedences"] = json!([link("A", "B"), link("B", "C"), link("A", "C")]);
    problem["moves"] = json!([{"from": "saw", "duration": 1}, {"to": "saw", "duration": 2}]);
    let changes = json!({
        "now": 2, "remove_breaks": [{"resource": "saw", "from": 22, "to": 25}], "remove_orders": ["B"],
        "remove_precedences": [link("A", "C")], "precedences": [link("C", "A")], "moves": [{"from": "saw", "duration": 3}],
    });
    let (next, _) = replanned(&problem, &[3, 8, 13], changes);
    assert_eq!(next["resources"][0]["breaks"], json!([{"from": 20, "to": 22}, {"from": 25, "to": 30}]));
    assert_eq!((ids(&next), &next["precedences"]), (json!(["A", "C"]), &json!([link("C", "A")])));
    assert_eq!(next["moves"], json!([{"to": "saw", "duration": 2}, {"from": "saw", "duration": 3}]));
}

#[test]
fn pins_are_set_and_lifted_and_a_freeze_lasts_one_replan() {
    let pins = json!([{"order": "A", "operation": "cut", "start": 30}, {"order": "C", "operation": "cut"}]);
    let (next, _) = replanned(&saws(json!({})), &[0, 5, 10], json!({"now": 1, "pin": pins, "freeze_until": 6}));
    assert_eq!((fixed(&next), &next["freeze_until"]), (json!([{"start": 30}, null, {"start": 10}]), &6.into()));

    let changes = json!({"now": 11, "assume": "not_started", "unpin": [{"order": "A", "operation": "cut"}]});
    let (later, warnings) = replanned(&next, &[30, 5, 10], changes);
    assert_eq!((fixed(&later), &later["freeze_until"]), (json!([null, null, null]), &Value::Null));
    assert!(warnings[0].starts_with(r#"Order "C", operation "cut": it is pinned before `now`"#), "{warnings:?}");
}

#[test]
fn work_that_is_being_set_up_stays_as_planned() {
    let orders = [cut("A", 5, json!({"family": "oak"})), cut("B", 5, json!({"family": "ash"}))];
    let (request, rows) = plan(&shop(json!({"default_setup": 4}), &orders), &[0, 9]);
    for (assume, start) in [("as_planned", 9), ("not_started", 11)] {
        let changes = json!({"now": 7, "assume": assume, "progress": [{"order": "A", "operation": "cut", "end": 5}]});
        let next = takt::replan(&request, &rows, &takt::read_changes(changes.to_string()).unwrap()).unwrap();
        assert_eq!(takt::solve(next.request).unwrap().rows()[1].start, start, "{assume}");
    }
}

#[test]
fn stock_rolls_forward_once_and_follows_corrections() {
    let flows = json!({"consumes": {"steel": 1.5}, "produces": {"parts": 2}});
    let mut problem = shop(json!({}), &["A", "B"].map(|id| cut(id, 5, flows.clone())));
    let supplies = json!([{"at": 7, "amount": 0.25}, {"at": 8, "amount": 1}]);
    problem["materials"] = json!([{"id": "steel", "stock": 3, "supplies": supplies}, {"id": "parts"}]);
    let stocks = |problem: &Value| json!([problem["materials"][0]["stock"], problem["materials"][1]["stock"]]);

    let (next, _) = replanned(&problem, &[0, 5], json!({"now": 7}));
    assert_eq!((stocks(&next), &next["materials"][0]["supplies"]), (json!([0.25, 2]), &json!([supplies[1]])));
    assert_eq!(stocks(&replanned(&next, &[0, 5], json!({"now": 10})).0), json!([1.25, 4]));
    let undone = json!({"now": 7, "progress": [{"order": "B", "operation": "cut", "started": false}]});
    assert_eq!(stocks(&replanned(&next, &[0, 5], undone).0), json!([1.75, 2]));
    let counted = json!({"now": 7, "materials": [{"id": "steel", "stock": 9}], "remove_orders": ["A"]});
    assert_eq!(stocks(&replanned(&problem, &[0, 5], counted).0), json!([9, 2]));

    let (short, warnings) =
        replanned(&with(problem, json!({"materials": [{"id": "steel"}, {"id": "parts"}]})), &[0, 5], json!({"now": 1}));
    assert_eq!(stocks(&short), json!([0, 0]));
    assert!(warnings[0].contains(r#""steel": the work that has begun took 1.5 more"#), "{warnings:?}");
}

#[test]
fn a_finished_order_goes_and_leaves_its_family() {
    let done = cut("A", 5, json!({"family": "oak", "fixed": {"start": 0, "end": 5}}));
    let problem = shop(json!({"default_setup": 4}), &[done, cut("B", 5, json!({"family": "ash"}))]);
    let problem = with(problem, json!({"not_before": 5}));
    let changes = json!({"now": 6, "progress": [{"order": "A", "operation": "cut", "end": 6}]});
    let (next, warnings) = replanned(&problem, &[0, 30], changes.clone());
    assert_eq!((ids(&next), &next["resources"][0]["initial_family"]), (json!(["B"]), &"oak".into()));
    assert!(warnings[0].contains("already finished"), "{warnings:?}");

    for (lag, kept) in [(1, json!(["B"])), (2, json!(["A", "B"]))] {
        let links = json!({"precedences": [{"from": {"order": "A"}, "to": {"order": "B"}, "min_lag": lag}]});
        assert_eq!(ids(&replanned(&with(problem.clone(), links), &[0, 30], changes.clone()).0), kept);
    }
}

#[test]
fn a_plan_that_lacks_rows_is_replanned_too() {
    let (next, _) = replanned(&saws(json!({})), &[0, 5], json!({"now": 1}));
    assert_eq!(fixed(&next), json!([{"start": 0, "started": true, "remaining": 4}, null, null]));
    assert_eq!(next["orders"][2]["operations"][0]["planned"], Value::Null);
}
