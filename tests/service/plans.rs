//! Replanning a job, and asking about its plan.

use serde_json::{Value, json};

use crate::support::*;

on_both_databases!(
    a_replan_is_a_job_of_its_own,
    tenants_stay_apart_on_a_plans_routes,
    a_replan_outlives_an_expired_parent
);

fn solved(server: &Client, request: &Value) -> String {
    let job = server.submit(request);
    server.ended(&job);
    job
}

fn id_of(job: &str) -> &str {
    job.rsplit('/').next().unwrap()
}

fn rush() -> Value {
    json!({"orders": [{"id": "rush", "operations": [{"id": "10", "duration": 5, "demands": {"lathe": 2}}]}]})
}

fn a_replan_is_a_job_of_its_own(database: &Database) {
    let server = Server::start(database, "");
    let parent = solved(&server, &with(tiny(), "labels", json!({"plant": "Linz"})));
    server.patch(&parent, &json!({"name": "Monday", "labels": {"run": "7"}})).expect(200);
    let changes = json!({"now": 2, "breaks": [{"resource": "lathe", "from": 2, "to": 5}]}).to_string();
    let replan =
        |parent: &str| server.with("idempotency-key", "k").post(&format!("{parent}/replan?wait=100"), changes.clone());

    let answer = replan(&parent).expect(202);
    let (child, job) = (answer.header("location"), answer.json());
    assert_eq!(
        (&job["parent"], &job["name"], &job["makespan"]),
        (&id_of(&parent).into(), &"Monday".into(), &12.into())
    );
    assert_eq!(job["labels"], json!({"plant": "Linz", "run": "7"}));
    assert_eq!(server.json(&parent)["parent"], Value::Null);
    assert_eq!(replan(child).expect(422).json()["code"], "idempotency_key_reused");

    let sibling = server.post(&format!("{parent}/replan?now=1&name=Other&objective=on-time"), "{}").expect(202);
    let request = server.json(&format!("{}/request", sibling.header("location")));
    assert_eq!((&request["name"], &request["problem"]["not_before"]), (&"Other".into(), &1.into()));
    assert_eq!(request["problem"]["objective"], json!({"makespan": 1, "total_tardiness": 100}));
    let children = format!("parent={}", id_of(&parent));
    assert_eq!(server.listed(&format!("{children}&limit=1")), [sibling.header("location"), child]);
    assert_eq!(server.listed(&format!("{children}&label=run:7&name=mon")), [child]);
    server.get("/v1/jobs?parent=yesterday").expect(400);

    server.call("DELETE", &parent).expect(204);
    assert_eq!(replan(&parent).expect(202).header("location"), child);
    server.post(&format!("{parent}/replan"), changes.clone()).expect(404);
    assert_eq!(server.json(child)["parent"], id_of(&parent));
    server.valid_schedule(child);
    assert_eq!(server.post(&format!("{child}/replan?wait=100&now=8"), "{}").expect(202).json()["makespan"], 12);
}

fn a_replan_outlives_an_expired_parent(database: &Database) {
    let server = Server::start(database, "--retention 1s");
    let parent = solved(&server, &with(tiny(), "keep", true));
    let child = server.post(&format!("{parent}/replan?now=3"), "{}").expect(202).header("location").to_owned();
    server.patch(&parent, &json!({"keep": false})).expect(200);
    eventually("the parent expires", || (server.get(&parent).status == 404).then_some(()));
    server.ended(&child);
    assert_eq!(server.valid_schedule(&child)["makespan"], 9);
    assert_eq!(server.listed(&format!("parent={}", id_of(&parent))), [child]);
}

fn tenants_stay_apart_on_a_plans_routes(database: &Database) {
    let server = Server::start(database, &keys(database));
    let (north, south) = (server.with_key("north-key"), server.with_key("south-key"));
    let job = solved(&north, &tiny());
    for (client, statuses, children) in [(&north, [202, 200, 200], 1), (&south, [404; 3], 0)] {
        client.post(&format!("{job}/replan?now=0"), "{}").expect(statuses[0]);
        client.get(&format!("{job}/explanation?order=shaft")).expect(statuses[1]);
        client.post(&format!("{job}/promise"), rush().to_string()).expect(statuses[2]);
        assert_eq!(client.listed(&format!("parent={}", id_of(&job))).len(), children);
    }
}

