//! Finding jobs by what they are called, changing that, and keeping them.

use serde_json::{Value, json};

use crate::support::*;

on_both_databases!(
    the_list_is_filtered,
    a_job_is_renamed_relabelled_and_kept,
    a_page_of_bulky_jobs_comes_whole,
    the_longest_retention_of_the_living_processes_holds,
);

fn called(name: &str, labels: Value) -> Value {
    with(with(tiny(), "name", name), "labels", labels)
}

fn the_list_is_filtered(database: &Database) {
    let server = Server::start(database, &format!("--workers 0 {}", keys(database)));
    let north = server.with_key("north-key");
    server.with_key("south-key").submit(&called("Week 1", json!({"plant": "Linz"})));
    let jobs = [
        called("Week 1 in ŁÓDŹ", json!({"plant": "Łódź", "run": "7"})),
        called("Straße 100%", json!({"plant": "Linz", "run": "7"})),
        called("week 2\u{0}", json!({"plant": "Linz", "run": "8:a"})),
        tiny(),
    ]
    .map(|request| north.submit(&request));
    north.cancel(&jobs[1]);
    // A day apart, from 1 January 1970 on.
    for (day, path) in jobs.iter().enumerate() {
        let (at, id) = (day * 86_400_000, path.rsplit('/').next().unwrap());
        database
            .execute(&format!("UPDATE jobs SET created_at = {at}, label_digests = label_digests WHERE id = '{id}'"));
    }
    let check = |query: &str, expected: &[usize]| {
        let expected: Vec<_> = expected.iter().map(|&index| jobs[index].clone()).collect();
        assert_eq!(north.listed(query), expected, "{query}");
        assert_eq!(north.listed(&format!("{query}&limit=1")), expected, "{query}");
    };
    check("label=plant:Linz", &[2, 1]);
    check("label=plant:Linz&label=run:7", &[1]);
    check("label=run:8:a&status=queued", &[2]);
    check("label=run:7&status=cancelled", &[1]);
    check("label=plant:linz", &[]);
    check("created_after=1970-01-02", &[3, 2]);
    check("created_before=1970-01-02T01:00:00.0001%2B01:00&label=run:7", &[1, 0]);
    check("created_before=1970-01-02T00:00:00Z&_=17", &[0]);
    // The second time, as release 0.1 stores them.
    for _ in 0..2 {
        check("name=WEEK", &[2, 0]);
        check("name=łódź&label=run:7", &[0]);
        check("name=STRASSE", &[1]);
        check("name=%25", &[1]);
        check("name=%00", &[2]);
        database.execute("UPDATE jobs SET folded_name = NULL");
    }
    for query in ["state=failed", "label=Linz", "created_after=yesterday", "created_after=1970-01-02T10:00"] {
        assert_eq!(north.get(&format!("/v1/jobs?{query}")).expect(400).json()["code"], "bad_parameter");
    }
}

fn a_job_is_renamed_relabelled_and_kept(database: &Database) {
    let server = Server::start(database, "--retention 1s");
    let path = server.submit(&with(called("draft", json!({"plant": "Linz", "run": "7"})), "keep", true));
    server.ended(&path);
    let job = server.patch(&path, &json!({"name": "final", "labels": {"run": null, "by": "erp"}})).expect(200).json();
    assert_eq!(job, server.json(&path));
    assert_eq!(
        [&job["name"], &job["labels"], &job["keep"]],
        [&json!("final"), &json!({"plant": "Linz", "by": "erp"}), &json!(true)]
    );
    assert_eq!(server.listed("label=by:erp&name=FIN"), [&*path]);
    assert!(server.listed("label=run:7").is_empty());

    let many = Value::from_iter((0..31).map(|key| (key.to_string(), "")));
    for changes in [json!({"priority": 1}), json!({"keep": "yes"}), json!({"labels": many}), json!([])] {
        server.patch(&path, &changes).expect(422);
    }
    let refused = server.post("/v1/jobs", called("", json!({"a": [], "b": "x".repeat(256)})).to_string());
    assert_eq!(refused.expect(422).pointers(), ["/labels/a", "/labels/b"]);

    let later = server.submit(&tiny());
    eventually("a later job expires", || (server.get(&later).status == 404).then_some(()));
    assert_eq!(server.metric("takt_callbacks_owed"), 0.0);
    server.patch(&path, &json!({"keep": false})).expect(200);
    eventually("it expires", || (server.get(&path).status == 404).then_some(()));
    assert_eq!(database.execute("SELECT count(*) FROM job_labels"), Some(0));
}

fn a_page_of_bulky_jobs_comes_whole(database: &Database) {
    let server = Server::start(database, "--workers 0");
    let metas = [40_000, 10, 90_000, 40_000, 10].map(|length| "x".repeat(length));
    metas.iter().for_each(|meta| drop(server.submit(&with(tiny(), "meta", &**meta))));
    let page = server.json("/v1/jobs");
    assert!(page["jobs"].as_array().unwrap().iter().map(|job| job["meta"].as_str().unwrap()).rev().eq(&metas));
    assert_eq!(server.listed("limit=3").len(), 5);
}

fn the_longest_retention_of_the_living_processes_holds(database: &Database) {
    let mut patient = Server::start(database, "");
    let path = patient.submit(&tiny());
    patient.ended(&path);
    let hasty = Server::start(database, "--workers 0 --retention 100ms");
    let reported = database.execute("SELECT max(seen_at) FROM processes").unwrap();
    let later = format!("SELECT count(*) FROM processes WHERE retention_ms = 100 AND seen_at > {reported} + 1500");
    eventually("the job is well past the shorter retention", || (database.execute(&later) == Some(1)).then_some(()));
    hasty.get(&path).expect(200);
    patient.terminate();
    eventually("it expires", || (hasty.get(&path).status == 404).then_some(()));
}
