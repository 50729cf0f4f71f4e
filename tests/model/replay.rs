//! A plant's schedule, played through tick by tick on the request's JSON, with none of the product's code.
//!
//! Parts are made and used lot by lot, and every resource and material is counted at every tick.

use std::ops::Range;

use serde_json::{Value, json};

use crate::support::{Random, check, list, request, seeds, with};

const LAST_TICK: i64 = 150;

fn number(value: &Value) -> i64 {
    value.as_i64().unwrap_or(0)
}

struct Run<'a> {
    order: &'a Value,
    operation: &'a Value,
    row: &'a Value,
    ticks: Range<i64>,
    held: Vec<&'a Value>,
}

impl Run<'_> {
    fn holds(&self, resource: &Value) -> bool {
        self.held.iter().any(|own| own["id"] == resource["id"])
    }

    fn is_in_oven(&self) -> bool {
        self.held.iter().any(|resource| resource["batch"] == true)
    }

    fn works_at(&self, tick: i64) -> bool {
        self.ticks.contains(&tick) && is_open(&self.held, tick)
    }

    fn worked_by(&self, tick: i64) -> i64 {
        (self.ticks.start..tick).filter(|&earlier| self.works_at(earlier)).count() as i64
    }

    fn duration(&self) -> i64 {
        number(&self.operation["duration"])
    }
}

fn is_open(resources: &[&Value], tick: i64) -> bool {
    let mut breaks = resources.iter().flat_map(|resource| list(&resource["breaks"]));
    !breaks.any(|span| (number(&span["from"])..number(&span["to"])).contains(&tick))
}

struct Replay<'a> {
    problem: &'a Value,
    runs: Vec<Run<'a>>,
}

