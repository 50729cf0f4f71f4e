//! The solver, behind the compiler, must allow exactly the schedules that the checker allows.

use serde_json::{Value, json};
use takt::{Entry, Error, Id, Outcome, Problem, Request, Schedule};

use crate::generator;
use crate::support::{Random, request, seeds, with};

/// `None` where the generator made a cycle, the only fault that it can make.
fn solved(problem: &Value) -> Option<(Request, Schedule)> {
    let request = request(problem);
    match takt::solve(request.clone()) {
        Ok(schedule) => Some((request, schedule)),
        Err(Error::Invalid(faults)) if faults.iter().all(|fault| fault.message.contains("cycle")) => None,
        Err(error) => panic!("{error}\n{problem}"),
    }
}

/// For each operation, every row that starts by `last`.
fn choices(problem: &Problem, last: i64) -> Vec<Vec<Entry>> {
    let mut choices = Vec::new();
    for order in &problem.orders {
        for operation in &order.operations {
            let entry = |start, mode: Option<Id>| {
                let mut entry = Entry::new(order.id.clone(), operation.id.clone(), 0);
                (entry.start, entry.mode) = (Some(start), mode);
                entry
            };
            let mut modes: Vec<_> = operation.modes.iter().map(|mode| Some(mode.id.clone())).collect();
            modes.resize(modes.len().max(1), None);
            choices.push(match &operation.fixed {
                Some(fixed) => vec![entry(fixed.start.clone(), fixed.mode.clone())],
                None => (0..=last)
                    .flat_map(|start| modes.iter().map(move |mode| entry(start.into(), mode.clone())))
                    .collect(),
            });
        }
    }
    choices
}

fn best_by_enumeration(problem: &Problem, choices: &[Vec<Entry>], rows: &mut Vec<Entry>) -> Option<i64> {
    let Some(options) = choices.get(rows.len()) else {
        let verdict = takt::check(problem, rows).unwrap();
        return verdict.objective.filter(|_| verdict.valid);
    };
    let with_row = |row: &Entry| {
        rows.push(row.clone());
        let best = best_by_enumeration(problem, choices, rows);
        rows.pop();
        best
    };
    options.iter().filter_map(with_row).min()
}

#[test]
fn no_schedule_that_the_checker_accepts_beats_the_proved_optimum() {
    let (mut optimal, mut infeasible) = (0, 0);
    for seed in seeds(600) {
        let problem = generator::problem(&mut Random(seed), if seed % 10 == 0 { 2 } else { 1 });
        let Some((request, schedule)) = solved(&problem) else { continue };
        let last = schedule.rows().iter().map(|row| row.start).fold(26, i64::max);
        let best = best_by_enumeration(&request.problem, &choices(&request.problem, last), &mut Vec::new());
        assert_eq!(schedule.objective, best, "seed {seed}: {problem}");
        assert_eq!(
            schedule.outcome,
            if best.is_some() { Outcome::Optimal } else { Outcome::Infeasible },
            "seed {seed}: {problem}"
        );
        *(if best.is_some() { &mut optimal } else { &mut infeasible }) += 1;
    }
    assert!(optimal > 200 && infeasible > 50, "{optimal} optimal, {infeasible} infeasible");
}

/// Leaves each free operation only the mode of its row, and no start before it.
fn held_back(problem: &Problem, rows: &[Entry]) -> Problem {
    let mut problem = problem.clone();
    let operations = problem.orders.iter_mut().flat_map(|order| &mut order.operations);
    for (operation, row) in operations.zip(rows).filter(|(operation, _)| operation.fixed.is_none()) {
        operation.modes.retain(|mode| Some(&mode.id) == row.mode.as_ref());
        operation.earliest_start = row.start.clone();
    }
    problem
}

#[test]
fn every_valid_neighbour_of_an_optimum_is_open_to_the_solver() {
    let mut valid = 0;
    for seed in seeds(400) {
        let mut random = Random(seed);
        let free = random.between(3, 5) as usize;
        let problem = generator::problem(&mut random, free);
        let Some((request, schedule)) = solved(&problem) else { continue };
        let mut rows = schedule.entries();
        for _ in 0..rows.len() * 3 {
            let (index, mut moved) = (random.index(rows.len()), rows.clone());
            moved[index].start = Some((schedule.rows()[index].start + random.between(-3, 6)).into());
            moved[index].end = None;
            let verdict = takt::check(&request.problem, &moved).unwrap();
            if verdict.valid {
                assert!(verdict.objective >= schedule.objective, "seed {seed}: {problem}");
                rows = moved;
            }
        }
        if rows != schedule.entries() {
            let mut narrowed = request.clone();
            narrowed.problem = held_back(&request.problem, &rows);
            // Nothing can end earlier than in `rows`, so they are optimal there.
            let expected = takt::check(&request.problem, &rows).unwrap().objective;
            assert_eq!(takt::solve(narrowed).unwrap().objective, expected, "seed {seed}: {problem}\n{rows:?}");
            valid += 1;
        }
    }
    assert!(valid > 100, "{valid} neighbours");
}

#[test]
fn weekly_shifts_give_the_same_optimum_as_their_breaks_written_out() {
    const WEEK: i64 = 7 * 24;
    for seed in seeds(100) {
        let mut random = Random(seed);
        let mut by_breaks = generator::problem(&mut random, 3);
        by_breaks["time"] = json!({"start": "2027-03-22", "unit": "hour"});
        // A long lag takes the schedule past the weeks that are unrolled at first.
        let first = json!({"order": by_breaks["orders"][0]["id"]});
        let work = json!({"id": 1, "duration": 2, "family": "x", "demands": {"R0": 1}});
        by_breaks["orders"].as_array_mut().unwrap().push(json!({"id": "last", "operations": [work]}));
        let lag = json!({"from": first, "to": {"order": "last"}, "min_lag": random.pick(&[0, 30 * WEEK])});
        by_breaks["precedences"].as_array_mut().unwrap().push(lag);

        let (from, to) = (random.between(0, 5), random.between(10, 20));
        let shift = json!({"days": ["mon"], "from": format!("{from}:00"), "to": format!("{to}:00")});
        let mut by_shifts = with(by_breaks.clone(), json!({"calendars": [{"id": "mondays", "shifts": [shift]}]}));
        by_shifts["resources"][0]["calendar"] = "mondays".into();
        let own = by_breaks["resources"][0]["breaks"].as_array().cloned().unwrap_or_default();
        let weekly = (-1..80).map(|week| json!({"from": week * WEEK + to, "to": (week + 1) * WEEK + from}));
        by_breaks["resources"][0]["breaks"] = weekly.chain(own).collect();

        let objective = |problem| {
            solved(problem)
                .map(|(_, schedule)| schedule)
                .filter(|schedule| schedule.makespan < Some(80 * WEEK))
                .and_then(|schedule| schedule.objective)
        };
        assert_eq!(objective(&by_shifts), objective(&by_breaks), "seed {seed}: {by_shifts}");
    }
}
