//! Entity tags, and headers that may be spelled in several ways.

use serde_json::json;

use crate::support::*;

on_both_databases!(a_job_is_read_changed_and_deleted_on_a_condition, a_key_in_quotes_is_the_bare_one);

fn a_job_is_read_changed_and_deleted_on_a_condition(database: &Database) {
    let server = Server::start(database, "--workers 0");
    let path = server.submit(&tiny());
    let old = server.get(&path).header("etag").to_owned();
    let unchanged = server.with("if-none-match", &format!("\"other\", W/{old}")).get(&path).expect(304);
    assert_eq!((unchanged.header("etag"), unchanged.header("retry-after")), (&*old, "1"));

    let new = server.with("if-match", &old).patch(&path, &json!({"name": "x"})).expect(200).header("etag").to_owned();
    assert_eq!(server.with("if-none-match", &old).get(&path).expect(200).header("etag"), new);
    server.with("if-match", &old).patch(&path, &json!({"name": "y"})).expect(412);
    server.with("if-match", &old).call("DELETE", &path).expect(412);
    server.with("if-match", &new).call("DELETE", &path).expect(204);
}

fn a_key_in_quotes_is_the_bare_one(database: &Database) {
    let server = Server::start(database, "--workers 0");
    let job = |key| server.with("idempotency-key", key).submit(&tiny());
    assert_eq!(job("week-1"), job(r#""week-1""#));
    assert_eq!(job(r#""a\"b\\c""#), job(r#"a"b\c"#));
    assert_eq!(job(r#"d"e\f"#), job(r#""d\"e\\f""#));
    assert_eq!(server.listed("").len(), 3);
}

#[test]
fn each_export_has_a_route_and_a_tag() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let path = server.submit(&tiny());
    server.ended(&path);
    let json_tag = server.get(&format!("{path}/schedule")).header("etag").to_owned();
    server.with("if-none-match", &json_tag).get(&format!("{path}/schedule")).expect(304);
    for format in ["csv", "xlsx", "svg"] {
        let (route, negotiated) = (format!("{path}/schedule.{format}"), format!("{path}/schedule?format={format}"));
        let file = server.with("if-none-match", &json_tag).with("accept", "application/json").get(&route).expect(200);
        assert_eq!(file.header("content-type"), server.get(&negotiated).header("content-type"));
        server.with("if-none-match", file.header("etag")).get(&route).expect(304);
    }
    let two_lines = server.with("accept", "text/html").with("accept", "text/csv").get(&format!("{path}/schedule"));
    assert_eq!(two_lines.expect(200).body, server.get(&format!("{path}/schedule.csv")).body);
}
