//! A file as people save it reads as the clean one does.

use encoding_rs::{WINDOWS_1251, WINDOWS_1252};
use serde_json::json;

use crate::support::*;

const CLEAN: &str =
    "order,operation,resource,duration (min)\nWelle,0010,Säge,4\nWelle,0020,Fräse,90\n007,0010,Säge,1500\n";

#[test]
fn the_clean_file_is_read_with_its_ids_as_typed() {
    let operation = |id, duration, resource: &str| json!({"id": id, "duration": duration, "demands": {resource: 1}});
    let orders = json!([
        {"id": "Welle", "operations": [operation("0010", 4, "Säge"), operation("0020", 90, "Fräse")]},
        {"id": "007", "operations": [operation("0010", 1500, "Säge")]},
    ]);
    let resources = json!([{"id": "Säge"}, {"id": "Fräse"}]);
    assert_eq!(read(CLEAN), json!({"time": {"unit": "minute"}, "resources": resources, "orders": orders}));
}

#[test]
fn encodings_make_no_difference() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{CLEAN}");
    let forms = [
        marked.clone().into_bytes(),
        utf16(&marked.replace(',', "\t"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        WINDOWS_1252.encode(CLEAN).0.into_owned(),
        CLEAN.replacen('ä', "a\u{308}", 1).into_bytes(),
    ];
    for form in forms {
        assert_eq!(read(&form), read(CLEAN), "{form:?}");
    }
}

#[test]
fn cyrillic_in_a_code_page_is_recognised_and_named() {
    for text in ["Заказ;Операция;Станок;Время, мин\nВал;10;Пила;4\n", &format!("{HEADER}\nВал,10,Пила,4\n")]
    {
        let (problem, warnings) = read_with(WINDOWS_1251.encode(text).0, &[]);
        assert_eq!((&problem, &problem["orders"][0]["id"]), (&read(text), &json!("Вал")));
        assert_mentions(&warnings, "read as windows-1251");
    }
}

#[test]
fn the_encoding_can_be_stated() {
    let (problem, _) = read_with(WINDOWS_1252.encode(CLEAN).0, &["--encoding", "windows-1251"]);
    assert_eq!(problem["resources"][0]["id"], "Sдge");
}

#[test]
fn one_bad_byte_does_not_turn_utf8_into_a_code_page() {
    assert_refused([CLEAN.as_bytes(), b"B\xe4r,1,Saw,1\n"].concat(), "line 5, column 2: this is not valid UTF-8");
}

#[test]
fn layouts_make_no_difference() {
    let semicolons = CLEAN.replace(',', ";");
    let rows = CLEAN.split_once('\n').unwrap().1;
    let forms = [
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",\n\n,,,,\n"),
        CLEAN.replace(',', " , ").replace(" Säge ", " \"Säge\""),
        CLEAN.replace(',', "\t"),
        CLEAN.replace("007", "=\"007\"").replace(",90", ",1:30").replace(",4\n", ",4 min\n"),
        CLEAN.replace("Welle,0020", ",0020").replace("007", "007\0"),
        format!("sep=|\r\n{}", CLEAN.replace(',', "|")),
        format!("Open orders, week 12, all plants, by due date, final\n\n{semicolons}Total;;;1594\nPage 1 of 1\n"),
        semicolons.replace(";4\n", ";4,00\n").replace("1500", "1.500"),
        semicolons.replace("1500", "1\u{a0}500"),
        format!("JOB , Step No.,Work Center,Processing Time [mins]\n{rows}"),
        format!("{HEADER}\n,,,min\n{rows}"),
        CLEAN.replace("007", "order,operation,resource,duration (min)\n007"),
        "Minutes,Machine,Op,Order ID\n90,Fräse,0020,Welle\n1500,Säge,0010,007\n4,Säge,0010,Welle".into(),
    ];
    for form in forms {
        let (problem, clean) = (read(&form), read(CLEAN));
        assert_eq!((&problem["orders"], &problem["time"]), (&clean["orders"], &clean["time"]), "{form}");
    }
}

#[test]
fn numbered_operations_run_in_their_order_and_others_in_row_order() {
    assert_eq!(each(&read(format!("{HEADER}\nA,100,M,1\nB,1,M,1\nA,20,M,1")), "id"), json!(["20", "100"]));
    assert_eq!(each(&read(format!("{HEADER}\nA,100,M,1\nA,cut,M,1\nA,20,M,1")), "id"), json!(["100", "cut", "20"]));
}

#[test]
fn step_numbers_win_over_operation_names() {
    let problem = read("Order,Operation,Step,Resource,Duration\nA,Paint,20,M,1\nA,Weld,10,M,1");
    assert_eq!(each(&problem, "meta"), json!([{"Operation": "Weld"}, {"Operation": "Paint"}]));
}

#[test]
fn rows_add_demands_within_a_mode() {
    let problem = read(format!("{HEADER},mode,amount,capacity\nA,1,M1,4,fast\nA,1,M2,6,slow\nA,1,Crew,,fast,2,3"));
    let fast = json!({"id": "fast", "duration": 4, "demands": {"M1": 1, "Crew": 2}});
    assert_eq!(each(&problem, "modes"), json!([[fast, {"id": "slow", "duration": 6, "demands": {"M2": 1}}]]));
    assert_eq!(problem["resources"][2], json!({"id": "Crew", "capacity": 3}));
}

#[test]
fn extra_columns_become_meta_and_are_named() {
    let (problem, warnings) = read_with(format!("{HEADER},Weight (kg),Unit\nA,1,M,1,0.50,pcs\nA,1,N,1,7,pcs"), &[]);
    assert_eq!(each(&problem, "meta"), json!([{"Weight (kg)": "0.50; 7", "Unit": "pcs"}]));
    assert_mentions(&warnings, "dispatch list: \"Weight (kg)\", \"Unit\".");
}

#[test]
fn a_damaged_file_is_refused_at_its_row() {
    assert_refused(format!("{HEADER}\nA,1,M,1,5"), "Row 2: this row has 5 cells, and the header has 4");
    assert_refused(format!("{HEADER}\nA,1,M,1\n\nA,2,M"), "Row 4: this row has 3 cells");
    assert_refused(format!("{HEADER}\nA,1,\"M,1\nA,2,M,1\n"), "line 2, column 3: a quotation mark");
    assert_refused(format!("{HEADER}\n"), "Row 1: there are no operations");
    assert_refused("order,operation,duration\nA,1,1", "Row 1: there is no column for resource");
    assert_refused("Dear planner,\nplease hurry.", "not a format that takt reads");
}

#[test]
fn chinese_and_central_european_code_pages_are_recognised() {
    for (encoding, order, machine) in
        [(encoding_rs::GBK, "轴承", "铣床"), (encoding_rs::WINDOWS_1250, "Příruba", "Vrtačka")]
    {
        let text = format!("{HEADER}\n{order},10,{machine},4\n");
        assert_reads(encoding.encode(&text).0, &[&format!("{order}: 10 {machine} 4")]);
    }
}
