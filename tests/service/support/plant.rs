//! A small seeded plant with every feature of the plant model and of routings. A tick is an hour.

use serde_json::{Value, json};

pub const DAY: i64 = 24;

pub struct Plant {
    state: u64,
    orders: i64,
}

impl Plant {
    pub fn new(seed: u64) -> Self {
        Self { state: seed, orders: 0 }
    }

    pub fn below(&mut self, limit: i64) -> i64 {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as i64 % limit
    }

    /// The next of its orders, which is due a few days after `now`.
    pub fn order(&mut self, now: i64) -> Value {
        self.orders += 1;
        let (item, colour, quantity) = (self.below(3), self.below(2), 4 + self.below(9));
        let made_or_bought = |work: f64, held: &str| {
            json!([{"id": "make", "per_piece": work, "demands": {held: 1}},
                   {"id": "buy", "duration": DAY, "cost": 40, "meta": {"supplier": 7}}])
        };
        let mut order = json!({
            "id": format!("order {}", self.orders), "quantity": quantity, "same_mode": true,
            "due": now + DAY * (1 + self.below(3)),
            "operations": [
                {"id": "cut", "per_piece": 0.4, "demands": {"saws": 1, "hands": 1}, "pausable": true,
                 "consumes": {"steel": 0.25 * quantity as f64}, "transfer_lots": 2},
                {"id": "press", "per_piece": 0.3, "demands": {"press": 1, "mould": 1}, "pausable": true,
                 "family": format!("item {item}"), "setup": {"press": 1 + item}},
                {"id": "wash", "duration": 1 + self.below(2), "demands": {"washer": 1}},
                {"id": "paint", "duration": 1 + self.below(3), "demands": {"booth": 1}, "family": format!("colour {colour}"),
                 "max_wait": 2 * DAY, "wait_calendar": "days"},
                {"id": "bake", "duration": 3 + self.below(3), "demands": {"oven": 1 + self.below(2)}, "family": "hot"},
                {"id": "fit", "modes": made_or_bought(0.3, "hands"), "min_wait": 2, "produces": {"scrap": 0.1}},
                {"id": "pack", "modes": made_or_bought(0.25, "bench")},
            ],
        });
        if self.below(5) == 0 {
            order["reject_cost"] = 100_000.into();
        }
        order
    }

    pub fn problem(&mut self, orders: usize) -> Value {
        let on_days = |id: &str, mut fields: Value| {
            (fields["id"], fields["calendar"]) = (id.into(), "days".into());
            fields
        };
        let deliveries: Vec<_> = (1..4).map(|week| json!({"at": week * 5 * DAY, "amount": 40.5})).collect();
        json!({
            "time": {"start": "2027-03-01T00:00", "zone": "Europe/Berlin", "unit": "hour"},
            "calendars": [
                {"id": "days", "shifts": [{"days": ["mon", "tue", "wed", "thu", "fri"], "from": "06:00", "to": "22:00"}],
                 "open": [{"from": "2027-03-06T06:00", "to": "2027-03-06T14:00"}]},
                {"id": "rota", "cycle": {"start": "2027-03-01", "days": 4},
                 "shifts": [{"cycle_days": [1, 2, 3], "from": "00:00", "to": "24:00"}]},
            ],
            "resources": [
                on_days("saw 1", json!({})),
                on_days("saw 2", json!({"efficiency": 0.8, "cost_rate": 1})),
                on_days("day hand", json!({})),
                on_days("spare hand", json!({"capacity_windows": [{"from": DAY, "to": 2 * DAY, "capacity": 0}]})),
                on_days("press", json!({"setup_demands": {"setter": 1}})),
                on_days("setter", json!({})),
                {"id": "mould", "held_in_setup": true},
                on_days("washer", json!({"blocking": true})),
                on_days("booth", json!({"default_setup": 2, "setups": [{"from": "colour 0", "to": "colour 1", "duration": 1}]})),
                {"id": "oven", "calendar": "rota", "batch": true, "capacity": 3},
                on_days("bench", json!({"capacity": 2})),
            ],
            "groups": [
                {"id": "saws", "members": ["saw 1", "saw 2"]},
                {"id": "hands", "members": ["day hand", "spare hand"], "sticky": true},
            ],
            "materials": [{"id": "steel", "stock": 30, "supplies": deliveries}, {"id": "scrap"}],
            "moves": [{"from": "saws", "to": "press", "duration": 1}, {"from": "oven", "duration": 2}],
            "orders": Vec::from_iter((0..orders).map(|_| self.order(0))),
            "precedences": [
                {"from": {"order": "order 1"}, "to": {"order": "order 2", "operation": "pack"}, "min_lag": 3, "calendar": "days"},
            ],
            "objective": {"total_tardiness": 10, "makespan": 1, "total_cost": 1, "total_setup_time": 1},
        })
    }
}
