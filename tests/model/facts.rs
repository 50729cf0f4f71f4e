//! What follows from reports of the shop floor.

use serde_json::{Value, json};
use takt::{Outcome, Schedule};

use crate::support::{Random, cut, row, seeds, shop, solve, with};

fn step(id: &str, duration: i64, held: &str, more: Value) -> Value {
    with(json!({"id": id, "duration": duration, "demands": {held: 1}}), more)
}

fn done(start: i64, end: i64) -> Value {
    json!({"fixed": {"start": start, "end": end}})
}

fn floor(now: i64, orders: Value) -> Value {
    json!({
        "resources": [
            {"id": "saw"}, {"id": "mill"}, {"id": "drill"}, {"id": "press", "blocking": true, "setups": [{"from": "a", "to": "b", "duration": 2}]},
            {"id": "oven", "capacity": 5, "batch": true},
        ],
        "groups": [{"id": "cutters", "members": ["saw", "mill"], "sticky": true}],
        "orders": orders,
        "not_before": now,
        "objective": {"total_flow_time": 1},
    })
}

fn starts(schedule: &Schedule) -> Vec<i64> {
    assert_eq!(schedule.outcome, Outcome::Optimal, "{:?}", schedule.conflict);
    schedule.rows().iter().map(|row| row.start).collect()
}

fn warns(schedule: &Schedule, words: &[&str]) -> bool {
    schedule.warnings.iter().any(|warning| words.iter().all(|word| warning.message.contains(word)))
}

/// A tick is an hour from a midnight. It is open from `from` for `hours` each day, but for one break.
#[derive(Clone, Copy)]
struct Hours {
    from: i64,
    hours: i64,
    closed: (i64, i64),
}

impl Hours {
    fn random(random: &mut Random) -> Self {
        let closes = random.between(0, 50);
        Self {
            from: random.between(0, 23),
            hours: random.between(5, 20),
            closed: (closes, closes + random.between(1, 9)),
        }
    }

    fn is_open(self, tick: i64) -> bool {
        tick < 0 || (tick - self.from).rem_euclid(24) < self.hours && !(self.closed.0..self.closed.1).contains(&tick)
    }

    fn open_from(self, tick: i64) -> impl Iterator<Item = i64> {
        (tick..).filter(move |&tick| self.is_open(tick))
    }

    fn count(self, from: i64, to: i64) -> i64 {
        (from..to).filter(|&tick| self.is_open(tick)).count() as i64
    }

    fn after(self, from: i64, ticks: i64) -> i64 {
        self.open_from(from).take(ticks as usize).last().map_or(from, |tick| tick + 1)
    }

    fn calendar(self, id: &str) -> Value {
        let [from, to] = [self.from, self.from + self.hours].map(|hour| format!("{:02}:00", hour % 24));
        json!({
            "id": id, "cycle": {"start": "2027-01-01", "days": 1}, "shifts": [{"cycle_days": [1], "from": from, "to": to}],
            "closed": [{"from": self.closed.0, "to": self.closed.1}],
        })
    }
}

