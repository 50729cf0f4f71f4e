//! Proofs on small plants with every feature, calendars and facts, held against what the checker accepts.

use serde_json::{Value, json};
use takt::{Outcome, Request, Schedule};

use crate::support::{Random, list, request, seeds, with};

const TERMS: [&str; 9] = [
    "total_tardiness",
    "total_flow_time",
    "total_earliness",
    "total_lead_time",
    "total_setup_time",
    "total_cost",
    "total_shift",
    "moved_operations",
    "makespan",
];

/// Each part of the model is in about a third of the problems.
struct Generator<'a> {
    random: &'a mut Random,
    has_dates: bool,
}

impl Generator<'_> {
    fn sometimes<T>(&mut self, chance: i64, make: impl FnOnce(&mut Random) -> T) -> Option<T> {
        self.random.percent(chance).then(|| make(self.random))
    }

    fn calendar(&mut self, chance: i64) -> Option<&'static str> {
        (self.has_dates && self.random.percent(chance)).then_some("days")
    }

    fn resource(&mut self, own: Value) -> Value {
        let from = self.random.between(0, 20);
        let breaks = self.sometimes(35, |random| json!([{"from": from, "to": from + random.between(1, 6)}]));
        with(own, json!({"breaks": breaks, "calendar": self.calendar(40), "cost_rate": self.sometimes(20, |_| 1)}))
    }

    fn machine(&mut self, id: &str, may_block: bool) -> Value {
        let own = json!({
            "id": id, "default_setup": self.sometimes(40, |random| random.between(1, 3)), "initial_family": self.sometimes(40, |_| "a"),
            "setup_demands": self.sometimes(35, |_| json!({"setter": 1})), "blocking": may_block && self.random.percent(50),
            "efficiency": self.sometimes(20, |_| 0.7),
        });
        self.resource(own)
    }

    fn work(&mut self, on: &str) -> Value {
        let extra = self.random.pick(&[on, on, "mould"]);
        json!({
            "duration": self.random.pick(&[0, 1, 2, 3, 4, 5]), "demands": {on: 1, extra: 1},
            "setup": self.sometimes(25, |random| json!({on: random.between(1, 3)})),
            "consumes": self.sometimes(20, |_| json!({"steel": 1})), "produces": self.sometimes(10, |_| json!({"steel": 1})),
        })
    }

    fn operation(&mut self, id: i64, in_lots: bool, now: i64) -> Value {
        let on = self.random.pick(&["M0", "M1", "machines", "oven"][..if in_lots { 3 } else { 4 }]);
        let has_modes = self.random.percent(25);
        let work = match has_modes {
            true => {
                json!({"modes": [with(self.work(on), json!({"id": "x"})), with(self.work("M1"), json!({"id": "y", "cost": 3}))]})
            }
            false => self.work(on),
        };
        let (start, assigned) =
            (self.random.between(-3, now + 3), (on == "machines").then(|| json!({"machines": "M0"})));
        let fixed = match self.random.between(0, 15) {
            0 | 1 => json!({"start": start, "end": start + self.random.between(0, 5)}),
            2 => json!({"start": start, "started": true}),
            3 => json!({"start": self.random.between(2, 14)}),
            _ => Value::Null,
        };
        let waits = json!({
            "min_wait": self.sometimes(25, |random| random.between(1, 3)), "max_wait": self.sometimes(20, |random| random.between(3, 7)),
            "wait_calendar": self.calendar(50),
        });
        let own = json!({
            "id": id, "family": self.random.pick(&["a", "b"]), "pausable": self.random.percent(60),
            "transfer_lots": (in_lots && self.random.percent(70)).then(|| self.random.between(2, 4)),
            "planned": self.sometimes(35, |random| json!({"start": random.between(0, 40)})),
            "fixed": fixed.is_object().then(|| with(fixed, json!({"mode": has_modes.then_some("x"), "assigned": assigned}))),
        });
        with(with(own, work), if id > 0 { waits } else { json!({}) })
    }

    fn problem(&mut self) -> Value {
        let (in_lots, now) = (self.random.percent(35), self.random.pick(&[0, 0, 3, 6]));
        let resources = [
            self.machine("M0", !in_lots),
            self.machine("M1", false),
            self.resource(json!({"id": "oven", "capacity": 2, "batch": true, "default_setup": 1})),
            self.resource(json!({"id": "setter"})),
            self.resource(json!({"id": "mould", "held_in_setup": true})),
        ];
        let mut order = |id| {
            let operations: Value = (0..self.random.between(1, 3)).map(|id| self.operation(id, in_lots, now)).collect();
            json!({
                "id": id, "operations": operations, "due": self.random.between(3, 45), "same_mode": self.random.percent(40),
                "release": self.sometimes(30, |random| random.between(1, 9)), "deadline": self.sometimes(15, |random| random.between(8, 30)),
                "reject_cost": self.sometimes(25, |random| random.between(0, 40)),
            })
        };
        let orders = [order("A"), order("B")];
        let mut objective = json!({});
        (0..2).for_each(|_| objective[self.random.pick(&TERMS)] = json!(self.random.between(1, 3)));
        let link = json!({
            "from": {"order": "A", "operation": self.sometimes(50, |_| 0)}, "to": {"order": "B", "operation": self.sometimes(50, |_| 0)},
            "type": self.random.pick(&["finish_to_start", "start_to_start", "finish_to_finish"]), "min_lag": self.random.between(0, 2),
            "max_lag": self.sometimes(25, |random| random.between(6, 20)), "calendar": self.calendar(50),
        });
        let shifts = json!([{"cycle_days": [1], "from": "02:00", "to": "14:00"}]);
        json!({
            "time": self.has_dates.then(|| json!({"start": "2027-03-01", "unit": "hour"})),
            "calendars": self.has_dates.then(|| json!([{"id": "days", "cycle": {"start": "2027-03-01", "days": 1}, "shifts": shifts}])),
            "resources": resources,
            "groups": [{"id": "machines", "members": ["M0", "M1"], "sticky": self.random.percent(50)}],
            "materials": [{"id": "steel", "stock": 1, "supplies": [{"at": self.random.between(2, 40), "amount": 9}]}],
            "moves": self.sometimes(40, |random| json!([{"from": "machines", "to": "M1", "duration": random.between(1, 3)}])),
            "precedences": self.sometimes(35, |_| [link]),
            "orders": orders, "not_before": now, "objective": objective,
        })
    }
}

