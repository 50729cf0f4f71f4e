use serde_json::{Value, json};
use takt::{Outcome, StopReason};

use crate::generator;
use crate::support::{Random, cut, pointers, request, seeds, shop, solve, with};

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
        r#"Order "rush": it must end by tick 8; there is no room for all of this on "saw""#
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
