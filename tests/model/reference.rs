//! The rules about calendars and facts, restated tick by tick on the request's JSON.
//!
//! The checker and the compiler share the code that unrolls calendars and that says when "now" is, so neither would
//! notice a mistake in it. This shares nothing. A tick is an hour, from a Monday's midnight in UTC.

use serde_json::{Value, json};

use crate::generator;
use crate::support::{Random, check, list, request, seeds, solve, with};

const DAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
/// Tick 0 is on this day of March 2027.
const MONDAY: i64 = 15;

fn number(value: &Value) -> i64 {
    value.as_i64().unwrap()
}

fn has(span: &Value, tick: i64) -> bool {
    (number(&span["from"])..number(&span["to"])).contains(&tick)
}

fn date(day: i64) -> Value {
    json!(format!("2027-03-{:02}", MONDAY + day))
}

/// The shift or open span that covers a tick.
fn shift_at(calendar: &Value, tick: i64) -> Option<&Value> {
    let part = |text: &Value, at: usize| text.as_str().unwrap()[at..at + 2].parse::<i64>().unwrap();
    let begins_on = |shift: &Value, day: i64| match &calendar["cycle"] {
        Value::Null => list(&shift["days"]).contains(&json!(DAYS[day.rem_euclid(7) as usize])),
        cycle => {
            let own = (MONDAY + day - part(&cycle["start"], 8)).rem_euclid(number(&cycle["days"])) + 1;
            list(&shift["cycle_days"]).contains(&json!(own))
        }
    };
    let covers = |shift: &&Value| {
        let (from, to) = (part(&shift["from"], 0), part(&shift["to"], 0));
        [tick.div_euclid(24) - 1, tick.div_euclid(24)].into_iter().any(|day| {
            let hours = 24 * day + from..24 * day + if to <= from { to + 24 } else { to };
            hours.contains(&tick) && begins_on(shift, day) && !list(&calendar["closed"]).contains(&date(day))
        })
    };
    let is_cut = list(&calendar["closed"]).iter().any(|closure| closure.is_object() && has(closure, tick));
    let shift = list(&calendar["shifts"]).iter().find(covers).filter(|_| !is_cut);
    let opening = list(&calendar["open"]).iter().find(|span| has(span, tick));
    opening.filter(|span| !span["capacity"].is_null()).or(shift).or(opening)
}

struct Resource<'a> {
    given: &'a Value,
    calendar: Option<&'a Value>,
}

impl Resource<'_> {
    fn is_open(&self, tick: i64) -> bool {
        !list(&self.given["breaks"]).iter().any(|span| has(span, tick))
            && self.calendar.is_none_or(|calendar| shift_at(calendar, tick).is_some())
    }

    fn capacity(&self, tick: i64) -> i64 {
        let window = list(&self.given["capacity_windows"]).iter().find(|window| has(window, tick));
        let last_shift = || (tick - 300..=tick).rev().find_map(|earlier| shift_at(self.calendar?, earlier));
        let own = window.or_else(last_shift).and_then(|span| span["capacity"].as_i64());
        own.unwrap_or(number(&self.given["capacity"]))
    }

    fn setup(&self, before: &Value, after: &Value) -> i64 {
        let listed = list(&self.given["setups"]).iter().find(|setup| setup["from"] == *before && setup["to"] == *after);
        let unlisted = self.given["default_setup"].as_i64().filter(|_| before != after && !before.is_null());
        listed.map_or(unlisted.unwrap_or(0), |setup| number(&setup["duration"]))
    }
}

struct Run<'a> {
    order: &'a Value,
    operation: &'a Value,
    work: &'a Value,
    start: i64,
    end: i64,
}

impl Run<'_> {
    fn is_fact(&self) -> bool {
        !self.operation["fixed"]["end"].is_null()
    }

    fn amount(&self, resource: &Resource<'_>) -> i64 {
        let amount = self.work["demands"][resource.given["id"].as_str().unwrap()].as_i64();
        amount.filter(|_| self.start < self.end).unwrap_or(0)
    }

    fn now(&self, problem: &Value) -> i64 {
        problem["not_before"].as_i64().filter(|_| self.operation["fixed"].is_null()).unwrap_or(0)
    }
}

