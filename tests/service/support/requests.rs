//! Requests that take a known time.

use serde_json::{Value, json};

/// Proved at once, with a makespan of 9.
pub fn tiny() -> Value {
    json!({"problem": {
        "resources": [{"id": "lathe", "capacity": 2}, {"id": "crew", "capacity": 3}],
        "orders": [
            {"id": "shaft", "operations": [
                {"id": "10", "duration": 4, "demands": {"lathe": 1, "crew": 2}},
                {"id": "20", "duration": 2, "demands": {"crew": 1}},
            ]},
            {"id": "gearbox", "operations": [{"id": "10", "duration": 3, "demands": {"crew": 2}}]},
        ],
        "precedences": [{"from": {"order": "shaft"}, "to": {"order": "gearbox", "operation": "10"}}],
    }, "options": {"threads": 1}})
}

/// Runs until it is stopped.
pub fn endless() -> Value {
    lasting(600.0)
}

/// Uses all its time: random square job shops of this size are beyond any known proof.
pub fn lasting(seconds: f64) -> Value {
    const SIZE: usize = 25;
    let mut state = 1_u64;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % limit
    };
    let mut order = |id| {
        let mut machines: Vec<_> = (0..SIZE).collect();
        let step = |id| {
            let machine = machines.swap_remove(below(machines.len())).to_string();
            json!({"id": id, "duration": 1 + below(99), "demands": {machine: 1}})
        };
        json!({"id": id, "operations": Vec::from_iter((0..SIZE).map(step))})
    };
    json!({
        "problem": {
            "resources": Vec::from_iter((0..SIZE).map(|id| json!({"id": id}))),
            "orders": Vec::from_iter((0..SIZE).map(&mut order)),
        },
        "options": {"time_limit_s": seconds, "threads": 1},
    })
}

/// Ends with its first schedule.
pub fn shop(operations: usize) -> Value {
    let step = |id| json!({"id": id, "duration": 1 + id % 7, "demands": {"saw": 1}});
    let order = |id| json!({"id": id, "operations": Vec::from_iter((0..10).map(step))});
    let orders = Vec::from_iter((0..operations / 10).map(order));
    json!({"problem": {"resources": [{"id": "saw"}], "orders": orders}, "options": {"gap_limit": 1, "threads": 1}})
}

pub fn with(mut request: Value, field: &str, value: impl Into<Value>) -> Value {
    request[field] = value.into();
    request
}
