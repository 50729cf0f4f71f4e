//! Each rule of the plant model and of routings, broken once; and each term.

use serde_json::{Value, json};

use crate::support::{check, dated, weekdays, with};

fn step(id: &str, duration: i64, held: &str, more: Value) -> Value {
    let demands: Value = held.split_whitespace().map(|id| (id, 1)).collect();
    with(json!({"id": id, "duration": duration, "demands": demands}), more)
}

fn order(id: &str, steps: impl Into<Vec<Value>>) -> Value {
    json!({"id": id, "operations": steps.into()})
}

/// `A/1 0, A/2 5`
fn rows(text: &str) -> Value {
    let row = |row: &str| {
        let [order, operation, start] = row.trim().split(['/', ' ']).collect::<Vec<_>>()[..] else { panic!("{row}") };
        json!({"order": order, "operation": operation, "start": start.parse::<i64>().unwrap()})
    };
    text.split(',').map(row).collect()
}

fn setting(mut rows: Value, index: usize, field: &str, value: Value) -> Value {
    rows[index][field] = value;
    rows
}

#[track_caller]
fn assert_valid(problem: &Value, rows: &Value) {
    assert_eq!(check(problem, rows).violations, [], "{rows}");
}

#[track_caller]
fn assert_broken(problem: &Value, rows: &Value, words: &str) {
    let violations = check(problem, rows).violations;
    assert!(violations.iter().any(|violation| violation.message.contains(words)), "{violations:#?}");
}

#[track_caller]
fn assert_rule(problem: &Value, valid: &str, invalid: &str, words: &str) {
    assert_valid(problem, &rows(valid));
    assert_broken(problem, &rows(invalid), words);
}

