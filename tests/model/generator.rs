//! Tiny problems that mix every feature that needs no dates.

use serde_json::{Value, json};

use crate::support::Random;

const FAMILIES: [&str; 3] = ["x", "y", "z"];
const TYPES: [&str; 4] = ["finish_to_start", "start_to_start", "finish_to_finish", "start_to_finish"];
const TERMS: [&str; 5] = ["makespan", "total_tardiness", "tardy_orders", "max_tardiness", "total_flow_time"];

/// It has `free` operations that are neither fixed nor facts, and up to three that are.
pub fn problem(random: &mut Random, free: usize) -> Value {
    let resources: Vec<Value> = (0..random.between(1, 2)).map(|number| resource(random, number)).collect();
    let mut kinds = vec![false; free];
    for _ in 0..random.between(0, 3) {
        kinds.insert(random.index(kinds.len() + 1), true);
    }
    let mut orders: Vec<Value> = Vec::new();
    let mut references = Vec::new();
    for (number, is_fixed) in kinds.into_iter().enumerate() {
        if orders.is_empty() || random.percent(45) {
            let mut order = json!({"id": format!("J{number}"), "chained": random.percent(70), "operations": []});
            sometimes(
                random,
                &mut order,
                &[("release", 25, -3, 6), ("due", 70, -3, 14), ("deadline", 10, 8, 25), ("weight", 50, 0, 3)],
            );
            references.push(json!({"order": order["id"]}));
            orders.push(order);
        }
        let order = orders.last_mut().unwrap();
        let follows = order["chained"] == true && order["operations"] != json!([]);
        references.push(json!({"order": order["id"], "operation": number}));
        order["operations"].as_array_mut().unwrap().push(operation(random, number, &resources, follows, is_fixed));
    }
    let precedences: Vec<Value> = (0..random.between(0, 2)).map(|_| precedence(random, &references)).collect();
    let mut problem = json!({"resources": resources, "orders": orders, "precedences": precedences});
    sometimes(random, &mut problem, &[("not_before", 30, 1, 6)]);
    if random.percent(60) {
        problem["objective"] = json!({random.pick(&TERMS): random.between(1, 3), random.pick(&TERMS): 1});
    }
    problem
}

/// Each of `fields` is (name, chance in percent, least, most).
fn sometimes(random: &mut Random, object: &mut Value, fields: &[(&str, i64, i64, i64)]) {
    for &(name, chance, least, most) in fields {
        if random.percent(chance) {
            object[name] = random.between(least, most).into();
        }
    }
}

fn spans(random: &mut Random) -> Vec<Value> {
    let mut to = -3;
    let span = |_| {
        let from = to + random.between(0, 6);
        to = from + random.between(1, 3);
        json!({"from": from, "to": to})
    };
    (0..2).map(span).collect()
}

fn resource(random: &mut Random, number: i64) -> Value {
    let capacity = random.pick(&[1, 1, 1, 2, 3]);
    let mut resource = json!({"id": format!("R{number}"), "capacity": capacity});
    let has_setups = capacity == 1 && random.percent(60);
    if has_setups {
        let pairs =
            FAMILIES.map(|from| json!({"from": from, "to": random.pick(&FAMILIES), "duration": random.between(0, 4)}));
        resource["setups"] = json!(pairs);
        resource["default_setup"] = random.between(0, 2).into();
        resource["initial_family"] = json!(random.percent(50).then(|| random.pick(&FAMILIES)));
    }
    if random.percent(40) {
        resource["breaks"] = spans(random).into();
    }
    if random.percent(30) {
        let mut windows = spans(random);
        for window in &mut windows {
            window["capacity"] = random.between(0, if has_setups { 1 } else { capacity + 1 }).into();
        }
        resource["capacity_windows"] = windows.into();
    }
    resource
}

fn work(random: &mut Random, id: Value, resources: &[Value]) -> Value {
    let mut work = json!({"id": id, "duration": random.between(0, 4), "demands": {}});
    for resource in resources {
        if random.percent(75) {
            work["demands"][resource["id"].as_str().unwrap()] =
                random.between(1, resource["capacity"].as_i64().unwrap()).into();
        }
    }
    work
}

fn operation(random: &mut Random, number: usize, resources: &[Value], follows: bool, is_fixed: bool) -> Value {
    let has_modes = random.percent(30);
    let mut operation = if has_modes {
        json!({"id": number, "modes": [work(random, "a".into(), resources), work(random, "b".into(), resources)]})
    } else {
        work(random, number.into(), resources)
    };
    operation["family"] = random.pick(&FAMILIES).into();
    operation["pausable"] = random.percent(40).into();
    sometimes(random, &mut operation, &[("earliest_start", 10, 0, 8), ("latest_end", 5, 8, 25)]);
    if follows {
        sometimes(random, &mut operation, &[("min_wait", 20, 0, 2), ("max_wait", 15, 2, 5)]);
    }
    if is_fixed {
        let start = random.between(-4, 12);
        operation["fixed"] = if random.percent(80) {
            json!({"start": start, "end": start + random.between(0, 5)})
        } else {
            json!({"start": start + 4})
        };
        operation["fixed"]["mode"] = json!(has_modes.then_some("a"));
    }
    operation
}

fn precedence(random: &mut Random, references: &[Value]) -> Value {
    let (from, to) = (&references[random.index(references.len())], &references[random.index(references.len())]);
    let mut precedence = json!({"from": from, "to": to});
    let is_loop = from["order"] == to["order"];
    if is_loop || random.percent(60) {
        let least = if is_loop { random.between(-8, 1) } else { random.between(-4, 3) };
        precedence["type"] = random.pick(&TYPES).into();
        precedence["min_lag"] = least.into();
        sometimes(random, &mut precedence, &[("max_lag", 35, least + 1, least + 14)]);
    }
    precedence
}
