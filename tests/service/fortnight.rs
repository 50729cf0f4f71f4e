//! Two weeks of a plant's life, replanned each day from what really happened.

use serde_json::{Value, json};

use crate::support::plant::{DAY, Plant};
use crate::support::*;

const DAYS: i64 = 14;

on_both_databases!(a_plant_is_replanned_every_day);

fn a_plant_is_replanned_every_day(database: &Database) {
    let server = Server::start(database, "");
    let mut plant = Plant::new(1 + u64::from(database.is_sqlite()));
    let options = json!({"threads": 1, "work_limit": 1_000_000, "time_limit_s": 100});
    let mut job = server.submit(&json!({"problem": plant.problem(5), "options": options}));
    let (mut sizes, mut out_of_sequence) = (Vec::new(), 0);
    for day in 1..=DAYS {
        assert_eq!(server.ended(&job)["status"], "completed");
        let (request, schedule) = (server.json(&format!("{job}/request")), server.valid_schedule(&job));
        sizes.push(request.to_string().len());
        // In the middle of a shift, so that work is under way.
        let now = day * DAY + 11;
        let changes = changes(&mut plant, &schedule, now);
        out_of_sequence += changes["progress"].as_array().unwrap().iter().filter(|it| it["started"] == false).count();
        let answer = server.post(&format!("{job}/replan"), changes.to_string());
        let next = answer.expect(202).header("location").to_owned();
        server.call("DELETE", &std::mem::replace(&mut job, next)).expect(204);

        server.ended(&job);
        let rows = server.json(&format!("{job}/schedule"))["operations"].clone();
        assert!(rows.is_array(), "day {day} has no plan: {}", server.json(&format!("{job}/request")));
        for report in changes["progress"].as_array().unwrap() {
            let is_it = |row: &&Value| (&row["order"], &row["operation"]) == (&report["order"], &report["operation"]);
            let row = rows.as_array().unwrap().iter().find(is_it).unwrap();
            let holds = |field: &str| report[field].is_null() || row[field] == report[field];
            assert!(holds("start") && holds("end"), "{report} became {row}");
            assert!(report["started"] != false || row["start"].as_i64() >= Some(now), "{report} became {row}");
        }
    }
    assert!(out_of_sequence > 0);
    let (early, late) = sizes.split_at(sizes.len() / 2);
    assert!(late.iter().max().unwrap() * 4 <= early.iter().max().unwrap() * 5, "{sizes:?}");
}

/// Since yesterday: work ran early, late and out of sequence, a machine broke, an order came and now and then one went.
fn changes(plant: &mut Plant, schedule: &Value, now: i64) -> Value {
    let rows = schedule["operations"].as_array().unwrap();
    let span = |row: &Value| (row["start"].as_i64().unwrap(), row["end"].as_i64().unwrap());
    let report = |row: &Value, mut fields: Value| {
        (fields["order"], fields["operation"]) = (row["order"].clone(), row["operation"].clone());
        fields
    };
    let mut progress = Vec::new();
    for order in rows.chunk_by(|one, other| one["order"] == other["order"]) {
        let Some(last) = order.iter().rposition(|row| (now - DAY..now).contains(&span(row).0)) else { continue };
        let (row, (start, end)) = (&order[last], span(&order[last]));
        match (plant.below(5), order.get(last + 1)) {
            (0, _) => progress.push(report(row, json!({"start": start, "end": (start + 1).max(end - 2).min(now)}))),
            (1, _) => progress.push(report(row, json!({"remaining": 1 + plant.below(5)}))),
            (2, _) => progress.push(report(row, json!({"start": start, "done": 2}))),
            (3, Some(next)) => {
                progress.push(report(row, json!({"started": false})));
                progress.push(report(next, json!({"start": now - 2, "end": now - 1})));
            }
            _ => {}
        }
    }
    let broken = ["saw 1", "press", "washer", "booth", "oven", "setter"][plant.below(6) as usize];
    let unreported = rows.iter().rev().find(|row| progress.iter().all(|it| it["order"] != row["order"]));
    let removed = unreported.filter(|_| now / DAY % 4 == 0).map(|row| row["order"].clone());
    json!({
        "now": now,
        "progress": progress,
        "breaks": [{"resource": broken, "from": now - plant.below(3), "to": now + 1 + plant.below(6)}],
        "orders": [plant.order(now)],
        "remove_orders": Vec::from_iter(removed),
        "freeze_until": now + plant.below(4),
    })
}