#[test]
fn materials_are_there_when_they_are_taken() {
    let taker = order("A", [step("1", 0, "", json!({"consumes": {"resin": 0.3}}))]);
    let problem = json!({"materials": [{"id": "resin", "stock": 0.1, "supplies": [{"at": 9, "amount": 0.2}]}], "orders": [taker]});
    assert_rule(&problem, "A/1 9", "A/1 8", r#"takes "resin" at tick 8, which leaves that 0.2 short"#);

    let maker = |more| order("B", [step("1", 4, "", with(json!({"produces": {"resin": 0.2}}), more))]);
    let made = with(problem.clone(), json!({"orders": [taker, maker(json!({}))]}));
    assert_rule(&made, "A/1 4, B/1 0", "A/1 3, B/1 0", "short");

    let fact = maker(json!({"consumes": {"resin": 5}, "fixed": {"start": 0, "end": 4}}));
    let now = |now: i64| with(problem.clone(), json!({"not_before": now, "orders": [taker, fact]}));
    assert_valid(&now(3), &rows("A/1 4, B/1 0"));
    assert_broken(&now(4), &rows("A/1 4, B/1 0"), "short");
}

#[test]
fn a_group_is_one_of_its_members() {
    let weld = |id| step(id, 2, "welders", json!({}));
    let problem = json!({
        "resources": [{"id": "day"}, {"id": "temp"}, {"id": "saw"}],
        "groups": [{"id": "welders", "members": ["day", "temp"], "sticky": true}],
        "orders": [order("A", [weld("1"), weld("2")]), order("B", [weld("1")])],
    });
    let by = |members: [&str; 3]| {
        let assign = |rows, (index, member)| setting(rows, index, "assigned", json!({"welders": member}));
        members.into_iter().enumerate().fold(rows("A/1 0, A/2 2, B/1 0"), assign)
    };
    assert_valid(&problem, &by(["day", "day", "temp"]));
    assert_broken(&problem, &by(["day", "day", "day"]), r#"overloads "day""#);
    assert_broken(&problem, &by(["day", "temp", "temp"]), r#"sticky group "welders", but "A"/"1" has "day""#);
    assert_broken(&problem, &by(["day", "day", "saw"]), r#"that has the member "saw""#);
    assert_broken(&problem, &rows("A/1 0, A/2 2, B/1 0"), "names no member");

    let mut fixed = problem.clone();
    fixed["orders"][0]["operations"][0]["fixed"] = json!({"start": 0, "end": 2, "assigned": {"welders": "temp"}});
    assert_valid(&fixed, &by(["temp", "temp", "day"]));
    assert_broken(&fixed, &by(["temp", "day", "day"]), "its order's latest fact has \"temp\"");
    assert_broken(&fixed, &by(["day", "temp", "temp"]), "fixed");
}

#[test]
fn a_blocking_resource_is_held_until_the_next_start() {
    let family = |id| json!({"family": id});
    let orders = [
        order("A", [step("1", 2, "press", family("a")), step("2", 1, "", json!({}))]),
        order("B", [step("1", 2, "press", family("b"))]),
    ];
    let problem = json!({"resources": [{"id": "press", "blocking": true}], "orders": orders});
    assert_rule(&problem, "A/1 0, A/2 6, B/1 6", "A/1 0, A/2 6, B/1 5", r#"overloads "press""#);

    let with_setup =
        with(problem.clone(), json!({"resources": [{"id": "press", "blocking": true, "default_setup": 2}]}));
    assert_rule(&with_setup, "A/1 0, A/2 6, B/1 8", "A/1 0, A/2 6, B/1 7", "takes 2 ticks, but gets 1");

    let mut reported = problem;
    reported["orders"][0]["operations"][0]["fixed"] = json!({"start": 0, "end": 2});
    assert_rule(&reported, "A/1 0, A/2 6, B/1 6", "A/1 0, A/2 6, B/1 5", r#"overloads "press""#);
    let later = order("C", [step("1", 1, "press", json!({"fixed": {"start": 2, "end": 3}}))]);
    reported["orders"].as_array_mut().unwrap().push(later);
    assert_valid(&reported, &rows("A/1 0, A/2 6, B/1 3, C/1 2"));
}

#[test]
fn a_load_starts_and_ends_together() {
    let bake =
        |id, duration, family| order(id, [step("1", duration, "oven", json!({"family": family, "pausable": true}))]);
    let oven =
        json!({"id": "oven", "capacity": 2, "batch": true, "default_setup": 1, "breaks": [{"from": 30, "to": 31}]});
    let problem =
        json!({"resources": [oven], "orders": [bake("A", 5, "hot"), bake("B", 3, "hot"), bake("C", 2, "warm")]});
    assert_rule(&problem, "A/1 0, B/1 0, C/1 6", "A/1 0, B/1 1, C/1 6", "does not start with it");
    assert_broken(&problem, &rows("A/1 0, B/1 5, C/1 0"), "has another family");
    assert_broken(&problem, &rows("A/1 0, B/1 0, C/1 5"), "its setup on");
    assert_broken(
        &problem,
        &setting(rows("A/1 0, B/1 0, C/1 6"), 1, "end", json!(3)),
        "its load on \"oven\" ends at tick 5",
    );
    assert_broken(&problem, &setting(rows("A/1 0, B/1 0, C/1 6"), 2, "end", json!(9)), "ends at tick 8");
    assert_rule(&problem, "A/1 0, B/1 0, C/1 28", "A/1 0, B/1 0, C/1 29", "a load does not pause");

    let full = with(problem, json!({"orders": [bake("A", 5, "hot"), bake("B", 3, "hot"), bake("C", 2, "hot")]}));
    assert_rule(&full, "A/1 0, B/1 0, C/1 5", "A/1 0, B/1 0, C/1 0", "3 held, but the capacity is 2");
}

#[test]
fn a_setter_does_one_changeover_at_a_time() {
    let press = |id| json!({"id": id, "default_setup": 4, "initial_family": "old", "setup_demands": {"setter": 1}});
    let run = |id, press| order(id, [step("1", 3, press, json!({"family": "new"}))]);
    let setter = json!({"id": "setter", "breaks": [{"from": 6, "to": 8}]});
    let problem = json!({"resources": [press("P1"), press("P2"), setter], "orders": [run("A", "P1"), run("B", "P2")]});
    let listing = |second: Value| {
        let first = json!([{"resource": "P1", "start": 0, "end": 4}]);
        setting(setting(rows("A/1 4, B/1 12"), 0, "changeovers", first), 1, "changeovers", second)
    };
    let at = |start: i64, end: i64| json!({"resource": "P2", "start": start, "end": end});
    assert_valid(&problem, &listing(json!([at(4, 10)])));
    assert_valid(&problem, &listing(json!([at(8, 12)])));
    for (second, words) in [
        (json!([at(3, 9)]), r#"its changeover overloads "setter" at tick 3, together with the changeover for "A"/"1""#),
        (json!([at(4, 8)]), "is not 4 ticks of work"),
        (json!([at(7, 12)]), "is not 4 ticks of work"),
        (json!([at(9, 13)]), "must lie between tick 0 and tick 12"),
        (json!([]), "but lists none"),
        (json!([at(4, 10), at(8, 12)]), "several changeovers"),
        (json!([at(4, 10), {"resource": "P1", "start": 8, "end": 12}]), "where it needs none"),
    ] {
        assert_broken(&problem, &listing(second), words);
    }
}

#[test]
fn an_own_setup_is_waived_only_within_a_family() {
    let turn = |id, family: Value| order(id, [step("1", 2, "lathe", json!({"family": family, "setup": {"lathe": 3}}))]);
    let shop = |lathe, a, b| json!({"resources": [with(json!({"id": "lathe"}), lathe)], "orders": [turn("A", a), turn("B", b)]});
    assert_rule(&shop(json!({}), json!("x"), json!("x")), "A/1 3, B/1 5", "A/1 2, B/1 5", "takes 3 ticks");
    assert_rule(&shop(json!({}), json!(null), json!(null)), "A/1 3, B/1 8", "A/1 3, B/1 7", "takes 3 ticks");
    let listed =
        json!({"initial_family": "x", "default_setup": 9, "setups": [{"from": "x", "to": "y", "duration": 1}]});
    assert_rule(&shop(listed.clone(), json!("x"), json!("y")), "A/1 0, B/1 3", "A/1 0, B/1 2", "takes 1 tick");
    assert_rule(&shop(listed, json!("x"), json!("z")), "A/1 0, B/1 5", "A/1 0, B/1 4", "takes 3 ticks");
}

#[test]
fn a_tool_is_held_from_the_start_of_the_setup() {
    let problem = json!({
        "resources": [{"id": "P1"}, {"id": "P2", "breaks": [{"from": 12, "to": 14}]}, {"id": "mould", "held_in_setup": true}],
        "orders": [order("A", [step("1", 10, "P1 mould", json!({}))]), order("B", [step("1", 1, "P2 mould", json!({"setup": {"P2": 5}}))])],
    });
    assert_rule(&problem, "A/1 0, B/1 17", "A/1 0, B/1 16", r#"in its setup it overloads "mould" at tick 9"#);
}

#[test]
fn moves_lots_and_waits_keep_parts_apart() {
    let shop = |first: Value, second: Value| {
        let steps = [step("1", 10, "saw", first), step("2", 4, "drill", second)];
        json!({"resources": [{"id": "saw"}, {"id": "drill"}], "orders": [order("A", steps)]})
    };
    let moves = json!({"moves": [{"from": "saw", "duration": 2}, {"to": "drill", "duration": 3}, {"from": "drill", "duration": 9}]});
    let moved = with(shop(json!({}), json!({"min_wait": 1, "max_wait": 5})), moves.clone());
    assert_rule(&moved, "A/1 0, A/2 14", "A/1 0, A/2 13", "the move of 3 ticks");
    assert_rule(&moved, "A/1 0, A/2 15", "A/1 0, A/2 16", "no later than 5 ticks");

    let in_lots = shop(json!({"transfer_lots": 2}), json!({"max_wait": 7}));
    assert_rule(&in_lots, "A/1 0, A/2 8", "A/1 0, A/2 7", "needs lot 2 of 2");
    assert_rule(&in_lots, "A/1 0, A/2 12", "A/1 0, A/2 13", "after the first lot");
    assert_rule(&with(in_lots, moves), "A/1 0, A/2 11", "A/1 0, A/2 10", "needs lot 2 of 2");

    // The fact took 20 ticks for its 10, and its lots count back from its end.
    let mut reported = shop(json!({"transfer_lots": 2, "fixed": {"start": 0, "end": 20}}), json!({}));
    reported["orders"][0]["operations"][1]["duration"] = json!(40);
    assert_rule(&reported, "A/1 0, A/2 15", "A/1 0, A/2 14", "needs lot 1 of 2");
}

#[test]
fn waits_and_lags_may_count_working_time() {
    const DAY: i64 = 24 * 60;
    let waits = json!({"min_wait": 600, "max_wait": 700, "wait_calendar": "week"});
    let chain = json!({"orders": [order("A", [step("1", 1, "", json!({})), step("2", 1, "", waits)])]});
    let link = json!({"from": {"order": "A", "operation": "1"}, "to": {"order": "A", "operation": "2"}, "min_lag": 600, "max_lag": 700, "calendar": "week"});
    let linked = json!({"orders": [order("A", [step("1", 1, "", json!({})), step("2", 1, "", json!({}))])], "precedences": [link]});
    for problem in [chain, linked].map(|problem| dated(with(problem, weekdays("08:00", "16:00")))) {
        let at = |second: i64| format!("A/1 0, A/2 {}", DAY + second);
        assert_rule(&problem, &at(600), &at(599), r#"in the open time of "week""#);
        assert_rule(&problem, &at(700), &at(701), "no later than 700 minutes");
    }
}

#[test]
fn an_order_keeps_one_routing() {
    let either = |id| json!({"id": id, "modes": [{"id": "make", "duration": 1}, {"id": "buy", "duration": 1}]});
    let problem = json!({"orders": [with(order("A", [either("1"), either("2")]), json!({"same_mode": true}))]});
    let using =
        |first, second| setting(setting(rows("A/1 0, A/2 1"), 0, "mode", json!(first)), 1, "mode", json!(second));
    assert_valid(&problem, &using("buy", "buy"));
    assert_broken(&problem, &using("buy", "make"), "`same_mode`");
}

#[test]
fn only_whole_orders_with_a_price_are_left_out() {
    let steps = || [step("1", 2, "", json!({})), step("2", 2, "", json!({}))];
    let mut problem = json!({"orders": [with(order("A", steps()), json!({"reject_cost": 40})), order("B", steps())]});
    assert_eq!(check(&problem, &rows("B/1 0, B/2 2")).objective, Some(44));
    assert_rule(&problem, "B/1 0, B/2 2", "A/1 0, B/1 0, B/2 2", "missing");
    assert_broken(&problem, &rows("A/1 0, A/2 2"), "missing");
    problem["precedences"] = json!([{"from": {"order": "A"}, "to": {"order": "B"}}]);
    assert_broken(&problem, &rows("B/1 0, B/2 2"), r#"it follows order "A", which is left out"#);
}

#[test]
fn work_waits_for_what_a_fact_passed_over() {
    let steps = [
        step("1", 5, "", json!({})),
        step("2", 9, "", json!({"fixed": {"start": 0, "end": 10}})),
        step("3", 1, "", json!({})),
    ];
    let problem = json!({"not_before": 4, "orders": [order("A", steps)]});
    assert_rule(&problem, "A/1 10, A/2 0, A/3 15", "A/1 9, A/2 0, A/3 15", r#"before "A"/"2" ends"#);
    assert_broken(&problem, &rows("A/1 10, A/2 0, A/3 14"), r#"before "A"/"1" ends"#);
}

#[test]
fn each_term_of_the_plant_model() {
    let first = json!({"id": "1", "family": "a", "planned": {"start": 3}, "modes": [{"id": "m", "duration": 2, "demands": {"saw": 1}, "cost": 7}]});
    let second = step("2", 3, "saw", json!({"family": "b", "planned": {"start": 6}}));
    let order = with(order("A", [first, second]), json!({"due": 20, "weight": 2, "earliness_weight": 3}));
    for (term, value) in [
        ("total_earliness", 33),
        ("total_lead_time", 16),
        ("total_setup_time", 2),
        ("total_cost", 57),
        ("total_shift", 2),
        ("moved_operations", 1),
    ] {
        let saw = json!({"id": "saw", "default_setup": 2, "cost_rate": 10});
        let problem = json!({"resources": [saw], "orders": [order], "objective": {term: 5}});
        assert_eq!(check(&problem, &rows("A/1 1, A/2 6")).objective, Some(5 * value), "{term}");
    }
}