#[test]
fn questions_are_answered_while_every_worker_is_busy() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let (job, running) = (solved(&server, &tiny()), server.submit(&endless()));
    server.solving(&running);

    let explanation = server.json(&format!("{job}/explanation?order=gearbox"));
    let causes = json!([{"kind": "predecessor", "orders": ["shaft"], "ticks": 6}, {"kind": "work", "ticks": 3}]);
    assert_eq!((&explanation["causes"], &explanation["earliest_end"]), (&causes, &9.into()));
    let promise = server.post(&format!("{job}/promise"), rush().to_string()).expect(200).json();
    assert_eq!(
        (&promise["orders"], &promise["operations"][0]["start"]),
        (&json!([{"id": "rush", "end": 9}]), &4.into())
    );
    assert!(server.json(&format!("{running}/explanation?order=3"))["end"].is_i64());
    assert_eq!(server.listed("").len(), 2);
}

#[test]
fn a_job_without_a_schedule_has_no_plan() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let mut impossible = tiny();
    impossible["problem"]["orders"][0]["deadline"] = 1.into();
    let infeasible = solved(&server, &impossible);
    server.solving(&server.submit(&endless()));
    for job in [infeasible, server.submit(&tiny())] {
        assert_eq!(server.post(&format!("{job}/replan?now=0"), "{}").expect(409).json()["code"], "no_schedule");
        server.get(&format!("{job}/explanation?order=shaft")).expect(409);
        server.post(&format!("{job}/promise"), rush().to_string()).expect(409);
    }
}

#[test]
fn faults_are_named_where_they_stand_in_the_changes() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let mut request = tiny();
    request["problem"]["not_before"] = 5.into();
    let job = solved(&server, &request);
    let shaft = |fields: Value| json!({"progress": [with(with(fields, "order", "shaft"), "operation", "10")]});
    for (changes, pointer, words) in [
        (json!({"now": 4}), "/now", "before the plan's `not_before` at tick 5"),
        (json!({"now": null}), "/now", "missing"),
        (json!({"progres": []}), "/progres", r#"did you mean "progress""#),
        (
            json!({"progress": [{"order": "shafd", "operation": "10"}]}),
            "/progress/0/order",
            r#""shafd"; did you mean "shaft""#,
        ),
        (json!({"pin": [{"order": "shaft", "operation": "99"}]}), "/pin/0/operation", r#"no operation "99""#),
        (json!({"unpin": [{"order": "axle"}]}), "/unpin/0/order", r#""axle""#),
        (json!({"remove_orders": ["axle"]}), "/remove_orders/0", r#""axle""#),
        (json!({"breaks": [{"resource": "saw", "from": 1, "to": 2}]}), "/breaks/0/resource", r#""saw""#),
        (json!({"breaks": [{"resource": "crew", "from": 9, "to": 8}]}), "/breaks/0/to", r#""crew""#),
        (shaft(json!({"start": 7, "end": 6})), "/progress/0/end", r#""shaft", operation "10""#),
        (shaft(json!({"remaining": -1})), "/progress/0/remaining", "negative"),
        (json!({"orders": [{"id": "shaft", "weight": -1}]}), "/orders/0/weight", "negative"),
        (json!({"options": {"time_limit_s": 1e9}}), "/options/time_limit_s", "at most"),
    ] {
        let changes = if changes.get("now").is_some() { changes } else { with(changes, "now", 8) };
        let answer = server.post(&format!("{job}/replan"), changes.to_string()).expect(422);
        assert_eq!(answer.pointers(), [pointer], "{changes}");
        assert!(answer.json()["detail"].as_str().unwrap().contains(words), "{}", answer.text());
    }
    server.post(&format!("{job}/replan?nou=8"), "{}").expect(400);
    server.get(&format!("{job}/explanation")).expect(400);
    assert!(server.get(&format!("{job}/explanation?order=shafd")).expect(422).text().contains("shafd"));
    let mut inquiry = rush();
    inquiry["orders"][0]["id"] = "shaft".into();
    assert_eq!(server.post(&format!("{job}/promise"), inquiry.to_string()).expect(422).pointers(), ["/orders/0/id"]);
    assert_eq!(
        server.post(&format!("{job}/promise"), with(rush(), "now", 4).to_string()).expect(422).pointers(),
        ["/now"]
    );
}
