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

#[test]
fn a_table_is_checked_against_its_export_and_a_plan_comes_as_a_project() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let job = server.post("/v1/jobs?wait=60", Vec::from(TABLE)).expect(202).header("location").to_owned();
    let download = |path: &str| server.get(&format!("{job}/{path}")).expect(200).text();
    let check = |schedule: &str| {
        let parts =
            [("name=schedule; filename=plan.csv", schedule.as_bytes()), ("name=f; filename=a.csv", TABLE.as_bytes())];
        let (client, body) = form(&server, "x", &parts);
        client.post("/v1/check?unit=hour", body).expect(200).json()
    };
    let plan = download("schedule.csv");
    assert_eq!(check(&plan), serde_json::json!({"valid": true, "objective": 5, "violations": []}));
    let edited = check(&plan.replace("saw,0,5", "mill,0,4"));
    assert_eq!((&edited["valid"], &edited["warnings"][0]["row"]), (&false.into(), &2.into()));
    let (client, body) = form(&server, "x", &[("name=f; filename=a.csv", TABLE.as_bytes())]);
    client.post("/v1/check", body).expect(422);

    let project = download("schedule.xml");
    assert!(project.contains("<Name>Łódź</Name>") && project.contains("<!-- The plan has no dates"), "{project}");
    assert_eq!(download("schedule?format=mspdi"), project);
}

#[test]
fn a_dispatch_list_is_the_body_of_a_replan() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let job = server.post("/v1/jobs?wait=60", Vec::from(TABLE)).expect(202).header("location").to_owned();
    let report = |end: i64| {
        let list = format!("Resource,Order,Operation,Actual start,Actual end\nsaw,Łódź,10,2,{end}\n");
        server.post(&format!("{job}/replan?now=9&wait=60"), list.into_bytes())
    };
    assert_eq!(report(8).expect(202).json()["makespan"], 8);
    assert_eq!(report(1).expect(422).json()["errors"][0]["row"], 2);
}