impl<'a> Replay<'a> {
    fn new(problem: &'a Value, rows: &'a [Value]) -> Self {
        let by_id = |items: &'a Value, id: &Value| list(items).iter().find(|item| item["id"] == *id).unwrap();
        let run = |row: &'a Value| {
            let order = by_id(&problem["orders"], &row["order"]);
            let operation = by_id(&order["operations"], &row["operation"]);
            let held = operation["demands"].as_object().unwrap().keys();
            let held = held.map(|id| by_id(&problem["resources"], row["assigned"].get(id).unwrap_or(&json!(id))));
            Run { order, operation, row, ticks: number(&row["start"])..number(&row["end"]), held: held.collect() }
        };
        Self { problem, runs: rows.iter().map(run).collect() }
    }

    fn next(&self, index: usize) -> Option<&Run<'a>> {
        self.runs.get(index + 1).filter(|next| next.order["id"] == self.runs[index].order["id"])
    }

    fn release(&self, index: usize, resource: &Value) -> i64 {
        let next = self.next(index).filter(|_| resource["blocking"] == true);
        next.map_or(0, |next| next.ticks.start).max(self.runs[index].ticks.end)
    }

    fn gets_its_work(&self, run: &Run<'_>) -> bool {
        let is_with_it =
            |other: &&Run<'_>| other.is_in_oven() && run.is_in_oven() && other.ticks.start == run.ticks.start;
        let work = self.runs.iter().filter(is_with_it).map(Run::duration).fold(run.duration(), i64::max);
        let may_pause = run.operation["pausable"] == true && !run.is_in_oven();
        run.ticks.start >= 0
            && run.works_at(run.ticks.start)
            && run.works_at(run.ticks.end - 1)
            && run.worked_by(run.ticks.end) == work
            && (may_pause || run.ticks.end - run.ticks.start == work)
    }

    /// At each tick of its work, the next operation has the lots that this tick touches.
    fn has_its_parts(&self, maker: &Run<'_>, user: &Run<'_>) -> bool {
        let only = |end: &Value, own: &Run<'_>, other: &Run<'_>| {
            let end = json!({"id": end});
            end["id"].is_null() || (own.holds(&end) && !other.holds(&end))
        };
        let moves = list(&self.problem["moves"])
            .iter()
            .filter(|own| only(&own["from"], maker, user) && only(&own["to"], user, maker));
        let delay = moves.map(|own| number(&own["duration"])).max().unwrap_or(0) + number(&user.operation["min_wait"]);
        let (lots, whole) = (number(&maker.operation["transfer_lots"]).max(1), maker.worked_by(maker.ticks.end));
        user.ticks.clone().filter(|&tick| user.works_at(tick)).all(|tick| {
            let arrived = maker.worked_by(tick - delay) * lots / whole;
            let touched = ((user.worked_by(tick) + 1) * lots + user.duration() - 1) / user.duration();
            touched.min(lots) <= arrived
        })
    }

    /// The ticks of each setup, by run and machine. `None` where one does not fit.
    fn setups(&self) -> Option<Vec<(usize, &'a Value, Range<i64>)>> {
        let mut found = Vec::new();
        for (index, run) in self.runs.iter().enumerate() {
            let mut listed = list(&run.row["changeovers"]).to_vec();
            for &machine in &run.held {
                let earlier = (0..self.runs.len())
                    .filter(|&other| self.runs[other].holds(machine) && self.runs[other].ticks.start < run.ticks.start);
                let before = earlier.max_by_key(|&other| self.runs[other].ticks.start);
                let family = before.map(|before| &self.runs[before].operation["family"]);
                let own = run.operation["setup"][machine["id"].as_str().unwrap()].as_i64();
                let needed = own
                    .or(family.map(|_| number(&machine["default_setup"])))
                    .filter(|_| family != Some(&run.operation["family"]));
                let Some(needed) = needed.filter(|&ticks| ticks > 0) else { continue };
                let setter = list(&self.problem["resources"])
                    .iter()
                    .find(|own| !machine["setup_demands"][own["id"].as_str().unwrap()].is_null());
                let room = before.map_or(0, |before| self.release(before, machine))..run.ticks.start;
                let open: Vec<i64> =
                    room.filter(|&tick| is_open(&[machine, setter.unwrap_or(machine)], tick)).collect();
                let mut fitting = open.windows(needed as usize).map(|ticks| ticks[0]..ticks[ticks.len() - 1] + 1);
                let ticks = match setter {
                    None => fitting.next_back()?,
                    Some(_) => {
                        let own = listed.swap_remove(listed.iter().position(|own| own["resource"] == machine["id"])?);
                        fitting.find(|ticks| *ticks == (number(&own["start"])..number(&own["end"])))?
                    }
                };
                found.push((index, machine, ticks));
            }
            listed.is_empty().then_some(())?;
        }
        Some(found)
    }

    fn has_room(&self, resource: &Value, setups: &[(usize, &Value, Range<i64>)], tick: i64) -> bool {
        let holds = |&(index, run): &(usize, &Run<'_>)| {
            let own = setups.iter().filter(|setup| setup.0 == index && resource["held_in_setup"] == true);
            let from = own.map(|setup| setup.2.start).fold(run.ticks.start, i64::min);
            (from..self.release(index, resource)).contains(&tick) && run.holds(resource)
        };
        let holders: Vec<&Run<'_>> = self.runs.iter().enumerate().filter(holds).map(|(_, run)| run).collect();
        let sets_up = |setup: &&(usize, &Value, Range<i64>)| {
            setup.2.contains(&tick) && !setup.1["setup_demands"][resource["id"].as_str().unwrap()].is_null()
        };
        let load = |run: &Run<'_>| (run.ticks.start, run.operation["family"].clone());
        (holders.len() + setups.iter().filter(sets_up).count()) as i64 <= number(&resource["capacity"]).max(1)
            && (resource["batch"] != true || holders.iter().all(|run| load(run) == load(holders[0])))
    }

    fn level(&self, tick: i64) -> i64 {
        let steel = &self.problem["materials"][0];
        let supplied =
            list(&steel["supplies"]).iter().filter(|own| number(&own["at"]) <= tick).map(|own| number(&own["amount"]));
        let flow = |run: &Run<'_>| {
            i64::from(run.ticks.end <= tick) * number(&run.operation["produces"]["steel"])
                - i64::from(run.ticks.start <= tick) * number(&run.operation["consumes"]["steel"])
        };
        number(&steel["stock"]) + supplied.chain(self.runs.iter().map(flow)).sum::<i64>()
    }

    fn keeps_its_member(&self, run: &Run<'_>) -> bool {
        let mut others =
            self.runs.iter().filter(|other| other.order["id"] == run.order["id"]).map(|other| &other.row["assigned"]);
        self.problem["groups"][0]["sticky"] != true
            || run.row["assigned"].is_null()
            || others.all(|other| other.is_null() || *other == run.row["assigned"])
    }

    fn is_valid(&self) -> bool {
        let last = self.runs.iter().map(|run| run.ticks.end).max().unwrap_or(0);
        self.runs.iter().all(|run| self.gets_its_work(run) && self.keeps_its_member(run))
            && (0..self.runs.len())
                .all(|index| self.next(index).is_none_or(|next| self.has_its_parts(&self.runs[index], next)))
            && (0..last).all(|tick| self.level(tick) >= 0)
            && self.setups().is_some_and(|setups| {
                let mut resources = list(&self.problem["resources"]).iter();
                resources.all(|resource| (0..last).all(|tick| self.has_room(resource, &setups, tick)))
            })
    }
}

