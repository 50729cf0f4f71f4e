//! What a plant's schedule says, how it comes back as a hint, and why there is none.

use serde_json::{Value, json};
use takt::{Outcome, Schedule};

use crate::support::{pointers, request, solve, with};

/// It uses every field of a schedule.
const EVERYTHING: &str = include_str!("../everything.json");

fn everything() -> Value {
    serde_json::from_str(EVERYTHING).unwrap()
}

fn solved(request: &Value) -> Schedule {
    takt::solve(takt::read(request.to_string()).unwrap()).unwrap()
}

#[test]
fn a_schedule_has_the_fields_of_the_plant_model() {
    let plan = json!(solved(&everything()));
    let at = |hour: i64| format!("2027-03-22T{hour:02}:00:00Z").replace('Z', "+00:00");
    let pressed = json!({
        "order": "A", "operation": "10", "mode": "fast", "assigned": {"crew": "day"}, "demands": {"press": 1, "day": 1, "mould": 1},
        "start": 2, "end": 6, "start_at": at(2), "end_at": at(6), "held_until": 8, "held_until_at": at(8),
        "quantity": 2.5, "family": "hot", "setup": 2, "setup_start": 0, "setup_start_at": at(0),
        "changeovers": [{"resource": "press", "start": 0, "end": 2, "start_at": at(0), "end_at": at(2), "demands": {"setter": 1}}],
        "pauses": [{"from": 3, "to": 4}],
        "segments": [{"start_at": at(2), "end_at": at(3)}, {"start_at": at(4), "end_at": at(6)}],
        "planned": {"start": 1, "start_at": at(1), "mode": "fast", "assigned": {"crew": "temp"}},
        "mode_meta": {"program": 7}, "meta": {"quantity": "many"},
    });
    assert_eq!(plan["operations"][0], pressed);
    let terms = json!({"makespan": 11, "total_flow_time": 22, "total_lead_time": 12, "total_setup_time": 2, "total_cost": 3,
        "total_shift": 1, "moved_operations": 1, "total_tardiness": 1, "tardy_orders": 1, "max_tardiness": 1});
    assert_eq!((&plan["objective"], &plan["terms"], &plan["weights"]), (&json!(16), &terms, &json!({"makespan": 1})));
    assert_eq!(plan["orders"][2], json!({"id": "C", "rejected": true, "start": 0, "end": 0}));
    assert_eq!(plan["materials"], json!([{"id": "steel", "lowest": 0.25, "final": 4.25}]));
    assert_eq!(plan["skipped"][0]["id"], "D");
    let shares = ["utilization", "setup_share", "blocked_share"];
    let of = |index: usize| json!(shares.map(|share| &plan["resources"][index][share]));
    assert_eq!(
        [of(0), of(1), of(3)],
        [json!([0.3, 0.2, 0.2]), json!([0.1818, null, null]), json!([0.3636, 0.1818, null])]
    );
    assert!(plan["warnings"].to_string().contains("1 order is late, and the objective ignores lateness"));
}

#[test]
fn a_schedule_with_every_field_goes_there_and_back() {
    let schedule = solved(&everything());
    let text = serde_json::to_string(&schedule).unwrap();
    assert_eq!(serde_json::from_str::<Schedule>(&text).unwrap(), schedule);

    let hinted = takt::read(with(everything(), json!({"hint": schedule})).to_string()).unwrap();
    assert_eq!(hinted.hint.unwrap().operations, schedule.entries());
}

#[test]
fn a_valid_hint_keeps_its_members_its_changeovers_and_what_it_leaves_out() {
    let mut request = everything();
    request["problem"]["objective"] = json!({"tardy_orders": 1});
    let operations = &mut request["problem"]["orders"][0]["operations"];
    (operations[0]["planned"], operations[0]["fixed"]) = (Value::Null, Value::Null);
    let changeovers = json!([{"resource": "press", "start": 4, "end": 6}]);
    let rows = json!([
        {"order": "A", "operation": "10", "start": 20, "assigned": {"crew": "temp"}, "changeovers": changeovers},
        {"order": "A", "operation": "20", "start": 23},
        {"order": "B", "operation": "10", "start": 23},
    ]);
    request["problem"]["orders"][0]["due"] = json!(30);
    request["options"]["work_limit"] = json!(1);
    let plan = json!(solved(&with(request, json!({"hint": {"operations": rows}}))));
    let row = &plan["operations"][0];
    assert_eq!(
        json!([plan["objective"], row["start"], row["assigned"]["crew"], row["changeovers"][0]["start"]]),
        json!([5, 20, "temp", 4])
    );
}