/// Work under way feeds the next step in lots, over a move and a wait in working time. Counted tick by tick.
#[test]
fn the_step_after_work_under_way_starts_as_soon_as_its_lots_allow() {
    let (mut overlaps, mut missed, mut refuted) = (0, 0, 0);
    for seed in seeds(150) {
        let random = &mut Random(seed);
        let [saw, mill, office] = [(); 3].map(|()| Hours::random(random));
        let (work, next_work, lots) = (random.between(1, 30), random.between(1, 20), random.pick(&[1, 2, 3, 7]));
        let (start, transport, least) = (random.between(-5, 20), random.between(0, 2), random.between(0, 4));
        let (now, most) =
            (start.max(0) + random.between(0, 30), random.percent(50).then(|| least + random.between(0, 15)));
        let remaining = random.percent(50).then(|| random.between(1, 12));
        let running =
            json!({"fixed": {"start": start, "started": true, "remaining": remaining}, "transfer_lots": lots});
        let waiting = json!({"pausable": true, "min_wait": least, "max_wait": most, "wait_calendar": "office"});
        let problem = json!({
            "time": {"start": "2027-03-01", "unit": "hour"},
            "calendars": [saw.calendar("saw"), mill.calendar("mill"), office.calendar("office")],
            "resources": [{"id": "saw", "calendar": "saw"}, {"id": "mill", "calendar": "mill"}],
            "moves": [{"to": "mill", "duration": transport}],
            "orders": [{"id": "A", "operations": [step("10", work, "saw", running), step("20", next_work, "mill", waiting)]}],
            "not_before": now,
        });

        let end = saw.after(now, remaining.unwrap_or((work - saw.count(start, now)).max(1)));
        let lot_done = |lot: i64| {
            (start..=end).find(|&tick| saw.count(tick, end) <= work - (lot * work + lots - 1) / lots).unwrap()
        };
        let has_its_lots = |begin: &i64| {
            let needed_at = |lot: i64| mill.open_from(*begin).nth(((lot - 1) * next_work / lots) as usize).unwrap();
            (1..=lots).all(|lot| office.after(lot_done(lot) + transport, least) <= needed_at(lot))
        };
        let begin = mill.open_from(now).find(has_its_lots).unwrap();
        let is_over = |tick: i64| most.is_some_and(|most| office.count(lot_done(1), tick) > most);

        let schedule = solve(&problem);
        if is_over(begin) && !is_over(now) {
            assert_eq!(schedule.outcome, Outcome::Infeasible, "seed {seed}: {problem}");
            refuted += 1;
            continue;
        }
        assert_eq!(schedule.outcome, Outcome::Optimal, "seed {seed}: {problem}");
        assert_eq!((schedule.rows()[0].end, schedule.rows()[1].start), (end, begin), "seed {seed}: {problem}");
        assert_eq!(warns(&schedule, &["\"20\"", "`max_wait`"]), is_over(now), "seed {seed}: {problem}");
        (overlaps, missed) = (overlaps + i32::from(begin < end), missed + i32::from(is_over(now)));
    }
    assert!(overlaps > 10 && missed > 3 && refuted > 3, "{overlaps} overlaps, {missed} missed, {refuted} refuted");
}

#[test]
fn work_under_way_on_a_machine_that_is_gone_ends_when_time_does() {
    let saw = json!({"breaks": [{"from": 5, "to": (1_i64 << 53) - 1}]});
    let schedule = solve(&shop(saw, &[cut("A", 9, json!({"fixed": {"start": 0, "started": true}}))]));
    assert_eq!(schedule.makespan, Some((1 << 53) + 3));
}

#[test]
fn work_under_way_ends_no_earlier_than_what_feeds_it() {
    let running = |start, remaining| json!({"fixed": {"start": start, "started": true, "remaining": remaining}, "transfer_lots": 2});
    let steps = [step("10", 20, "saw", running(0, 9)), step("20", 4, "mill", running(10, 1))];
    assert_eq!(row(&solve(&floor(11, json!([{"id": "A", "operations": steps}]))), "A", "20").end, 20);
}

#[test]
fn a_skipped_step_holds_back_the_rest_and_voids_its_wait() {
    let steps = [
        step("10", 5, "saw", json!({})),
        step("20", 9, "mill", done(0, 10)),
        step("30", 1, "drill", json!({"max_wait": 2})),
    ];
    assert_eq!(starts(&solve(&floor(4, json!([{"id": "A", "operations": steps}])))), [10, 0, 15]);
}

#[test]
fn an_assembly_that_began_early_passes_its_wait_for_a_part_on() {
    let assembly =
        [step("10", 2, "mill", done(0, 2)), step("20", 2, "mill", done(2, 4)), step("30", 1, "drill", json!({}))];
    let orders = json!([
        {"id": "part", "operations": [step("10", 50, "saw", json!({}))]},
        {"id": "assembly", "operations": assembly},
        {"id": "packing", "operations": [{"id": "10", "duration": 1}]},
    ]);
    let links = json!([
        {"from": {"order": "part"}, "to": {"order": "assembly", "operation": "10"}},
        {"from": {"order": "assembly", "operation": "20"}, "to": {"order": "packing"}},
    ]);
    assert_eq!(starts(&solve(&with(floor(10, orders), json!({"precedences": links})))), [10, 0, 2, 60, 60]);
}

#[test]
fn a_greatest_lag_is_dropped_only_from_the_facts_whose_time_has_run_out() {
    let orders = json!([
        {"id": "A", "operations": [step("10", 1, "saw", done(0, 1)), step("20", 1, "saw", done(8, 9))]},
        {"id": "B", "operations": [step("10", 5, "mill", json!({}))]},
        {"id": "C", "weight": 9, "operations": [step("10", 4, "mill", json!({}))]},
    ]);
    let links = json!([{"from": {"order": "A"}, "to": {"order": "B"}, "max_lag": 3}]);
    let schedule = solve(&with(floor(10, orders), json!({"precedences": links})));
    assert_eq!(starts(&schedule), [0, 8, 10, 15]);
    assert!(warns(&schedule, &["\"A\"/\"10\"", "\"B\"/\"10\"", "`max_lag`"]), "{:?}", schedule.warnings);
}

