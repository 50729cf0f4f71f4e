//! Requests as other programs write them: read as they were meant, or answered with a warning.

use serde_json::{Value, json};
use takt::{Fault, Outcome};

use crate::support::{Random, check, cut, dated, faults, pointers, request, row, seeds, shop, solve, weekdays, with};

fn warnings(problem: &Value) -> Vec<Fault> {
    takt::validate(&request(problem)).unwrap()
}

fn in_hours(problem: Value) -> Value {
    let mut problem = dated(problem);
    problem["time"]["unit"] = json!("hour");
    problem
}

fn monday_at(minutes: i64) -> String {
    format!("2027-03-22T{:02}:{:02}", minutes / 60, minutes % 60)
}

#[test]
fn each_tick_has_the_least_capacity_of_its_minutes() {
    for seed in seeds(40) {
        let mut random = Random(seed);
        let (own, handover, shifts) =
            (random.between(0, 4), random.between(1, 47) * 10, [0; 2].map(|_| random.between(1, 4)));
        let has_shifts = random.percent(50);
        let mut minutes: Vec<i64> =
            (0..480).map(|minute| if has_shifts { shifts[usize::from(minute >= handover)] } else { own }).collect();
        let (mut windows, mut from) = (vec![json!({"from": 100, "to": 101, "capacity": 9})], 0);
        while from < 400 {
            let (to, capacity) = (from + random.between(1, 8) * 10, random.between(1, 4));
            if random.percent(75) {
                windows.push(json!({"from": monday_at(from), "to": monday_at(to), "capacity": capacity}));
                minutes[from as usize..to as usize].fill(capacity);
            }
            from = to;
        }
        let handover = &monday_at(handover)[11..];
        let shift = |from, to, capacity| json!({"days": ["mon"], "from": from, "to": to, "capacity": capacity});
        let calendars = json!([{"id": "day", "shifts": [shift("00:00", handover, shifts[0]), shift(handover, "08:00", shifts[1])]}]);
        let saw = json!({"capacity": own, "capacity_windows": windows, "calendar": has_shifts.then_some("day")});
        let rows: Value = (0..8).map(|hour| json!({"order": hour, "operation": "cut", "start": hour})).collect();
        for excess in [0, 1] {
            let amount = |hour: usize| minutes[60 * hour..][..60].iter().min().unwrap() + excess;
            let orders: Vec<Value> =
                (0..8).map(|hour| cut(&hour.to_string(), 1, json!({"demands": {"saw": amount(hour)}}))).collect();
            let problem = in_hours(with(shop(saw.clone(), &orders), json!({"calendars": calendars})));
            assert_eq!(check(&problem, &rows).violations.len(), 8 * excess as usize, "seed {seed}: {problem}");
        }
    }
}

#[test]
fn windows_that_fill_a_tick_only_together_give_it_and_a_refusal_blames_rounding() {
    let window = |from, to| json!({"from": monday_at(from), "to": monday_at(to), "capacity": 2});
    let problem =
        |windows| in_hours(shop(json!({"capacity": 0, "capacity_windows": windows}), &[cut("A", 1, json!({}))]));
    assert_eq!(solve(&problem(json!([window(30, 90), window(90, 150)]))).makespan, Some(2));
    assert!(faults(&problem(json!([window(30, 90)])))[0].message.contains("between ticks"));
}

#[test]
fn a_refusal_says_that_the_shift_shrank() {
    let mut problem =
        dated(with(shop(json!({"calendar": "week"}), &[cut("A", "PT8H", json!({}))]), weekdays("08:00", "16:00")));
    problem["time"]["start"] = json!("2027-03-22T07:12:33");
    assert!(faults(&problem)[0].message.contains("between ticks and shrank to whole minutes"));
}