#[test]
fn a_hint_gives_way_to_the_last_plan_in_a_tie() {
    let order = json!({"id": "A", "due": 50, "operations": [{"id": "1", "duration": 2, "planned": {"start": 7}}]});
    let hint = json!({"operations": [{"order": "A", "operation": "1", "start": 3}]});
    let plan = solved(&json!({"problem": {"orders": [order], "objective": {"total_tardiness": 1}}, "hint": hint}));
    assert_eq!(plan.rows()[0].start, 7);
}

fn cutting(id: &str, amount: f64, more: Value) -> Value {
    with(json!({"id": id, "operations": [{"id": "1", "duration": 2, "consumes": {"steel": amount}}]}), more)
}

fn steel(orders: &[Value]) -> Value {
    json!({"materials": [{"id": "steel", "stock": 4, "supplies": [{"at": 9, "amount": 3}]}], "orders": orders})
}

#[test]
fn too_little_material_in_all_needs_no_search() {
    let optional = cutting("C", 50.0, json!({"reject_cost": 1}));
    let mut request = request(&steel(&[cutting("A", 4.0, json!({})), cutting("B", 5.5, json!({})), optional]));
    request.options.work_limit = Some(1);
    let schedule = takt::solve(request).unwrap();
    assert_eq!(schedule.outcome, Outcome::Infeasible);
    let message = r#"Material "steel": it is 2.5 short: the work needs 9.5, and there will only ever be 7. Order "B" needs 5.5, "A" needs 4"#;
    assert_eq!(schedule.conflict[0].message, message);
    assert_eq!(pointers(&schedule.conflict)[1], "/problem/orders/1/operations/0/consumes/steel");
}

#[test]
fn a_conflict_names_the_limits_of_the_plant_model() {
    let step = |id: &str, on: Value, more| with(json!({"id": id, "duration": 2, "demands": on, "family": "new"}), more);
    let by = |deadline: i64, id: &str, steps: &[Value]| json!({"id": id, "deadline": deadline, "operations": steps});
    let (press, other) = (|| json!({"P1": 1}), || json!({"P2": 1}));
    let presses = |more: Value| {
        [with(json!({"id": "P1"}), more.clone()), with(json!({"id": "P2"}), more), json!({"id": "setter"})]
    };
    let either = |id: &str, make: i64, buy: i64| json!({"id": id, "modes": [{"id": "make", "duration": make}, {"id": "buy", "duration": buy}]});
    let late = step("2", json!({}), json!({"earliest_start": 8}));
    let cases = [
        (steel(&[cutting("A", 5.0, json!({"deadline": 10}))]), "/problem/materials/0"),
        (
            json!({"resources": presses(json!({"default_setup": 4, "initial_family": "old", "setup_demands": {"setter": 1}})),
                "orders": [by(9, "A", &[step("1", press(), json!({}))]), by(9, "B", &[step("1", other(), json!({}))])]}),
            "/problem/resources/0/setup_demands",
        ),
        (
            json!({"resources": presses(json!({"blocking": true})),
                "orders": [by(99, "A", &[step("1", press(), json!({"latest_end": 2})), late]), by(6, "B", &[step("1", press(), json!({}))])]}),
            "/problem/resources/0/blocking",
        ),
        (
            json!({"resources": presses(json!({})), "moves": [{"from": "P1", "duration": 3}],
                "orders": [by(6, "A", &[step("1", press(), json!({})), step("2", other(), json!({}))])]}),
            "/problem/moves",
        ),
        (
            json!({"orders": [with(by(5, "A", &[either("1", 1, 9), either("2", 9, 1)]), json!({"same_mode": true}))]}),
            "/problem/orders/0/same_mode",
        ),
        (
            json!({"resources": [{"id": "P1", "breaks": [{"from": 2, "to": 9}]}, {"id": "P2", "breaks": [{"from": 0, "to": 2}]}],
                "groups": [{"id": "crew", "members": ["P1", "P2"], "sticky": true}],
                "orders": [by(4, "A", &[step("1", json!({"crew": 1}), json!({})), step("2", json!({"crew": 1}), json!({}))])]}),
            "/problem/groups/0/sticky",
        ),
    ];
    for (problem, pointer) in cases {
        let schedule = solve(&problem);
        assert!(pointers(&schedule.conflict).contains(&pointer), "{pointer} is not in {:#?}", schedule.conflict);
    }
}
