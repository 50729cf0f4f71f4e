//! What goes in and comes out: formats, encodings and errors.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde_json::json;

use crate::support::*;

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn unreadable_and_invalid_requests_get_the_same_error_from_both_routes() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0");
    let mut invalid = with(tiny(), "callback_url", "http://127.0.0.1:1/");
    invalid["problem"]["orders"][0]["operations"][1]["demands"] = json!({"crow": 1});
    for route in ["/v1/jobs", "/v1/validate"] {
        let unreadable = server.post(route, "{\n  \"problem\": ?").expect(400).json();
        assert_eq!((&unreadable["line"], &unreadable["column"]), (&json!(2), &json!(14)));
        let pointers = server.post(route, invalid.to_string()).expect(422).pointers();
        assert_eq!(pointers, ["/callback_url", "/problem/orders/0/operations/1/demands/crow"]);
        server.post(route, "").expect(400);
    }
    assert_eq!(server.post("/v1/validate", tiny().to_string()).expect(200).json(), json!({"warnings": []}));
    assert_eq!(server.json("/v1/jobs")["jobs"], json!([]));
}

#[test]
fn the_frameworks_own_rejections_are_problem_documents() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0");
    for path in ["/v2/jobs", "/v1/jobs/7", "/v1/jobs/%ff", "/docs/nothing"] {
        server.get(path).expect(404);
    }
    assert!(server.call("PUT", "/v1/jobs").expect(405).header("allow").contains("POST"));
    let brotli = server.with("content-encoding", "br").post("/v1/jobs", "{}").expect(415);
    assert_eq!(brotli.header("accept-encoding"), "gzip");
    server.with("content-encoding", "gzip").post("/v1/jobs", "not gzip").expect(400);
    for query in ["wait=-1", "wait=NaN", "wait=soon", "seed=x", "format=pdf", "time_limit=5", "seed=1&seed=2"] {
        let detail = server.post(&format!("/v1/jobs?{query}"), tiny().to_string()).expect(400).text();
        assert!(detail.contains(query.split('=').next().unwrap()), "{detail}");
    }
    for query in ["time_limit_s=-1", "time_limit_s=NaN", "threads=0", "gap_limit=inf"] {
        server.post(&format!("/v1/jobs?{query}"), tiny().to_string()).expect(422);
    }
}

#[test]
fn a_body_is_recognised_by_its_content() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let json = tiny().to_string();
    let utf16: Vec<u8> = format!("\u{feff}{json}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let as_curl_sends_it = server.with("content-type", "application/x-www-form-urlencoded");
    for (body, makespan) in [
        (json.clone().into_bytes(), 9),
        (format!("\u{feff}{json}").into_bytes(), 9),
        (utf16, 9),
        (b"2 2\n0 3 1 2\n1 4 0 1\n".to_vec(), 6),
        (b"order;operation;duration;resource\r\nA;10;3;saw\r\nB;10;4;saw\r\n".to_vec(), 7),
    ] {
        assert_eq!(as_curl_sends_it.post("/v1/jobs?wait=100", body).expect(202).json()["makespan"], makespan);
    }
}

#[test]
fn the_query_gives_a_table_its_options_and_its_warnings_are_kept() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let table = "order,operation,duration,resource,customer\nA,10,1.5,saw,Acme\n";
    let answer = server.post("/v1/jobs?wait=100&unit=hour&name=Saw+plan&seed=4&priority=2", table).expect(202);
    let (path, job) = (answer.header("location"), answer.json());
    assert_eq!((&job["name"], &job["priority"], &job["makespan"]), (&json!("Saw plan"), &json!(2), &json!(90)));
    assert!(job["warnings"].to_string().contains("customer"), "{job}");
    assert_eq!(server.json(&format!("{path}/schedule"))["warnings"], job["warnings"]);
    assert_eq!(server.json(&format!("{path}/request"))["options"], json!({"seed": 4}));
}

#[test]
fn validating_a_table_says_how_its_columns_were_read() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0");
    let columns = server.post("/v1/validate", "Job,Machine,Hours,Note\nA,saw,2,x").expect(200).json()["columns"].take();
    assert_eq!(
        columns[2],
        json!({"column": "C", "header": "Hours", "read_as": "duration", "unit": "hour", "carried": false})
    );
    assert_eq!(columns[3], json!({"column": "D", "header": "Note", "carried": true}));
    let fault = server.post("/v1/validate", "Job,Machine,Time\nA,saw,1.5").expect(422).json()["errors"][0].take();
    assert_eq!(
        [&fault["row"], &fault["column"], &fault["choices"][1]["value"]],
        [&json!(2), &json!("C"), &json!("hour")]
    );
}