#[test]
fn limits_that_cross_only_by_rounding_are_both_rounded_up() {
    let waits = |least, most| json!({"id": 2, "duration": 1, "min_wait": least, "max_wait": most});
    let order = |second| in_hours(json!({"orders": [{"id": "A", "operations": [{"id": 1, "duration": 1}, second]}]}));
    let schedule = solve(&order(waits("PT30M", "PT30M")));
    assert_eq!(row(&schedule, "A", "2").start, 2);
    assert!(schedule.warnings.iter().all(|warning| warning.message.contains("rounded up")), "{:?}", schedule.warnings);
    assert_eq!(pointers(&faults(&order(waits("PT40M", "PT30M")))), ["/problem/orders/0/operations/1/max_wait"]);

    let mut linked = in_hours(shop(json!({"capacity": 2}), &[cut("A", 3, json!({})), cut("B", 3, json!({}))]));
    linked["precedences"] =
        json!([{"from": {"order": "A"}, "to": {"order": "B"}, "min_lag": "PT-90M", "max_lag": "PT-70M"}]);
    assert_eq!(row(&solve(&linked), "B", "cut").start, 2);
}

#[test]
fn a_duration_below_zero_is_refused_however_it_is_written() {
    for duration in ["PT-1S", "-PT1S", "PT1M-61S"] {
        assert!(faults(&dated(shop(json!({}), &[cut("A", duration, json!({}))])))[0].message.contains("negative"));
    }
}

#[test]
fn a_family_that_drops_a_changeover_is_warned_of() {
    let painted = |families: [&str; 2], pairs: &[(&str, &str)], more: Value| {
        let setups: Value = pairs.iter().map(|(from, to)| json!({"from": from, "to": to, "duration": 9})).collect();
        let orders = families.map(|family| cut(family, 5, json!({"family": family})));
        warnings(&shop(with(json!({"setups": setups}), more), &orders))
    };
    let colours = ["black", "white"];
    for (name, advice) in
        [("*", "no wildcard"), ("White", "mean \"white\""), ("whtie", "mean \"white\""), ("red", "apply")]
    {
        let found = painted(colours, &[("black", "white"), (name, "black")], json!({}));
        assert_eq!(pointers(&found), ["/problem/resources/0/setups/1/from"], "{name}");
        assert!(found[0].message.contains(name) && found[0].message.contains(advice), "{found:?}");
    }
    let both_ways = [("black", "white"), ("white", "black"), ("red", "black")];
    assert_eq!(painted(colours, &both_ways, json!({})), []);
    assert_eq!(painted(colours, &both_ways, json!({"initial_family": "red"})), []);
    assert_eq!(
        pointers(&painted(colours, &both_ways[..2], json!({"initial_family": "Black"}))),
        ["/problem/resources/0/initial_family"]
    );
    assert!(!painted(["F1", "F2"], &[("F1", "F3")], json!({}))[0].message.contains("did you mean"));
}

#[test]
fn an_overlap_that_the_chain_forbids_is_warned_of() {
    let linked = |chained: bool, link: Value| {
        let operations = json!([{"id": 1, "duration": 30}, {"id": 2, "duration": 10}, {"id": 3, "duration": 40}]);
        let link = with(json!({"from": {"order": "A", "operation": 1}, "to": {"order": "A", "operation": 3}}), link);
        warnings(&json!({"orders": [{"id": "A", "chained": chained, "operations": operations}], "precedences": [link]}))
    };
    let after_the_start = |lag: i64| json!({"type": "start_to_start", "min_lag": lag});
    for link in [json!({"min_lag": -10}), after_the_start(39), json!({"type": "finish_to_finish"})] {
        assert!(linked(true, link.clone())[0].message.contains("`chained`"), "{link}");
        assert_eq!(linked(false, link), []);
    }
    for link in [json!({}), after_the_start(41), with(after_the_start(0), json!({"max_lag": 60}))] {
        assert_eq!(linked(true, link), []);
    }
}

