//! Why an order ends when it does.

use serde_json::{Value, json};

use crate::plant::Plant;
use crate::support::{cut, first_plan, plan, seeds, shop, with};

/// Of order "B": its causes as `[kind, subject, ticks]`, and its earliest end.
fn explained(problem: &Value, starts: &[i64]) -> (Value, i64) {
    let (request, rows) = plan(problem, starts);
    let explanation = takt::explain(&request, &rows, "B").unwrap();
    let causes = explanation.causes.unwrap().into_iter().map(|cause| {
        json!([cause.kind, cause.resource.or(cause.material).or(cause.orders.first().cloned()), cause.ticks])
    });
    (causes.collect(), explanation.earliest_end.unwrap())
}

fn pair(saw: Value, first: Value, second: Value) -> Value {
    shop(saw, &[cut("A", 10, first), cut("B", 3, second)])
}

#[test]
fn the_message_can_be_passed_on() {
    let mut problem = pair(json!({"breaks": [{"from": 11, "to": 15}]}), json!({}), json!({}));
    problem["orders"][1]["due"] = 12.into();
    let (request, rows) = plan(&problem, &[0, 15]);
    assert_eq!(
        takt::explain(&request, &rows, "B").unwrap().message,
        r#"Order "B" ends at tick 18, 6 ticks late. Besides its work it has 10 ticks waiting for "saw", which is busy with order "A", and 5 ticks in which "saw" is closed; ahead of all other work, it could end at tick 3."#
    );
}

#[test]
fn each_kind_of_cause_is_told_apart() {
    let (none, work) = (json!({}), json!(["work", null, 3]));
    let families = pair(json!({"default_setup": 4}), json!({"family": "oak"}), json!({"family": "ash"}));
    assert_eq!(explained(&families, &[0, 14]), (json!([["busy", "saw", 10], ["setup", "saw", 4], work]), 3));

    let steel = json!({"materials": [{"id": "steel", "supplies": [{"at": 14, "amount": 1}]}]});
    let short = with(pair(none.clone(), none.clone(), json!({"consumes": {"steel": 1}})), steel);
    assert_eq!(explained(&short, &[0, 14]), (json!([["material", "steel", 14], work]), 17));

    let link = json!({"precedences": [{"from": {"order": "A"}, "to": {"order": "B"}, "min_lag": 2}]});
    let linked = with(pair(none.clone(), none.clone(), none.clone()), link);
    assert_eq!(explained(&linked, &[1, 13]), (json!([["predecessor", "A", 11], work, ["lag", null, 2]]), 15));

    let pinned = pair(none.clone(), none.clone(), json!({"fixed": {"start": 20}}));
    assert_eq!(explained(&pinned, &[0, 20]), (json!([["fixed", null, 20], work]), 23));
    let behind_a_pin = pair(none.clone(), json!({"fixed": {"start": 2}}), none.clone());
    assert_eq!(explained(&behind_a_pin, &[2, 17]), (json!([["busy", "saw", 12], ["free", null, 5], work]), 15));
}

#[test]
fn the_ticks_count_from_now_and_follow_lots_and_moves() {
    let first = json!({"id": "10", "duration": 8, "demands": {"saw": 1}, "transfer_lots": 4});
    let problem = json!({
        "not_before": 5, "resources": [{"id": "saw"}, {"id": "mill"}], "moves": [{"to": "mill", "duration": 2}],
        "orders": [{"id": "B", "operations": [first, {"id": "20", "duration": 12, "demands": {"mill": 1}}]}],
    });
    assert_eq!(explained(&problem, &[5, 9]), (json!([["work", null, 14], ["lag", null, 2]]), 21));
}

#[test]
fn an_order_that_is_left_out_has_only_a_message() {
    let mut problem = pair(json!({}), json!({}), json!({}));
    problem["orders"][1]["reject_cost"] = 1.into();
    let (request, rows) = plan(&problem, &[0]);
    let explanation = serde_json::to_value(takt::explain(&request, &rows, "B").unwrap()).unwrap();
    assert_eq!(explanation.as_object().unwrap().len(), 3);
    assert!(explanation["rejected"] == true && explanation["message"].as_str().unwrap().contains("`reject_cost` of 1"));
}

#[test]
fn every_tick_of_every_order_of_a_plant_has_a_cause() {
    for seed in seeds(3) {
        let (request, schedule) = first_plan(&Plant::new(seed).problem(5));
        for order in schedule.orders.iter().filter(|order| !order.rejected) {
            let explanation = takt::explain(&request, &schedule.entries(), &order.id).unwrap();
            let ticks: Vec<i64> = explanation.causes.iter().flatten().map(|cause| cause.ticks).collect();
            assert_eq!(ticks.iter().sum::<i64>(), order.end, "{explanation:?}");
            assert!(ticks.is_sorted_by(|one, other| one >= other) && !ticks.contains(&0), "{explanation:?}");
            assert!(explanation.earliest_end <= Some(order.end), "{explanation:?}");
        }
    }
}