/// Where `in_lots`, every operation hands its parts on in lots, to the other machine.
fn plant(random: &mut Random, in_lots: bool) -> Value {
    let breaks = |random: &mut Random| {
        let from = random.between(1, 14);
        json!({"breaks": random.percent(60).then(|| json!([{"from": from, "to": from + random.between(1, 5)}]))})
    };
    let machine = |random: &mut Random, id| {
        let setter = random.percent(40).then(|| json!({"setter": 1}));
        let own = json!({"id": id, "default_setup": random.between(1, 2), "setup_demands": setter, "blocking": !in_lots && random.percent(30)});
        with(own, breaks(random))
    };
    let resources = [
        machine(random, "M0"),
        machine(random, "M1"),
        with(
            json!({"id": "oven", "capacity": 2, "batch": true, "default_setup": random.between(0, 2)}),
            breaks(random),
        ),
        with(json!({"id": "setter"}), breaks(random)),
        with(json!({"id": "P0"}), breaks(random)),
        json!({"id": "P1"}),
        with(json!({"id": "mould", "held_in_setup": true}), breaks(random)),
    ];
    let step = |random: &mut Random, id: usize| {
        let on = if in_lots { ["M0", "M1"][id % 2] } else { random.pick(&["M0", "M1", "M0", "M1", "oven"]) };
        let extra = random.pick(&["crew", "crew", "mould", on, on]);
        json!({
            "id": id.to_string(), "duration": random.between(1, if in_lots { 12 } else { 7 }), "demands": {on: 1, extra: 1},
            "family": random.pick(&["a", "b"]), "pausable": random.percent(70),
            "setup": (on != "oven" && random.percent(30)).then(|| json!({on: random.between(1, 3)})),
            "min_wait": (id > 0).then(|| random.pick(&[0, 0, 1, 2])),
            "transfer_lots": in_lots.then(|| random.between(2, 5)),
            "consumes": random.percent(30).then(|| json!({"steel": 1})),
            "produces": random.percent(15).then(|| json!({"steel": 1})),
        })
    };
    let mut order = |id| {
        let steps: Vec<Value> = (0..random.between(2, 3) as usize).map(|id| step(random, id)).collect();
        json!({"id": id, "operations": steps, "deadline": LAST_TICK})
    };
    json!({
        "resources": resources,
        "orders": [order("A"), order("B")],
        "groups": [{"id": "crew", "members": ["P0", "P1"], "sticky": random.percent(50)}],
        "materials": [{"id": "steel", "stock": random.between(0, 2), "supplies": [{"at": random.between(2, 12), "amount": 6}]}],
        "moves": [{"from": "M0", "to": "M1", "duration": random.between(0, 3)}, {"to": "M0", "duration": random.between(0, 2)}],
    })
}

fn mutate(random: &mut Random, row: &mut Value) {
    let shift = |random: &mut Random, span: &mut Value| {
        let by = random.pick(&[-3, -2, -1, -1, 1, 2, 4]);
        span["start"] = json!(number(&span["start"]) + by);
        span["end"] = json!(number(&span["end"]) + by + random.pick(&[0, 0, 0, 0, -1, 1]));
    };
    match random.between(0, 3) {
        0 if !row["assigned"].is_null() => row["assigned"] = json!({"crew": random.pick(&["P0", "P1"])}),
        1 if !row["changeovers"].is_null() => shift(random, &mut row["changeovers"][0]),
        _ => shift(random, row),
    }
}

#[test]
fn no_part_is_used_before_it_is_made_and_the_checker_sees_what_the_replay_sees() {
    let (mut valid, mut invalid, mut overlaps, mut unsolved) = (0, 0, 0, 0);
    for seed in seeds(60) {
        let random = &mut Random(seed);
        let problem = plant(random, seed % 2 == 0);
        let mut request = request(&problem);
        request.options.work_limit = Some(100_000);
        let schedule = takt::solve(request).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{problem}"));
        // Two steps on one blocking machine leave no time for the setup between them.
        if schedule.rows().is_empty() {
            unsolved += 1;
            continue;
        }
        let best = list(&json!(schedule.operations)).to_vec();
        assert!(Replay::new(&problem, &best).is_valid(), "seed {seed}: {best:?} for {problem}");
        overlaps += schedule
            .rows()
            .windows(2)
            .filter(|pair| pair[0].order == pair[1].order && pair[1].start < pair[0].end)
            .count();
        for _ in 0..25 {
            let mut rows = best.clone();
            let index = random.index(rows.len());
            mutate(random, &mut rows[index]);
            let verdict = check(&problem, &json!(rows));
            assert_eq!(
                verdict.valid,
                Replay::new(&problem, &rows).is_valid(),
                "seed {seed}: {verdict:?} for {} in {problem}",
                json!(rows)
            );
            assert!(!verdict.valid || verdict.objective >= schedule.lower_bound, "seed {seed}: {rows:?} in {problem}");
            *(if verdict.valid { &mut valid } else { &mut invalid }) += 1;
        }
    }
    assert!(unsolved * 5 < seeds(60).end, "{unsolved} plants have no schedule");
    assert!(valid > 100 && invalid > 500 && overlaps > 20, "{valid} valid, {invalid} invalid, {overlaps} overlaps");
}