fn solve(problem: &Value, seed: u64) -> Schedule {
    let mut request = request(problem);
    request.options.work_limit = Some(300_000);
    takt::solve(request).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{problem}"))
}

/// Moves one row, or all from one on, or gives one another way. Ends and changeovers follow from the starts.
fn mutate(random: &mut Random, rows: &mut [Value]) {
    let (index, by) = (random.index(rows.len()), random.pick(&[-24, -5, -3, -2, -1, -1, 1, 1, 2, 3, 6, 24]));
    let moved = match random.between(0, 5) {
        0 if !rows[index]["assigned"].is_null() => {
            return rows[index]["assigned"] = json!({"machines": random.pick(&["M0", "M1"])});
        }
        1 if !rows[index]["mode"].is_null() => {
            return rows[index] = with(rows[index].clone(), json!({"mode": "y", "assigned": null}));
        }
        2 => index..rows.len(),
        _ => index..index + 1,
    };
    rows[moved].iter_mut().for_each(|row| row["start"] = json!(row["start"].as_i64().unwrap() + by));
}

/// Walks among the schedules that the checker accepts, and returns the least objective that it meets.
fn least_by_walking(random: &mut Random, request: &Request, from: &Schedule) -> Option<i64> {
    let place = |row: &Value| json!({"order": row["order"], "operation": row["operation"], "mode": row["mode"], "assigned": row["assigned"], "start": row["start"]});
    let (mut rows, mut least): (Vec<Value>, Option<i64>) =
        (list(&json!(from.operations)).iter().map(place).collect(), None);
    for _ in 0..if rows.is_empty() { 0 } else { 40 } {
        let mut next = rows.clone();
        mutate(random, &mut next);
        let hint =
            takt::read(json!({"problem": {"orders": []}, "hint": {"operations": next}}).to_string()).unwrap().hint;
        let verdict = takt::check(&request.problem, &hint.unwrap().operations).unwrap();
        if verdict.valid {
            (rows, least) = (next, least.into_iter().chain(verdict.objective).min());
        }
    }
    least
}

/// The same problem in a longer time: an order that costs nothing lies at either end of it.
fn padded(problem: &Value) -> Value {
    let idle = |id, start| json!({"id": id, "weight": 0, "operations": [{"id": "1", "duration": 0, "fixed": {"start": start}}]});
    let mut padded = problem.clone();
    padded["orders"].as_array_mut().unwrap().extend([idle("first", 0), idle("last", 300)]);
    padded
}

#[test]
fn no_valid_schedule_beats_a_bound_and_more_time_changes_no_proof() {
    let (mut optimal, mut infeasible, mut walks) = (0, 0, 0);
    for seed in seeds(80) {
        let random = &mut Random(seed);
        let problem = Generator { random, has_dates: seed % 3 == 0 }.problem();
        let (request, schedule) = (request(&problem), solve(&problem, seed));
        assert!(schedule.warnings.iter().all(|warning| !warning.message.contains("defect")), "seed {seed}: {problem}");
        let bound = schedule.lower_bound.unwrap_or(i64::MAX);
        let mut relaxed = with(problem.clone(), json!({"objective": {"total_flow_time": 1}, "precedences": null}));
        relaxed["orders"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|order| (order["deadline"], order["reject_cost"]) = (Value::Null, Value::Null));
        for from in [&schedule, &solve(&relaxed, seed)] {
            let least = least_by_walking(random, &request, from);
            assert!(least.is_none_or(|least| least >= bound), "seed {seed}: {least:?} beats {bound} in {problem}");
            walks += i32::from(least.is_some());
        }
        if problem["objective"]["makespan"].is_null() {
            let longer = solve(&padded(&problem), seed);
            let holds = |bound: Option<i64>, found: Option<i64>| {
                found.is_none_or(|found| bound.is_some_and(|bound| bound <= found))
            };
            assert!(
                holds(schedule.lower_bound, longer.objective) && holds(longer.lower_bound, schedule.objective),
                "seed {seed}: {problem}"
            );
        }
        optimal += i32::from(schedule.outcome == Outcome::Optimal);
        infeasible += i32::from(schedule.outcome == Outcome::Infeasible);
    }
    assert!(optimal > 10 && infeasible > 2 && walks > 60, "{optimal} optimal, {infeasible} infeasible, {walks} walks");
}