fn keeps_its_own_rules(run: &Run<'_>, problem: &Value, resources: &[Resource<'_>]) -> bool {
    let (fixed, limit) = (&run.operation["fixed"], |value: &Value, default| value.as_i64().unwrap_or(default));
    if limit(&fixed["start"], run.start) != run.start || run.is_fact() {
        return fixed["start"] == run.start && fixed["end"] == run.end;
    }
    let is_open = |tick: &i64| resources.iter().all(|resource| run.amount(resource) == 0 || resource.is_open(*tick));
    let may_pause = run.operation["pausable"] == true && is_open(&run.start) && is_open(&(run.end - 1));
    let duration = number(&run.work["duration"]);
    (run.start..run.end).filter(is_open).count() as i64 == duration
        && (run.end - run.start == duration || may_pause && duration > 0)
        && run.start
            >= run.now(problem).max(limit(&run.order["release"], 0)).max(limit(&run.operation["earliest_start"], 0))
        && run.end <= limit(&run.order["deadline"], i64::MAX).min(limit(&run.operation["latest_end"], i64::MAX))
}

fn has_room(resource: &Resource<'_>, runs: &[Run<'_>], problem: &Value) -> bool {
    let mut held: Vec<&Run<'_>> = runs.iter().filter(|run| run.amount(resource) > 0).collect();
    held.sort_by_key(|run| (run.start, run.end));
    held.iter().enumerate().filter(|(_, run)| !run.is_fact()).all(|(place, run)| {
        let load = |tick| held.iter().filter(move |other| (other.start..other.end).contains(&tick));
        let before = held[..place].iter().rev().max_by_key(|before| before.end);
        let family = before.map_or(&resource.given["initial_family"], |before| &before.operation["family"]);
        let free = before.map_or(0, |before| before.end).max(run.now(problem));
        (run.start..run.end)
            .all(|tick| load(tick).map(|other| other.amount(resource)).sum::<i64>() <= resource.capacity(tick))
            && (free..run.start).filter(|&tick| resource.is_open(tick)).count() as i64
                >= resource.setup(family, &run.operation["family"])
    })
}

