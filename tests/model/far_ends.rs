//! Breaks "until further notice" and orders parked for decades neither stretch the horizon nor make a claim false.

use serde_json::{Value, json};
use takt::{Outcome, Schedule};

use crate::support::{Random, check, cut, dated, pointers, row, seeds, shop, solve, weekdays, with};

fn result(schedule: &Schedule) -> (Outcome, Option<i64>) {
    (schedule.outcome, schedule.objective)
}

fn either(id: &str, on_old: i64, on_saw: i64) -> Value {
    let modes = [("old", on_old), ("saw", on_saw)]
        .map(|(machine, duration)| json!({"id": machine, "duration": duration, "demands": {machine: 1}}));
    json!({"id": id, "operations": [{"id": "cut", "modes": modes}]})
}

fn on_old(id: &str, duration: i64) -> Value {
    cut(id, duration, json!({"demands": {"old": 1}}))
}

fn two_machines(saw: Value, old: Value, orders: &[Value]) -> Value {
    json!({"resources": [with(json!({"id": "saw"}), saw), with(json!({"id": "old"}), old)], "orders": orders})
}

fn ways_to_go(from: Value, to: Value) -> [Value; 2] {
    [
        json!({"breaks": [{"from": from, "to": to}]}),
        json!({"capacity_windows": [{"from": from, "to": to, "capacity": 0}]}),
    ]
}

#[test]
fn a_machine_that_is_gone_leaves_sums_provable_in_any_unit() {
    let due = |order| with(order, json!({"due": 50, "weight": 1000}));
    let orders = [due(either("A", 30, 40)), due(either("B", 30, 50)), due(on_old("C", 20)), either("D", 1, 1)];
    let ends = [("second", json!("2099-12-31")), ("minute", json!("9999-12-31")), ("minute", json!(i64::MAX))];
    for (unit, to) in ends {
        for old in ways_to_go(json!(45), to) {
            let mut problem = dated(two_machines(json!({}), old, &orders));
            (problem["time"]["unit"], problem["objective"]) = (json!(unit), json!({"total_tardiness": 1}));
            assert_eq!(result(&solve(&problem)), (Outcome::Optimal, Some(40_000)), "{problem}");
        }
    }
}

#[test]
fn under_shifts_the_last_day_of_a_retired_machine_goes_to_the_work_that_needs_it() {
    let orders = [either("A", 200, 300), on_old("B", 400)];
    let retired = json!({"calendar": "week", "breaks": [{"from": "2027-03-23", "to": "9999-12-31"}]});
    let mut problem =
        dated(with(two_machines(json!({"calendar": "week"}), retired, &orders), weekdays("08:00", "16:00")));
    assert_eq!(result(&solve(&problem)), (Outcome::Optimal, Some(480 + 400)));

    problem["orders"][0] = on_old("A", 200);
    let schedule = solve(&problem);
    assert_eq!(schedule.outcome, Outcome::Infeasible);
    assert!(pointers(&schedule.conflict).contains(&"/problem/resources/1/breaks/0"), "{:?}", schedule.conflict);
}

#[test]
fn work_waits_for_a_far_end_where_it_must_or_where_that_pays() {
    let far = 600_000_000;
    let down = json!({"breaks": [{"from": 10, "to": far}]});
    let orders = [on_old("A", 6), on_old("B", 7)];
    assert_eq!(result(&solve(&two_machines(json!({}), down.clone(), &orders))), (Outcome::Optimal, Some(far + 6)));

    let orders = [with(on_old("urgent", 5), json!({"release": 2, "due": 7})), on_old("whenever", 4)];
    let problem = with(two_machines(json!({}), down, &orders), json!({"objective": {"total_tardiness": 1}}));
    assert_eq!(result(&solve(&problem)), (Outcome::Optimal, Some(0)));
}

