//! How early new orders can end.

use serde_json::{Value, json};
use takt::{Inquiry, Promise};

use crate::plant::Plant;
use crate::support::{Random, check, cut, first_plan, plan, request, seeds, shop, solve, with};

fn inquiry(orders: &[Value]) -> Inquiry {
    Inquiry::new(request(&json!({"orders": orders})).problem.orders)
}

fn promised(problem: &Value, starts: &[i64], orders: &[Value]) -> Promise {
    let (request, rows) = plan(problem, starts);
    takt::promise(&request, &rows, &inquiry(orders)).unwrap()
}

fn ends(promise: &Promise) -> Vec<Option<i64>> {
    promise.orders.iter().map(|order| order.end).collect()
}

#[test]
fn the_setup_of_what_follows_must_still_fit() {
    let problem = shop(json!({"default_setup": 3}), &[cut("A", 5, json!({"family": "oak"}))]);
    let new = |ticks, family| [cut("new", ticks, json!({"family": family}))];
    let cases = [(6, "oak", 6), (3, "ash", 3), (4, "ash", 18)];
    cases
        .into_iter()
        .for_each(|(ticks, family, end)| assert_eq!(ends(&promised(&problem, &[6], &new(ticks, family))), [Some(end)]));
}

#[test]
fn a_material_that_the_plan_needs_is_not_taken() {
    let needs = |amount| json!({"consumes": {"steel": amount}});
    let steel = json!({"materials": [{"id": "steel", "stock": 5, "supplies": [{"at": 40, "amount": 2}]}]});
    let problem = with(shop(json!({}), &[cut("A", 5, needs(4))]), steel);
    let promise = promised(
        &problem,
        &[20],
        &["first", "second", "third"].map(|id| cut(id, 1, needs(1 + (id != "first") as i64))),
    );
    assert_eq!(ends(&promise), [Some(1), Some(41), None]);
    let message = r#"Order "third" cannot be fitted: it needs 2 of the material "steel", and the plan leaves 0"#;
    assert_eq!((promise.orders[2].message.as_deref(), promise.operations.len()), (Some(message), 2));
}

#[test]
fn a_load_is_joined_only_where_it_does_not_grow_longer() {
    let oven = shop(json!({"batch": true, "capacity": 2}), &[cut("A", 8, json!({}))]);
    assert_eq!(
        ends(&promised(&oven, &[2], &[cut("fits", 6, json!({})), cut("full", 6, json!({}))])),
        [Some(10), Some(16)]
    );
    assert_eq!(ends(&promised(&oven, &[2], &[cut("long", 9, json!({}))])), [Some(19)]);
}

#[test]
fn an_order_that_cannot_be_fitted_says_why_and_takes_nothing() {
    let late = with(cut("late", 4, json!({})), json!({"deadline": 6}));
    let orders = [late, cut("huge", 1, json!({"demands": {"saw": 2}})), cut("fine", 1, json!({}))];
    let promise = promised(&shop(json!({}), &[cut("A", 5, json!({}))]), &[0], &orders);
    assert_eq!(ends(&promise), [None, None, Some(6)]);
    assert!(promise.orders[0].message.as_ref().unwrap().ends_with("without that it could end at tick 9"));
    assert!(promise.orders[1].message.as_ref().unwrap().contains("fits no capacity"));
}

#[test]
fn it_is_as_early_as_a_solve_around_the_pinned_plan() {
    for seed in seeds(40) {
        let mut random = Random(seed);
        let mut order = |id: i64| {
            let family = random.between(0, 2);
            let step = |step| {
                let mut mode = |id| json!({"id": id, "duration": random.between(1, 6), "demands": {random.pick(&["a", "b", "c"]): 1}});
                json!({"id": step, "family": family, "modes": [mode(1), mode(2)], "max_wait": (step == 2).then_some(3)})
            };
            json!({"id": id, "operations": Vec::from_iter((0..3).map(step)), "release": random.between(0, 25)})
        };
        let resources =
            json!([{"id": "a", "default_setup": 2}, {"id": "b", "blocking": true}, {"id": "c", "capacity": 2}]);
        let (mut problem, new) =
            (json!({"resources": resources, "orders": Vec::from_iter((0..5).map(&mut order))}), order(5));
        let (request, schedule) = first_plan(&problem);
        let promise = takt::promise(&request, &schedule.entries(), &inquiry(std::slice::from_ref(&new))).unwrap();

        for (number, row) in schedule.rows().iter().enumerate() {
            problem["orders"][number / 3]["weight"] = 0.into();
            problem["orders"][number / 3]["operations"][number % 3]["fixed"] =
                json!({"start": row.start, "mode": row.mode});
        }
        problem["orders"].as_array_mut().unwrap().push(new);
        problem["objective"] = json!({"total_flow_time": 1});
        assert_eq!(ends(&promise), [Some(solve(&problem).orders[5].end)], "{problem}");
    }
}

#[test]
fn a_plant_stays_valid_with_the_promised_rows() {
    for seed in seeds(4) {
        let mut plant = Plant::new(seed);
        let (mut problem, new) = (plant.problem(5), [plant.order(0), plant.order(0)]);
        let (request, schedule) = first_plan(&problem);
        let promise = takt::promise(&request, &schedule.entries(), &inquiry(&new)).unwrap();
        assert!(ends(&promise).iter().all(Option::is_some), "{promise:?}");

        problem["orders"].as_array_mut().unwrap().extend(new);
        let verdict = check(&problem, &json!([schedule.rows(), &promise.operations].concat()));
        assert!(verdict.valid, "{verdict:?}");
    }
}