/// Whatever was done out of sequence, the rest of a chained order keeps its order, and waits for what has begun.
fn keeps_the_sequence(runs: &[Run<'_>], index: usize, problem: &Value) -> bool {
    let (run, now) = (&runs[index], problem["not_before"].as_i64().unwrap_or(0).max(0));
    let is_passed_over = |other: usize| other < index && (other + 1..index).all(|between| runs[between].is_fact());
    let awaits = |&(place, other): &(usize, &Run<'_>)| match other.is_fact() {
        true => other.end > now && (is_passed_over(place) || (other.start <= now && run.operation["fixed"].is_null())),
        false => is_passed_over(place),
    };
    let mut awaited = runs.iter().enumerate().filter(|(_, other)| other.order == run.order).filter(awaits);
    run.is_fact() || run.order["chained"] != true || awaited.all(|(_, other)| other.end <= run.start)
}

fn is_valid(problem: &Value, rows: &[Value]) -> bool {
    let calendar = |id: &Value| list(&problem["calendars"]).iter().find(|calendar| calendar["id"] == *id);
    let resources: Vec<Resource<'_>> = list(&problem["resources"])
        .iter()
        .map(|given| Resource { given, calendar: calendar(&given["calendar"]) })
        .collect();
    let operations = list(&problem["orders"])
        .iter()
        .flat_map(|order| list(&order["operations"]).iter().map(move |own| (order, own)));
    let runs: Vec<Run<'_>> = (operations.zip(rows))
        .map(|((order, operation), row)| {
            let work = list(&operation["modes"]).iter().find(|mode| mode["id"] == row["mode"]).unwrap_or(operation);
            Run { order, operation, work, start: number(&row["start"]), end: number(&row["end"]) }
        })
        .collect();
    let follows = |pair: &[Run<'_>]| {
        let [least, most] = ["min_wait", "max_wait"].map(|field| pair[1].operation[field].as_i64());
        let has_run_out =
            |most: &i64| pair[0].is_fact() && pair[0].end + most < problem["not_before"].as_i64().unwrap_or(0);
        let most = most.filter(|most| !has_run_out(most));
        let is_bound = pair[0].order == pair[1].order && pair[1].order["chained"] == true && !pair[1].is_fact();
        !is_bound || (least.unwrap_or(0)..=most.unwrap_or(i64::MAX)).contains(&(pair[1].start - pair[0].end))
    };
    runs.iter().all(|run| keeps_its_own_rules(run, problem, &resources))
        && runs.windows(2).all(follows)
        && (0..runs.len()).all(|index| keeps_the_sequence(&runs, index, problem))
        && resources.iter().all(|resource| has_room(resource, &runs, problem))
}

/// Two shifts a day that do not overlap, with every kind of exception in the first two days.
fn calendar(random: &mut Random, id: &Value, most: i64) -> Value {
    let length = random.pick(&[7, 7, 2, 3]);
    let mut hour = random.between(0, 23);
    let mut shift = |random: &mut Random| {
        let (from, to) = (hour, hour + random.between(4, 10));
        hour = to + random.between(0, 2);
        let days = (0..length).filter(|&day| day == 0 || random.percent(80));
        let days = match length {
            7 => json!({"days": days.map(|day| DAYS[day]).collect::<Value>()}),
            _ => json!({"cycle_days": days.map(|day| day + 1).collect::<Value>()}),
        };
        let [from, to] = [from, to].map(|hour| format!("{:02}:00", hour % 24));
        with(days, json!({"from": from, "to": to, "capacity": random.percent(40).then(|| random.between(1, most))}))
    };
    let shifts = [shift(random), shift(random)];
    let span = |random: &mut Random| {
        let from = random.between(-3, 20);
        json!({"from": from, "to": from + random.between(1, 6)})
    };
    json!({
        "id": id,
        "shifts": shifts,
        "cycle": (length != 7).then(|| json!({"start": date(random.between(-5, 5)), "days": length})),
        "closed": [date(random.between(-1, 4)), span(random)],
        "open": [with(span(random), json!({"capacity": random.percent(50).then(|| random.between(1, most))}))],
    })
}

fn problem(random: &mut Random) -> Value {
    let mut problem = generator::problem(random, 3);
    // Whether work out of sequence makes a wait void is a judgement, which has tests of its own.
    for operations in problem["orders"].as_array_mut().unwrap().iter_mut().map(|order| &mut order["operations"]) {
        if list(operations).iter().skip(1).any(|own| !own["fixed"]["end"].is_null())
            || list(operations).len() > 2 && !operations[0]["fixed"]["end"].is_null()
        {
            operations.as_array_mut().unwrap().iter_mut().for_each(|own| own["max_wait"] = Value::Null);
        }
    }
    let mut calendars = Vec::new();
    for resource in problem["resources"].as_array_mut().unwrap() {
        let most = if resource["setups"].is_null() { number(&resource["capacity"]) + 1 } else { 1 };
        calendars.push(calendar(random, &resource["id"], most));
        resource["calendar"] = json!(random.percent(80).then(|| resource["id"].clone()));
    }
    with(problem, json!({"time": {"start": date(0), "unit": "hour"}, "calendars": calendars, "precedences": []}))
}

#[test]
fn the_checker_and_the_solver_keep_the_rules_as_they_are_written() {
    let (mut valid, mut invalid) = (0, 0);
    for seed in seeds(150) {
        let random = &mut Random(seed);
        let problem = problem(random);
        if takt::validate(&request(&problem)).is_err() {
            continue;
        }
        let schedule = solve(&problem);
        let place = |row: &takt::ScheduledOperation| json!({"order": row.order, "operation": row.operation, "mode": row.mode, "start": row.start, "end": row.end});
        let best: Vec<Value> = schedule.rows().iter().map(place).collect();
        if best.is_empty() {
            continue;
        }
        assert!(is_valid(&problem, &best), "seed {seed}: {problem}");
        for _ in 0..20 {
            let mut rows = best.clone();
            let row = &mut rows[random.index(best.len())];
            let start = number(&row["start"]) + random.between(-4, 8);
            let length = (number(&row["end"]) - number(&row["start"]) + random.pick(&[0, 0, 0, -1, 1, 2])).max(0);
            (row["start"], row["end"]) = (json!(start), json!(start + length));
            let verdict = check(&problem, &json!(rows));
            assert_eq!(verdict.valid, is_valid(&problem, &rows), "seed {seed}: {verdict:?} for {rows:?} in {problem}");
            assert!(!verdict.valid || verdict.objective >= schedule.lower_bound, "seed {seed}: {rows:?} in {problem}");
            *(if verdict.valid { &mut valid } else { &mut invalid }) += 1;
        }
    }
    assert!(valid > 100 && invalid > 500, "{valid} valid, {invalid} invalid");
}
