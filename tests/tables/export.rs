//! CSV, workbooks and charts.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use serde_json::{Value, json};

use crate::support::*;

/// Everything is fixed or forced: `=1+1` pauses over a break and is late, and `<b>` follows it after a setup.
fn request() -> Value {
    json!({"name": "Line <1> & \u{1}", "problem": {
        "time": {"start": "2027-03-22T06:00:00", "zone": "Europe/Berlin", "unit": "hour"},
        "resources": [{"id": "@saw", "breaks": [{"from": 1, "to": 2}], "default_setup": 1}, {"id": "crew", "capacity": 2}],
        "orders": [
            {"id": "<b>", "due": 9, "operations": [
                {"id": "0010", "duration": 1, "demands": {"@saw": 1, "crew": 2}, "family": "b", "meta": {"start": "-x"}}]},
            {"id": "=1+1", "due": 2, "operations": [
                {"id": "0010", "duration": 2, "demands": {"@saw": 1}, "family": "a", "pausable": true,
                 "fixed": {"start": 0}, "meta": {"qty": -4}}]},
        ],
    }})
}

fn export(request: &Value, format: &str) -> Vec<u8> {
    run("solve", request.to_string(), &["--format", format, "--time-limit", "600"]).output
}

pub fn sheet(file: &[u8], name: &str) -> Vec<String> {
    let show = |cell: &Data| match cell {
        Data::DateTime(date) => format!("{:?}", date.to_ymd_hms_milli()).replace(", 0, 0, 0", ""),
        Data::String(text) => format!("'{text}'"),
        other => other.to_string(),
    };
    let range = Xlsx::new(Cursor::new(file)).unwrap().worksheet_range(name).unwrap();
    range.rows().map(|row| row.iter().map(show).collect::<Vec<_>>().join("|")).collect()
}

#[test]
fn csv_has_a_row_for_each_operation_and_no_formula() {
    let expected = "order,operation,resource,start,end,start_at,end_at,family,setup,meta.start,qty,setup_start,setup_start_at\r\n\
        <b>,0010,'@saw + crew (2),4,5,2027-03-22T10:00:00+01:00,2027-03-22T11:00:00+01:00,b,1,'-x,,3,2027-03-22T09:00:00+01:00\r\n\
        '=1+1,0010,'@saw,0,3,2027-03-22T06:00:00+01:00,2027-03-22T09:00:00+01:00,a,,,-4,,\r\n";
    assert_eq!(String::from_utf8(export(&request(), "csv")).unwrap(), expected);
}

#[test]
fn csv_beyond_ascii_is_marked_for_excel() {
    let output = run("solve", format!("{HEADER}\nA,1,Säge,1"), &["--format", "csv"]).output;
    assert_eq!(String::from_utf8(output).unwrap(), "\u{feff}order,operation,resource,start,end\r\nA,1,Säge,0,1\r\n");
}

#[test]
fn the_workbook_has_real_dates_and_exact_text() {
    let file = export(&request(), "xlsx");
    assert_eq!(
        sheet(&file, "Dispatch")[1..],
        [
            "'@saw'|1|'=1+1'|'0010'|(2027, 3, 22, 6)|(2027, 3, 22, 9)|2||'a'|1||(2027, 3, 22, 8)|-4|||||",
            "'@saw'|2|'<b>'|'0010'|(2027, 3, 22, 10)|(2027, 3, 22, 11)|1|1|'b'|1|'crew (2)'|(2027, 3, 22, 15)||'-x'|(2027, 3, 22, 9)|||",
            "'crew'|1|'<b>'|'0010'|(2027, 3, 22, 10)|(2027, 3, 22, 11)|1|1|'b'|2|'@saw'|(2027, 3, 22, 15)||'-x'|(2027, 3, 22, 9)|||",
        ]
    );
    assert_eq!(sheet(&file, "Orders")[1], "'=1+1'|(2027, 3, 22, 6)|(2027, 3, 22, 9)|(2027, 3, 22, 8)|1|'Late'");
    assert_eq!(sheet(&file, "Schedule").len(), 3);
    assert_mentions(&sheet(&file, "Summary").join("\n"), "'Result'|'Proved best'");
    assert!(unzip(&file).iter().all(|(_, xml)| !String::from_utf8_lossy(xml).contains("<f>")));
}

