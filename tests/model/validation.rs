use serde_json::{Value, json};
use takt::Error;

use crate::support::{cut, dated, faults, faults_of_text, pointers, request, shop, solve, weekdays, with};

fn only_fault(problem: &Value) -> (String, String) {
    let [fault] = &faults(problem)[..] else { panic!("{:?}", faults(problem)) };
    (fault.pointer.clone(), fault.message.clone())
}

fn link(from: &str, to: &str) -> Value {
    json!({"from": {"order": from}, "to": {"order": to}})
}

#[test]
fn each_fault_of_an_operation_is_named_in_the_users_ids() {
    let modes = json!([{"id": "m", "duration": 1}, {"id": "m", "duration": 1}]);
    for (fields, place, words) in [
        (json!({"duration": -1}), "duration", "negative"),
        (json!({"duration": null}), "duration", "needs a `duration`"),
        (json!({"duration": i64::MAX}), "duration", "coarser unit"),
        (json!({"demands": {"saw": 2}}), "demands/saw", "at most 1"),
        (json!({"demands": {"saw": -1}}), "demands/saw", "negative"),
        (json!({"demands": {"SAW ": 1}}), "demands/SAW ", r#"did you mean "saw""#),
        (json!({"demands": {"a/b~": 1}}), "demands/a~1b~0", "unknown resource"),
        (json!({"modes": [modes[0]]}), "modes", "both"),
        (json!({"modes": modes, "duration": null, "demands": null}), "modes/1/id", "duplicate"),
        (json!({"max_wait": 0}), "max_wait", "previous operation"),
        (json!({"fixed": {"start": 5, "end": 4}}), "fixed/end", "before"),
        (json!({"fixed": {"start": 5, "mode": "fast"}}), "fixed/mode", "no mode"),
        (json!({"family": ""}), "family", "empty"),
    ] {
        let (pointer, message) = only_fault(&shop(json!({}), &[cut("PO-7", 1, fields)]));
        assert_eq!(pointer, format!("/problem/orders/0/operations/0/{place}"));
        assert!(message.starts_with(r#"Order "PO-7", operation "cut""#) && message.contains(words), "{message}");
    }
}

#[test]
fn each_fault_of_a_resource_is_found() {
    let (window, setup) =
        (|from, to| json!({"from": from, "to": to, "capacity": 1}), json!({"from": "x", "to": "y", "duration": 1}));
    for (fields, place) in [
        (json!({"capacity": -1}), "capacity"),
        (json!({"breaks": [{"from": 5, "to": 3}]}), "breaks/0/to"),
        (json!({"capacity_windows": [window(0, 9), window(9, 12), window(3, 4)]}), "capacity_windows/2"),
        (json!({"capacity": 2, "default_setup": 1}), "default_setup"),
        (json!({"setups": [setup], "capacity_windows": [{"from": 0, "to": 1, "capacity": 2}]}), "setups"),
        (json!({"setups": [setup, setup]}), "setups/1"),
        (json!({"calendar": "days"}), "calendar"),
    ] {
        let problem = shop(fields, &[cut("A", 1, json!({"family": "x"}))]);
        assert_eq!(only_fault(&problem).0, format!("/problem/resources/0/{place}"));
    }
    let without_family = shop(json!({"default_setup": 1}), &[cut("A", 1, json!({}))]);
    assert_eq!(only_fault(&without_family).0, "/problem/orders/0/operations/0/family");
}

#[test]
fn a_number_and_its_text_are_the_same_id() {
    let order = |id: Value| json!({"id": id, "operations": [{"id": 1, "duration": 1}]});
    assert_eq!(only_fault(&json!({"orders": [order(10.into()), order("10".into())]})).0, "/problem/orders/1/id");
}

#[test]
fn each_cycle_is_reported_with_its_members() {
    let mut problem = shop(json!({}), &["A", "B", "C", "D", "E"].map(|id| cut(id, 1, json!({}))));
    problem["precedences"] = json!([link("A", "B"), link("B", "C"), link("C", "B"), link("C", "D"), link("E", "E")]);
    let found = faults(&problem);
    assert_eq!(pointers(&found), ["/problem/precedences/2", "/problem/precedences/4"]);
    assert!(found[0].message.ends_with(r#": "B"/"cut" → "C"/"cut" → "B"/"cut""#), "{}", found[0]);
}

#[test]
fn a_cycle_through_a_long_chain_is_found_without_recursion() {
    let operations: Vec<_> = (0..20_000).map(|id| json!({"id": id, "duration": 1})).collect();
    let back = json!({"from": {"order": "A", "operation": 19_999}, "to": {"order": "A", "operation": 0}});
    assert!(
        only_fault(&json!({"orders": [{"id": "A", "operations": operations}], "precedences": [back]}))
            .1
            .contains("19970 more")
    );
}

#[test]
fn a_cycle_with_a_negative_lag_is_legal() {
    let mut problem = shop(json!({}), &["A", "B"].map(|id| cut(id, 2, json!({}))));
    problem["precedences"] = json!([link("A", "B"), with(link("B", "A"), json!({"min_lag": -4}))]);
    assert_eq!(solve(&problem).makespan, Some(4));
}

#[test]
fn options_are_validated() {
    let request = json!({"problem": {"orders": []}, "options": {"time_limit_s": 0, "threads": 0, "gap_limit": -1}, "hint": {"job": "x"}});
    assert_eq!(
        pointers(&faults_of_text(&request.to_string())),
        ["/options/time_limit_s", "/options/threads", "/options/gap_limit", "/hint/job"]
    );
}

#[test]
fn berketov_refuses_shop_floor_fields_by_name() {
    let order = with(cut("A", 1, json!({"pausable": true})), json!({"due": 3, "weight": 1}));
    let request = json!({"problem": shop(json!({"breaks": [{"from": 1, "to": 2}]}), &[order]), "options": {"algorithm": "berketov"}});
    let found = faults_of_text(&request.to_string());
    assert_eq!(
        pointers(&found),
        ["/problem/resources/0/breaks", "/problem/orders/0/due", "/problem/orders/0/operations/0/pausable"]
    );
    assert!(found[1].message.contains("`due`"));
}

#[test]
fn what_could_overflow_is_refused_with_advice() {
    let long: Vec<_> = (0..2000).map(|id| cut(&id.to_string(), 1_i64 << 53, json!({}))).collect();
    assert!(only_fault(&shop(json!({}), &long)).1.contains("coarser unit"));
    let heavy = with(cut("A", 1 << 30, json!({})), json!({"weight": 1_i64 << 40}));
    let problem = with(shop(json!({}), &[heavy]), json!({"objective": {"total_flow_time": 1}}));
    assert_eq!(only_fault(&problem).0, "/problem/objective");
}

#[test]
fn a_small_request_cannot_expand_without_limit() {
    let orders = [cut("A", 600_000_000, json!({"pausable": true}))];
    let mut problem = dated(with(shop(json!({"calendar": "week"}), &orders), weekdays("08:00", "16:00")));
    problem["calendars"][0]["shifts"] = vec![problem["calendars"][0]["shifts"][0].clone(); 10].into();
    assert!(matches!(takt::validate(&request(&problem)), Err(Error::TooLarge(_))));
}

#[test]
fn pauses_cannot_multiply_without_limit() {
    let breaks: Vec<_> = (0..4000).map(|number| json!({"from": 2 * number + 1, "to": 2 * number + 2})).collect();
    let orders: Vec<_> = (0..3000).map(|id| cut(&id.to_string(), 4001, json!({"pausable": true}))).collect();
    let rows = (0..3000).map(|id| {
        let mut row = takt::Entry::new(id.to_string(), "cut", 0);
        row.end = Some(8001.into());
        row
    });
    let problem = request(&shop(json!({"capacity": 3000, "breaks": breaks}), &orders)).problem;
    assert!(matches!(takt::check(&problem, &rows.collect::<Vec<_>>()), Err(Error::TooLarge(_))));
}
