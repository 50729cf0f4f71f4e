//! Reading and validating the fields of plants and routings.

use serde_json::{Value, json};
use takt::Outcome;

use crate::support::{cut, faults, faults_of_text, pointers, request, row, shop, solve, with};

const EVERY_FIELD: &str = include_str!("every-field.json");

/// Expects these faults and no others: each by its pointer after `/problem`, and words of its message.
fn assert_faults(problem: &Value, expected: &[(&str, &str)]) {
    let found = faults(problem);
    let places: Vec<String> = expected.iter().map(|(pointer, _)| format!("/problem/{pointer}")).collect();
    assert_eq!(pointers(&found), places, "{found:#?}");
    for (fault, (_, words)) in found.iter().zip(expected) {
        assert!(fault.message.contains(words), "{} lacks {words}", fault.message);
    }
}

fn plant(operations: Value) -> Value {
    json!({
        "resources": [
            {"id": "saw"}, {"id": "pool", "capacity": 3}, {"id": "welder 1"}, {"id": "welder 2"},
            {"id": "oven", "capacity": 4, "batch": true}, {"id": "bath", "batch": true}, {"id": "line", "blocking": true},
        ],
        "groups": [{"id": "welders", "members": ["welder 1", "welder 2"]}],
        "materials": [{"id": "steel", "stock": 10}],
        "orders": [{"id": "A", "operations": operations}],
    })
}

#[test]
fn a_request_with_every_field_goes_there_and_back() {
    let read = takt::read(EVERY_FIELD).unwrap();
    let written = serde_json::to_string(&read).unwrap();
    assert_eq!(serde_json::from_str::<Value>(&written).unwrap(), serde_json::from_str::<Value>(EVERY_FIELD).unwrap());
    assert_eq!(takt::read(written).unwrap(), read);

    let schedule = takt::solve(read).unwrap();
    assert_eq!((schedule.rows().len(), schedule.skipped.len()), (4, 1));
}

#[test]
fn berketov_refuses_each_by_name() {
    let found = faults_of_text(&EVERY_FIELD.replace("\"auto\"", "\"berketov\""));
    let fields = "on_invalid groups materials moves freeze_until setup_demands held_in_setup blocking batch efficiency \
                  cost_rate quantity same_mode reject_cost earliness_weight per_piece setup consumes produces \
                  transfer_lots wait_calendar planned calendar";
    for field in fields.split(' ') {
        assert!(found.iter().any(|fault| fault.message.contains(&format!("does not take `{field}`"))), "{field}");
    }
}

#[test]
fn faults_of_groups_materials_moves_and_resources_are_named() {
    let problem = json!({
        "resources": [
            {"id": "saw", "efficiency": 0, "default_setup": 1, "setup_demands": {"crew": 1, "oven": 1, "press": 1}},
            {"id": "oven", "batch": true}, {"id": "both", "batch": true, "blocking": true}, {"id": "press"},
        ],
        "groups": [
            {"id": "crew", "members": ["sow", "all", "saw", "saw"]}, {"id": "all", "members": []},
            {"id": "oven", "members": ["saw"]},
        ],
        "materials": [{"id": "steel", "stock": 0.0000001, "supplies": [{"at": 1, "amount": -1}]}, {"id": "steel"}],
        "moves": [{"from": "saw", "to": "owen", "duration": 1}],
        "orders": [{"id": "A", "operations": [{"id": "1", "duration": 1, "demands": {"press": 1}, "setup": {"press": 2}}]}],
    });
    let expected = [
        ("resources/0/efficiency", "above 0"),
        ("resources/2/blocking", "both `blocking` and `batch`"),
        ("groups/0/members/0", "Group \"crew\": unknown resource \"sow\"; did you mean \"saw\"?"),
        ("groups/0/members/1", "\"all\" is a group"),
        ("groups/0/members/3", "twice"),
        ("groups/1/members", "no members"),
        ("groups/2/id", "a resource has it too"),
        ("materials/0/stock", "more than six decimals"),
        ("materials/0/supplies/0/amount", "negative"),
        ("materials/1/id", "duplicate"),
        ("moves/0/to", "Move from \"saw\" to \"owen\": unknown resource \"owen\"; did you mean \"oven\"?"),
        ("resources/0/setup_demands/crew", "is a group"),
        ("resources/0/setup_demands/oven", "`batch`"),
        ("resources/0/setup_demands/press", "setups of its own"),
    ];
    assert_faults(&problem, &expected);
}