#[test]
fn a_fact_blocks_until_its_parts_go_on_unless_a_later_fact_was_there() {
    let pressed = |id, more| step(id, 2, "press", with(json!({"family": "a"}), more));
    let stuck = json!({"id": "A", "operations": [pressed("10", done(-2, 0)), step("20", 1, "mill", json!({"earliest_start": 20}))]});
    let waiting = json!({"id": "B", "operations": [pressed("10", json!({"family": "b"}))]});
    for now in [0, 10] {
        assert_eq!(starts(&solve(&floor(now, json!([stuck, waiting])))), [-2, 20, 22]);
    }
    let later = json!({"id": "C", "operations": [pressed("10", done(3, 5))]});
    assert_eq!(starts(&solve(&floor(10, json!([stuck, waiting, later])))), [-2, 20, 12, 3]);

    // The step that was passed over needs the same press.
    let steps = [pressed("10", json!({})), pressed("20", done(0, 2)), step("30", 1, "mill", json!({}))];
    assert_eq!(starts(&solve(&floor(5, json!([{"id": "A", "operations": steps}])))), [5, 0, 7]);
}

#[test]
fn a_fact_that_another_outlasts_on_one_machine_does_not_block_it() {
    let pressed = |id, family, more| step(id, 2, "press", with(json!({"family": family}), more));
    let short = json!({"id": "A", "operations": [pressed("10", "b", done(1, 2)), pressed("20", "b", json!({}))]});
    let long = json!({"id": "B", "operations": [pressed("10", "a", done(0, 4))]});
    assert_eq!(starts(&solve(&floor(1, json!([short, long])))), [1, 6, 0]);
}

#[test]
fn where_all_open_work_is_left_out_the_makespan_is_that_of_the_facts() {
    let optional = |id| json!({"id": id, "reject_cost": 3, "operations": [{"id": "10", "duration": 1}]});
    let orders = json!([{"id": "A", "operations": [step("10", 3, "saw", done(0, 3))]}, optional("B"), optional("C")]);
    let schedule = solve(&with(floor(10, orders), json!({"objective": null})));
    assert_eq!((schedule.outcome, schedule.objective, schedule.warnings.len()), (Outcome::Optimal, Some(9), 0));
}

#[test]
fn facts_in_one_load_end_with_its_longest_and_nothing_joins_them() {
    let baking = |id, duration, more| json!({"id": id, "operations": [step("10", duration, "oven", more)]});
    let begun = || json!({"fixed": {"start": 2, "started": true}});
    let schedule =
        solve(&floor(2, json!([baking("A", 4, begun()), baking("B", 9, begun()), baking("C", 1, json!({}))])));
    assert_eq!(schedule.rows().iter().map(|row| row.end).collect::<Vec<_>>(), [11, 11, 12]);
}

#[test]
fn the_rest_of_an_order_keeps_its_latest_facts_member_and_mode() {
    let by = |id, start: i64, member| {
        step(id, 1, "cutters", json!({"fixed": {"start": start, "end": start + 1, "assigned": {"cutters": member}}}))
    };
    let busy = json!({"id": "B", "operations": [step("10", 9, "mill", done(4, 13))]});
    let steps = [by("10", 0, "saw"), by("20", 1, "mill"), step("30", 1, "cutters", json!({}))];
    assert_eq!(starts(&solve(&floor(5, json!([{"id": "A", "operations": steps}, busy])))), [0, 1, 13, 4]);

    let routed = |modes: Value| {
        let first = json!({"id": "10", "modes": [{"id": "make", "duration": 1}, {"id": "buy", "duration": 1}], "fixed": {"start": 0, "end": 1, "mode": "make"}});
        solve(&floor(1, json!([{"id": "A", "same_mode": true, "operations": [first, {"id": "20", "modes": modes}]}])))
    };
    assert_eq!(routed(json!([{"id": "make", "duration": 7}, {"id": "buy", "duration": 2}])).makespan, Some(8));
    let changed = routed(json!([{"id": "buy", "duration": 2}]));
    assert!(changed.makespan == Some(3) && warns(&changed, &["\"20\"", "chooses anew"]), "{:?}", changed.warnings);
}
