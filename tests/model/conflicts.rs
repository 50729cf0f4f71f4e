use serde_json::{Value, json};
use takt::{Outcome, Schedule, StopReason};

use crate::generator;
use crate::support::{Random, cut, dated, pointers, request, seeds, shop, solve, weekdays, with};

fn due_by(id: &str, deadline: i64) -> Value {
    with(cut(id, 5, json!({})), json!({"deadline": deadline}))
}

#[test]
fn only_the_limits_at_fault_are_named() {
    let mut orders: Vec<_> = (0..20).map(|number| due_by(&format!("calm {number}"), 500 + number)).collect();
    orders.insert(7, due_by("rush", 8));
    orders.push(due_by("urgent", 9));
    let schedule = solve(&shop(json!({"breaks": [{"from": 50, "to": 60}]}), &orders));
    assert_eq!((schedule.outcome, schedule.stop_reason), (Outcome::Infeasible, Some(StopReason::Proved)));
    assert_eq!((&schedule.operations, schedule.objective, schedule.lower_bound), (&None, None, None));
    assert_eq!(pointers(&schedule.conflict), ["/problem/orders/7/deadline", "/problem/orders/21/deadline"]);
    assert_eq!(
        schedule.conflict[0].message,
        "Order \"rush\": it must end by tick 8; there is no room for all of this on \"saw\": \
         at tick 4, 2 operations need a capacity of 2, and it is 1"
    );
}

#[test]
fn a_break_a_fact_and_now_can_be_part_of_it() {
    let booked = cut("booked", 1, json!({"fixed": {"start": 10, "end": 14}}));
    let problem = shop(json!({"breaks": [{"from": 40, "to": 41}, {"from": 16, "to": 20}]}), &[due_by("A", 24), booked]);
    let expected = [
        "/problem/orders/0/deadline",
        "/problem/orders/1/operations/0/fixed",
        "/problem/not_before",
        "/problem/resources/0/breaks/1",
    ];
    assert_eq!(pointers(&solve(&with(problem, json!({"not_before": 8}))).conflict), expected);
}

#[test]
fn a_cycle_of_lags_that_cannot_hold_is_named() {
    let link =
        |from, to, lag| json!({"from": {"order": from}, "to": {"order": to}, "type": "start_to_start", "min_lag": lag});
    let mut problem = shop(json!({"capacity": 3}), &["A", "B", "C"].map(|id| cut(id, 1, json!({}))));
    problem["precedences"] = json!([link("A", "B", 5), link("B", "C", 1), link("B", "A", -4)]);
    assert_eq!(pointers(&solve(&problem).conflict), ["/problem/precedences/0", "/problem/precedences/2"]);
}

/// With one unit of work for each search, only what needs none is proved.
fn at_once(problem: &Value) -> Schedule {
    let mut request = request(problem);
    request.options.work_limit = Some(1);
    takt::solve(request).unwrap()
}

fn plant(orders: usize) -> Vec<Value> {
    (0..orders).map(|id| cut(&id.to_string(), 20 + id as i64 % 7, json!({}))).collect()
}

#[test]
fn more_work_than_time_is_named_with_its_resource_and_span_at_any_size() {
    let orders: Vec<Value> =
        plant(3000).into_iter().map(|order| with(order, json!({"deadline": "2027-03-26"}))).collect();
    let schedule = at_once(&dated(with(shop(json!({"calendar": "week"}), &orders), weekdays("08:00", "16:00"))));
    assert_eq!(schedule.outcome, Outcome::Infeasible);
    let figures = "on \"saw\": from Mon 2027-03-22 08:00 to Fri 2027-03-26 16:00, \
                   3000 operations need 68994 minutes of capacity, and there are 2400";
    assert!(schedule.conflict[0].message.ends_with(figures), "{}", schedule.conflict[0].message);
    assert_eq!(schedule.conflict.len(), 93 + 1);
}

#[test]
fn an_overload_in_a_huge_plant_stops_the_search_beside_which_it_is_found() {
    let order = |id: usize| {
        let mut order = takt::Order::new(id.to_string(), [takt::Operation::new("cut", 5, [("saw", 1)])]);
        order.deadline = Some(if id < 3 { 14 } else { 1_000_000 }.into());
        order
    };
    let mut request = takt::Request::new(takt::Problem::new([takt::Resource::new("saw", 1)], (0..50_000).map(order)));
    (request.options.threads, request.options.time_limit_s) = (Some(2), Some(600.0));
    let conflict = takt::solve(request).unwrap().conflict;
    assert_eq!(pointers(&conflict), [0, 1, 2].map(|order| format!("/problem/orders/{order}/deadline")));
}

#[test]
fn two_pins_or_two_links_are_named_in_a_large_plant() {
    let mut problem = shop(json!({}), &plant(3000));
    let link = |from, to| json!({"from": {"order": from}, "to": {"order": to}, "type": "start_to_start", "min_lag": 1});
    problem["precedences"] = json!([link(5, 6), link(700, 2100), link(2100, 700)]);
    assert_eq!(pointers(&solve(&problem).conflict), ["/problem/precedences/1", "/problem/precedences/2"]);
    assert_eq!(at_once(&problem).outcome, Outcome::Infeasible);

    problem["precedences"] = json!([]);
    for order in [700, 2100] {
        problem["orders"][order]["operations"][0]["fixed"] = json!({"start": 400 + order / 700});
    }
    let pins = ["/problem/orders/700/operations/0/fixed", "/problem/orders/2100/operations/0/fixed"];
    assert_eq!(pointers(&solve(&problem).conflict), pins);
    assert_eq!(at_once(&problem).outcome, Outcome::Infeasible);
}

#[test]
fn the_operation_that_fits_no_shift_is_named() {
    let mut orders = plant(200);
    orders.push(cut("frame", "PT10H", json!({"pausable": true, "demands": {"saw": 2}})));
    let shift = |from, to, capacity| json!({"days": ["mon", "tue"], "from": from, "to": to, "capacity": capacity});
    let calendars =
        json!({"calendars": [{"id": "day", "shifts": [shift("06:00", "14:00", 3), shift("14:00", "22:00", 1)]}]});
    let schedule = solve(&dated(with(shop(json!({"calendar": "day"}), &orders), calendars)));
    assert_eq!(pointers(&schedule.conflict), ["/problem/resources/0/calendar", "/problem/orders/200/operations/0"]);
    assert!(schedule.conflict[1].message.ends_with(r#"it needs 2 of "saw" for 600 minutes"#));
}

#[test]
fn every_conflict_is_short_and_points_into_its_request() {
    let mut infeasible = 0;
    for seed in seeds(200) {
        let problem = generator::problem(&mut Random(seed), 3);
        if takt::validate(&request(&problem)).is_err() {
            continue;
        }
        let schedule = solve(&problem);
        if schedule.outcome == Outcome::Infeasible {
            infeasible += 1;
            assert!((1..=8).contains(&schedule.conflict.len()), "seed {seed}: {problem}");
            for pointer in pointers(&schedule.conflict) {
                assert!(problem.pointer(&pointer["/problem".len()..]).is_some(), "seed {seed}: {pointer} in {problem}");
            }
        }
    }
    assert!(infeasible > 20, "{infeasible} were infeasible");
}