#[test]
fn a_minute_lost_between_shifts_or_windows_is_warned_of() {
    let shifts = |hours: &[(&str, &str)]| {
        let shifts: Value =
            hours.iter().map(|(from, to)| json!({"days": ["mon", "tue"], "from": from, "to": to})).collect();
        warnings(&dated(
            json!({"calendars": [{"id": "c", "shifts": shifts}], "orders": [{"id": 1, "operations": [{"id": 1, "duration": 1}]}]}),
        ))
    };
    assert!(shifts(&[("00:00", "23:59")])[0].message.contains("\"24:00\""));
    assert_eq!(pointers(&shifts(&[("06:00", "13:59"), ("14:00", "22:00")])), ["/problem/calendars/0/shifts/0/to"]);
    assert_eq!(shifts(&[("06:00", "13:55"), ("14:00", "24:00")]), []);

    let windows = json!([
        {"from": "2027-03-22", "to": "2027-03-22T23:59", "capacity": 2},
        {"from": "2027-03-23", "to": "2027-03-23", "capacity": 2},
    ]);
    let found = warnings(&dated(shop(json!({"capacity_windows": windows}), &[cut("A", 1, json!({}))])));
    assert_eq!(pointers(&found), ["/problem/resources/0/capacity_windows/0/to"]);
}

#[test]
fn a_break_of_a_year_is_warned_of_without_any_calendar() {
    let problem = |to| dated(shop(json!({"breaks": [{"from": "2027-03-22", "to": to}]}), &[cut("A", 1, json!({}))]));
    assert!(warnings(&problem("2028-03-22"))[0].message.contains("over 30 days"));
    assert_eq!(warnings(&problem("2027-04-10")), []);
}

#[test]
fn an_offset_for_a_zone_gets_advice_that_keeps_the_offset() {
    for (zone, offset, name) in
        [("UTC+1", "+01:00", "Etc/GMT-1"), ("gmt-05:00", "-05:00", "Etc/GMT+5"), ("+0530", "+05:30", "")]
    {
        let mut problem = dated(shop(json!({}), &[cut("A", 1, json!({}))]));
        problem["time"]["zone"] = json!(zone);
        let message = faults(&problem).remove(0).message;
        assert!(message.contains(&format!("\"{offset}\"")) && message.contains(name), "{message}");
        assert!(!message.contains("did you mean") && message.contains("Etc/") != name.is_empty(), "{message}");
    }
}

#[test]
fn a_number_that_looks_like_a_date_stays_a_tick_with_a_warning() {
    let due = |due: i64| dated(shop(json!({}), &[with(cut("A", 1, json!({})), json!({"due": due}))]));
    let cases = [
        (20_270_308, "2027-03-08"),
        (202_703_081_430, "2027-03-08T14:30:00"),
        (1_804_464_000, "2027-03-08T00:00:00Z"),
        (1_804_464_000_000, "2027-03-08T00:00:00Z"),
    ];
    for (number, meant) in cases {
        let schedule = solve(&due(number));
        let message = &schedule.warnings[0].message;
        assert!(message.contains(&number.to_string()) && message.ends_with(&format!("\"{meant}\"")), "{message}");
        assert_eq!(schedule.orders[0].due, Some(number));
    }
    assert!(warnings(&due(20_270_308))[0].message.contains(" 2065-"));
    for number in [500_000, 20_271_308, 999_999_999, i64::MAX] {
        assert_eq!(warnings(&due(number)), [], "{number}");
    }
}

#[test]
fn a_duration_in_days_on_shifts_is_told_in_working_hours() {
    let problem =
        |saw| dated(with(shop(saw, &[cut("A", "P2D", json!({"pausable": true}))]), weekdays("08:00", "16:00")));
    let found = warnings(&problem(json!({"calendar": "week"})));
    assert_eq!(pointers(&found), ["/problem/orders/0/operations/0/duration"]);
    assert!(found[0].message.contains("48 working hours"), "{found:?}");
    assert_eq!(warnings(&problem(json!({}))), []);
}

#[test]
fn work_goes_back_to_its_hint_where_that_costs_nothing() {
    let orders = [cut("long", 100, json!({})), cut("short", 5, json!({"demands": {}}))];
    let mut request = request(&shop(json!({}), &orders));
    let mut hint = takt::Hint::default();
    hint.operations = vec![takt::Entry::new("long", "cut", 30), takt::Entry::new("short", "cut", 40)];
    request.hint = Some(hint);
    let schedule = takt::solve(request).unwrap();
    assert_eq!(
        (schedule.outcome, schedule.objective, row(&schedule, "short", "cut").start),
        (Outcome::Optimal, Some(100), 40)
    );
}