#[test]
fn values_past_a_cells_limits_still_give_a_workbook() {
    let operations = json!([{"id": "😀".repeat(20_000), "duration": 1, "earliest_start": 9_007_199_254_740_001_i64}]);
    let file =
        export(&json!({"problem": {"resources": [], "orders": [{"id": "A", "operations": operations}]}}), "xlsx");
    let expected = format!("'A'|'{}…'|'9007199254740001'|'9007199254740002'|1|", "😀".repeat(16_383));
    assert!(sheet(&file, "Schedule")[1] == expected);
}

#[test]
fn the_chart_shows_the_plan_and_needs_nothing_else() {
    let chart = String::from_utf8(export(&request(), "svg")).unwrap();
    for expected in [
        ">Line &lt;1&gt; &amp;  <",
        ">! =1+1 · 0010<",
        ">&lt;b&gt; ×2 · 0010<",
        ">Mon 22 Mar<",
        ">09:00<",
        "1 of 2 orders on time",
    ] {
        assert_mentions(&chart, expected);
    }
    assert_eq!(chart.matches("url(#setup)").count(), 2, "one setup, on the saw alone, and the legend's");
    assert!(["<b>", "<script", "<style", "href", "\u{1}"].iter().all(|text| !chart.contains(text)));
}

#[test]
fn without_a_schedule_each_format_says_why() {
    let mut request = request();
    request["problem"]["orders"][0]["release"] = json!(5);
    request["problem"]["orders"][0]["deadline"] = json!(5);
    assert_mentions(&String::from_utf8(export(&request, "svg")).unwrap(), "No schedule is possible");
    assert_mentions(&sheet(&export(&request, "xlsx"), "Summary").join("\n"), "'Conflicting limit'|");
    assert_eq!(export(&request, "csv"), b"order,operation,resource,start,end\r\n");
}

#[test]
fn load_counts_setups() {
    let work = |id, duration, on: &str| json!({"id": id, "operations": [{"id": "1", "duration": duration, "demands": {on: 1}, "family": id}]});
    let request = json!({"problem": {
        "resources": [{"id": "Saw"}, {"id": "Paint", "default_setup": 6}],
        "orders": [work("a", 2, "Paint"), work("b", 2, "Paint"), work("c", 5, "Saw")],
    }});
    let plan: Value = serde_json::from_slice(&export(&request, "json")).unwrap();
    let shares =
        [0, 1].map(|index| [&plan["resources"][index]["utilization"], &plan["resources"][index]["setup_share"]]);
    assert_eq!(json!(shares), json!([[0.5, null], [0.4, 0.6]]));
    let file = export(&request, "xlsx");
    assert_mentions(&sheet(&file, "Summary").join("\n"), "'Bottleneck'|'Paint'");
    assert_eq!(sheet(&file, "Load")[1], "'Paint'|1|1|0.6");
    assert_mentions(&String::from_utf8(export(&request, "table")).unwrap(), "Paint     100 %       60 %");
}

#[test]
fn an_orders_date_and_meta_reach_the_exports_as_typed() {
    let request = json!({"problem": {
        "time": {"start": "2027-01-11", "unit": "hour"},
        "resources": [{"id": "Gate"}],
        "orders": [{"id": "A", "due": "2027-01-18", "meta": {"Customer": "Acme", "Note": "o"}, "operations": [
            {"id": "1", "duration": 0, "demands": {"Gate": 1}, "meta": {"Note": "s"}}]}],
    }});
    let text = |format| String::from_utf8(export(&request, format)).unwrap();
    assert_mentions(&text("table"), "  Mon 2027-01-18\n");
    assert_mentions(&text("csv"), ",Note,Customer,order.Note\r\nA,1,Gate,0,0,");
    assert_mentions(&text("csv"), ",s,Acme,o\r\n");
    assert_mentions(&text("svg"), "Customer: Acme");
    let row = "'Gate'|1|'A'|'1'|(2027, 1, 11, 0)|(2027, 1, 11, 0)|0|(2027, 1, 18, 0)|'s'|'Acme'|'o'|||";
    assert_eq!(sheet(&export(&request, "xlsx"), "Dispatch")[1], row);
}

#[test]
fn a_chart_over_several_years_names_them() {
    let orders = json!([{"id": "A", "operations": [{"id": "1", "duration": 900}]}]);
    let request = json!({"problem": {"time": {"start": "2027-01-11", "unit": "day"}, "orders": orders}});
    let chart = String::from_utf8(export(&request, "svg")).unwrap();
    assert!([">11 Jan 2027<", " 2028<", " 2029<"].iter().all(|label| chart.contains(label)));
}