#[test]
fn a_tables_conflict_names_its_cells() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let table = "Job,Machine,Hours,Deadline\nA,saw,9,2027-01-18";
    let path = "/v1/jobs?wait=100&start=2027-01-18&shifts=Mon-Fri+6-14&pausable=yes";
    let answer = server.post(path, table).expect(202);
    let limit = server.json(&format!("{}/schedule", answer.header("location")))["conflict"][0].take();
    assert_eq!([&limit["row"], &limit["column"]], [&json!(2), &json!("D")]);
}

#[test]
fn a_preview_shows_the_rows_of_a_refused_table_and_the_settings_of_a_read_one() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0");
    let preview = |query: &str, body: Vec<u8>| server.post(&format!("/v1/preview?{query}"), body).expect(200).json();
    let table = format!("Ticket,Cell,Span\n{}B,saw,soon\n", "A,saw,2\n".repeat(30));

    let unknown = preview("", table.clone().into());
    assert_eq!((&unknown["summary"], unknown["errors"].as_array().unwrap().len()), (&json!(null), 1));
    assert_eq!(unknown["sheets"][0]["rows"][0], json!({"row": 2, "cells": {"A": "A", "B": "saw", "C": "2"}}));

    let mapped = preview("columns=order=A,resource=B,duration=C", table.into());
    assert_eq!((&mapped["errors"][0]["row"], &mapped["errors"][0]["column"]), (&json!(32), &json!("C")));
    assert_eq!(mapped["sheets"][0]["columns"][2]["read_as"], "duration");
    assert_eq!(mapped["sheets"][0]["rows"][6]["cells"]["C"], "soon");

    let template = preview("zone=Asia/Tokyo", include_bytes!("../../examples/tables/template.xlsx").into());
    assert_eq!(template["settings"]["zone"], "Europe/Berlin");
    assert_eq!((&template["summary"]["time"]["zone"], &template["errors"]), (&json!("Asia/Tokyo"), &json!([])));

    let request = preview("", tiny().to_string().into());
    assert_eq!((&request["sheets"], &request["summary"]["orders"]), (&json!([]), &json!(2)));
}

#[test]
fn a_schedule_comes_in_each_format() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let job = server.submit(&tiny());
    server.ended(&job);
    let path = format!("{job}/schedule");
    for (format, media_type, mark) in [
        ("json", "application/json", "\"gearbox\""),
        ("csv", "text/csv", "gearbox,10,"),
        ("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xl/workbook.xml"),
        ("svg", "image/svg+xml", "<svg"),
    ] {
        for answer in [server.get(&format!("{path}?format={format}")), server.with("accept", media_type).get(&path)] {
            assert!(answer.header("content-type").starts_with(media_type));
            assert!(answer.expect(200).text().contains(mark), "{format}");
        }
    }
    server.with("accept", "application/pdf").get(&path).expect(406);
    server.get(&format!("{path}?format=pdf")).expect(400);
}

#[test]
fn gzip_works_both_ways() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0");
    let accepted = server.with("content-encoding", "gzip").post("/v1/jobs", gzip(endless().to_string().as_bytes()));
    let path = format!("{}/request", accepted.expect(202).header("location"));
    let packed = server.with("accept-encoding", "gzip").get(&path).expect(200);
    let mut unpacked = Vec::new();
    GzDecoder::new(&packed.body[..]).read_to_end(&mut unpacked).unwrap();
    assert_eq!(unpacked, server.get(&path).body);
}

#[test]
fn gzip_is_read_to_its_end() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let members = [gzip(b"order,operation,duration,resource\nA,1,2,saw\n"), gzip(b"B,1,3,saw\n")].concat();
    for name in ["gzip", "GZip", "x-gzip"] {
        let job = server.with("content-encoding", name).post("/v1/jobs?wait=100", members.clone()).expect(202);
        assert_eq!(job.json()["makespan"], 5);
    }
    for damaged in [members[..members.len() - 4].to_vec(), [&members[..], b"C,1,4,saw\n"].concat(), Vec::new()] {
        server.with("content-encoding", "gzip").post("/v1/jobs", damaged).expect(400);
    }
}

#[test]
fn a_stored_job_is_a_202_whatever_encodings_the_client_accepts() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0");
    let choosy = server.with("accept-encoding", "br, identity;q=0");
    assert_eq!(choosy.json(&choosy.submit(&tiny()))["status"], "queued");
}

#[test]
fn the_checker_names_a_violation() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0");
    let row = |order, operation, start| json!({"order": order, "operation": operation, "start": start});
    let rows = [row("shaft", "10", 0), row("shaft", "20", 4), row("gearbox", "10", 5)];
    let body = json!({"problem": tiny()["problem"], "schedule": {"operations": rows}});
    let verdict = server.post("/v1/check", body.to_string()).expect(200).json();
    assert_eq!(verdict["valid"], false);
    assert!(verdict["violations"][0]["message"].as_str().unwrap().contains("gearbox"), "{verdict}");
}