#[test]
fn work_waits_for_an_endless_end_only_where_nothing_else_is_possible() {
    let gone = json!({"breaks": [{"from": 10, "to": "9999-06-30"}]});
    let orders = [with(on_old("urgent", 5), json!({"release": 2, "due": 7})), on_old("whenever", 4)];
    let mut problem = dated(with(two_machines(json!({}), gone, &orders), json!({"objective": {"total_tardiness": 1}})));
    assert_eq!(result(&solve(&problem)), (Outcome::Optimal, Some(2)));

    problem["orders"][1] = on_old("whenever", 6);
    let schedule = solve(&problem);
    assert_eq!(result(&schedule), (Outcome::Optimal, Some(0)));
    assert!(row(&schedule, "whenever", "cut").start_at.as_ref().unwrap().starts_with("9999-07-01"));
}

/// Moving a break's end from near to far changes the optimum only by that distance, or not at all.
#[test]
fn a_far_end_gives_the_optimum_of_a_near_one() {
    const NEAR: i64 = 10_000;
    const FAR: i64 = 600_000_000;
    let mut waited = 0;
    for seed in seeds(60) {
        let mut random = Random(seed);
        let order = |id: usize| match random.percent(50) {
            true => on_old(&id.to_string(), random.between(1, 9)),
            false => either(&id.to_string(), random.between(1, 9), random.between(5, 30)),
        };
        let orders: Vec<Value> = (0..4).map(order).collect();
        let (from, way) = (random.between(0, 25), random.index(2));
        let [near, far] = [NEAR, FAR].map(|to| {
            let schedule = solve(&two_machines(json!({}), ways_to_go(json!(from), json!(to))[way].clone(), &orders));
            assert_eq!(schedule.outcome, Outcome::Optimal, "seed {seed}");
            schedule.objective.unwrap()
        });
        waited += usize::from(near > NEAR);
        assert_eq!(far, if near > NEAR { near - NEAR + FAR } else { near }, "seed {seed}");
    }
    assert!(waited > 10, "{waited}");
}

#[test]
fn an_order_parked_for_centuries_unrolls_only_its_own_weeks() {
    let orders = [cut("now", 600, json!({"pausable": true, "family": "a"})), cut("parked", 60, json!({"family": "b"}))];
    let saw = json!({"calendar": "week", "default_setup": 20_000});
    let mut problem = dated(with(shop(saw, &orders), weekdays("08:00", "16:00")));
    problem["orders"][1]["release"] = json!("9000-01-04");
    problem["objective"] = json!({"total_flow_time": 1});
    let schedule = solve(&problem);
    assert_eq!(schedule.outcome, Outcome::Optimal);
    assert_eq!(row(&schedule, "now", "cut").end_at.as_deref(), Some("2027-03-23T10:00:00+01:00"));
    assert_eq!(row(&schedule, "parked", "cut").start_at.as_deref(), Some("9000-01-06T08:00:00+01:00"));

    let rows: Value = (schedule.rows().iter())
        .map(|row| json!({"order": row.order, "operation": row.operation, "start": row.start}))
        .collect();
    assert!(check(&problem, &rows).valid);
    problem["resources"][0]["breaks"] = json!([{"from": "2030-01-01", "to": "8999-01-01"}]);
    problem["resources"][0]["default_setup"] = json!(600_000);
    assert!(check(&problem, &rows).violations[0].message.contains("its setup"));
}

#[test]
fn work_behind_a_break_of_decades_is_planned_after_it_with_a_warning() {
    let span = json!([{"from": "2027-03-01", "to": "2099-12-31"}]);
    let plant = dated(with(shop(json!({"calendar": "week"}), &[cut("A", 60, json!({}))]), weekdays("08:00", "16:00")));
    for place in [("resources", "breaks"), ("calendars", "closed")] {
        let mut problem = plant.clone();
        problem[place.0][0][place.1] = span.clone();
        let schedule = solve(&problem);
        assert_eq!(schedule.outcome, Outcome::Optimal);
        assert_eq!(row(&schedule, "A", "cut").start_at.as_deref(), Some("2100-01-01T08:00:00+01:00"));
        assert!(schedule.warnings[0].message.contains("over 30 days"), "{:?}", schedule.warnings);
    }
}