#[test]
fn faults_of_operations_are_named() {
    let welding = |more| with(json!({"demands": {"welders": 1}}), more);
    let cases = [
        (json!({"consumes": {"stel": 1}}), "consumes/stel", "unknown material \"stel\"; did you mean \"steel\"?"),
        (json!({"demands": {"oven": 1, "bath": 1}}), "demands/oven", "both \"bath\" and \"oven\""),
        (json!({"demands": {"welder": 1}}), "demands/welder", "did you mean \"welders\"?"),
        (json!({"demands": {"welders": 2}}), "demands/welders", "no member of \"welders\""),
        (json!({"setup": {"saw": 5}}), "setup/saw", "does not hold"),
        (json!({"demands": {"pool": 1}, "setup": {"pool": 5}}), "setup/pool", "demand a group"),
        (json!({"per_piece": -1}), "per_piece", "negative"),
        (json!({"per_piece": "PT1S"}), "per_piece", "`time.unit`"),
        (json!({"transfer_lots": 1001}), "transfer_lots", "from 1 to 1000"),
        (json!({"demands": {"line": 1}, "transfer_lots": 2}), "transfer_lots", "leave \"line\""),
        (json!({"transfer_lots": 2}), "transfer_lots", "enter \"oven\""),
        (json!({"wait_calendar": "days"}), "wait_calendar", "unknown calendar"),
        (json!({"fixed": {"start": 0, "remaining": 1}}), "fixed/remaining", "`started`"),
        (json!({"planned": {"start": 0, "assigned": {"welders": "welder 1"}}}), "planned/assigned/welders", "not hold"),
        (welding(json!({"fixed": {"start": 0, "end": 1}})), "fixed/assigned", "which member of \"welders\""),
        (
            welding(json!({"fixed": {"start": 0, "assigned": {"welders": "welder1"}}})),
            "fixed/assigned/welders",
            "did you mean \"welder 1\"?",
        ),
    ];
    for (more, field, words) in cases {
        let next = json!({"id": "2", "duration": 1, "demands": {"oven": 1}});
        let problem = plant(json!([with(json!({"id": "1", "duration": 1}), more), next]));
        assert_faults(&problem, &[(&format!("orders/0/operations/0/{field}"), words)]);
    }
}

#[test]
fn one_routing_needs_an_id_in_common() {
    let step = |id, mode| json!({"id": id, "modes": [{"id": mode, "duration": 1}]});
    let order = json!({"id": "A", "same_mode": true, "operations": [step(1, "make"), step(2, "buy")]});
    assert_faults(&json!({"orders": [order]}), &[("orders/0/same_mode", "no mode id in common")]);
}

#[test]
fn a_mode_needs_a_duration_unless_it_has_or_inherits_a_time_per_piece() {
    let modes = json!([{"id": "own", "per_piece": 2}, {"id": "heir"}]);
    assert_faults(
        &plant(json!([{"id": "1", "modes": modes}])),
        &[("orders/0/operations/0/modes/1/duration", "missing")],
    );
    assert_eq!(solve(&plant(json!([{"id": "1", "quantity": 3, "modes": modes, "per_piece": 5}]))).makespan, Some(6));
}

#[test]
fn work_is_exact_and_rounded_up_once() {
    let cases = [
        (json!({"quantity": 30, "per_piece": 0.1}), Value::Null, 3),
        (json!({"quantity": 30, "per_piece": 0.1, "duration": 5}), json!(0.8), 10),
        (json!({"quantity": 7, "per_piece": "PT20S", "duration": "PT40S"}), Value::Null, 3),
        (json!({"quantity": 3, "per_piece": 0.3333333333333333}), json!(0.3333333333333333), 3),
        (json!({"quantity": 33.333333333333336, "per_piece": 0.03}), json!(1.0000000000000002), 1),
        (json!({"duration": 10}), json!(3), 4),
        (json!({"quantity": 0, "per_piece": 9}), json!(0.5), 0),
    ];
    for (more, efficiency, expected) in cases {
        let problem = shop(json!({"efficiency": efficiency}), &[cut("A", Value::Null, more.clone())]);
        let schedule = solve(&with(problem, json!({"time": {"unit": "minute"}})));
        assert_eq!((schedule.makespan, schedule.warnings.len()), (Some(expected), 0), "{more}");
    }
    let huge = shop(json!({"efficiency": 1e-30}), &[cut("A", 1, json!({"quantity": 1e30, "per_piece": 1e30}))]);
    assert_faults(&huge, &[("orders/0/operations/0", "more than takt can count")]);
}

