//! Files in a form, and stated charsets.

use serde_json::Value;

use crate::support::*;

const TABLE: &str = "order,operation,duration,resource\nŁódź,10,5,saw\n";

fn first_order(client: &Client, body: Vec<u8>) -> Value {
    let job = client.post("/v1/jobs", body).expect(202).header("location").to_owned();
    client.json(&format!("{job}/request"))["problem"]["orders"][0]["id"].clone()
}

/// Each part is the rest of its head, and its content.
fn form(server: &Client, boundary: &str, parts: &[(&str, &[u8])]) -> (Client, Vec<u8>) {
    let part = |(head, content): &(&str, &[u8])| {
        [format!("--{boundary}\r\nContent-Disposition: form-data; {head}\r\n\r\n").as_bytes(), content, b"\r\n"]
            .concat()
    };
    let body = parts.iter().flat_map(part).chain(format!("--{boundary}--\r\n").bytes()).collect();
    (server.with("content-type", &format!("multipart/form-data; boundary={boundary}")), body)
}

#[test]
fn a_stated_charset_is_heeded_unless_it_is_a_librarys_default() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0");
    let latin2 = encoding_rs::ISO_8859_2.encode(TABLE).0.into_owned();
    assert_eq!(first_order(&server.with("content-type", "text/csv; Charset=\"iso-8859-2\""), latin2.clone()), "Łódź");
    assert_eq!(first_order(&server.with("content-type", "text/plain; charset=ISO-8859-1"), TABLE.into()), "Łódź");
    let (client, body) =
        form(&server, "x", &[("name=f; filename=a.csv\r\nContent-Type: text/csv; charset=iso-8859-2", &latin2)]);
    assert_eq!(first_order(&client, body), "Łódź");
}

#[test]
fn a_form_holds_files_and_is_the_same_under_another_boundary() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0");
    let file = (r#"name="f"; filename="operations.csv""#, TABLE.as_bytes());
    let post = |boundary, parts: &[(&str, &[u8])]| {
        let (client, body) = form(&server, boundary, parts);
        client.with("idempotency-key", &parts.len().to_string()).post("/v1/jobs", body)
    };
    assert_eq!(post("a", &[file]).expect(202).header("location"), post("b", &[file]).expect(202).header("location"));
    assert!(post("a", &[file, (r#"name="seed""#, b"1")]).expect(400).text().contains("`seed` in the query"));
    post("a", &[]).expect(400);

    let resources = (r#"name="f"; filename="resources.csv""#, &b"resource,capacity\nsaw,3\n"[..]);
    let job = post("a", &[file, resources]).expect(202).header("location").to_owned();
    assert_eq!(server.json(&format!("{job}/request"))["problem"]["resources"][0]["capacity"], 3);
}