#[test]
fn the_lowest_stated_efficiency_counts() {
    let mut problem = plant(json!([{"id": "1", "duration": 12, "demands": {"saw": 1, "pool": 1, "welders": 1}}]));
    for (resource, efficiency) in [(0, 3.0), (2, 1.5), (3, 2.0)] {
        problem["resources"][resource]["efficiency"] = json!(efficiency);
    }
    let schedule = solve(&problem);
    assert_eq!((schedule.makespan, schedule.rows()[0].assigned.get("welders")), (Some(6), Some(&"welder 2".into())));
}

#[test]
fn on_time_is_a_name_for_weights() {
    let goal = |name| with(shop(json!({}), &[cut("A", 1, json!({}))]), json!({"objective": name}));
    assert_eq!(json!(request(&goal("on-time")).problem.objective), json!({"total_tardiness": 100, "makespan": 1}));
    assert_faults(&goal("on time"), &[("objective", "\"on-time\"")]);
}

#[test]
fn a_zone_may_have_its_name_in_windows() {
    let time = json!({"start": "2027-07-01T00:00", "zone": "W. Europe Standard Time", "unit": "hour"});
    let schedule = solve(&with(shop(json!({}), &[cut("A", 1, json!({}))]), json!({"time": time})));
    assert_eq!(schedule.rows()[0].end_at.as_deref(), Some("2027-07-01T01:00:00+02:00"));
    assert_eq!(schedule.time.unwrap().zone.as_deref(), Some("Europe/Berlin"));
}

/// Five groups of twelve have 248,832 combinations.
fn crowd(more: Value) -> Value {
    let members = |group: char| (0..12).map(move |number| format!("{group}{number}"));
    let resources: Value = "abcde".chars().flat_map(members).map(|id| json!({"id": id})).collect();
    let groups: Value =
        "abcde".chars().map(|id| json!({"id": id, "members": members(id).collect::<Value>()})).collect();
    let demands = json!({"a": 1, "b": 1, "c": 1, "d": 1, "e": 1});
    let order =
        |id, more| json!({"id": id, "operations": [with(json!({"id": "1", "duration": 5, "demands": demands}), more)]});
    json!({"resources": resources, "groups": groups, "orders": [order("A", more), order("B", json!({}))]})
}

#[test]
fn a_huge_product_of_members_keeps_what_is_fixed_and_proves_nothing_false() {
    let assigned = json!({"a": "a7", "b": "b1", "c": "c11", "d": "d1", "e": "e4"});
    let schedule = solve(&crowd(json!({"fixed": {"start": 0, "assigned": assigned}})));
    assert_eq!((schedule.outcome, schedule.makespan), (Outcome::Optimal, Some(5)));
    assert_eq!(json!(row(&schedule, "A", "1").assigned), assigned);

    // Only that one combination is open before tick 100.
    let mut problem = crowd(json!({"latest_end": 50}));
    for resource in problem["resources"].as_array_mut().unwrap() {
        if !assigned.as_object().unwrap().values().any(|member| *member == resource["id"]) {
            resource["breaks"] = json!([{"from": 0, "to": 100}]);
        }
    }
    assert_eq!(solve(&problem).outcome, Outcome::Unknown);
    problem["orders"][0]["operations"][0]["planned"] = json!({"start": 0, "assigned": assigned});
    let schedule = solve(&problem);
    assert_eq!((schedule.outcome, schedule.lower_bound), (Outcome::Feasible, Some(5)));
}

#[test]
fn modes_and_materials_cannot_multiply_without_limit() {
    let ids = || (0..4000).map(|id| id.to_string());
    let materials: Value = ids().map(|id| json!({"id": id})).collect();
    let (modes, produces): (Value, Value) =
        (ids().map(|id| json!({"id": id, "duration": 1})).collect(), ids().map(|id| (id, 1)).collect());
    let order = json!({"id": "A", "operations": [{"id": "1", "modes": modes, "produces": produces}]});
    let refusal = takt::validate(&request(&json!({"materials": materials, "orders": [order]})));
    assert!(matches!(refusal, Err(takt::Error::TooLarge(_))), "{refusal:?}");
}

#[test]
fn the_examples_get_schedules() {
    for example in [include_str!("../../examples/heat-treatment.json"), include_str!("../../examples/erp-routing.json")]
    {
        let mut request = takt::read(example).unwrap();
        (request.options.threads, request.options.work_limit, request.options.time_limit_s) =
            (Some(1), Some(200_000), Some(600.0));
        let schedule = takt::solve(request).unwrap();
        assert_eq!((&schedule.warnings[..], &schedule.skipped[..]), (&[][..], &[][..]));
        assert!(schedule.rows().iter().any(|row| row.setup_start_at.is_some() && !row.assigned.is_empty()));
    }
}
