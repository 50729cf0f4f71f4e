//! What a workbook's cells hold besides text, and workbooks that must not be opened.

use rust_xlsxwriter::{Format, Workbook, Worksheet};
use serde_json::json;

use crate::support::*;

fn edited(lines: &str, edit: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    edit(fill(workbook.add_worksheet(), lines));
    workbook.save_to_buffer().unwrap()
}

fn put(sheet: &mut Worksheet, row: u32, column: u16, number: f64, format: &str) {
    sheet.write_number_with_format(row, column, number, &Format::new().set_num_format(format)).unwrap();
}

#[test]
fn numbers_dates_and_times_are_read_as_shown() {
    let file = edited(&format!("{HEADER} (h),release,due,deadline\nA,,M\nA,20,M\nA,30,M"), |sheet| {
        put(sheet, 1, 1, 10.0, "0000");
        put(sheet, 1, 3, 0.0625, "h:mm");
        put(sheet, 2, 3, 1.25, "[h]:mm");
        put(sheet, 3, 3, 1.1 + 0.15, "0.000");
        put(sheet, 1, 4, 46468.25, "dd/mm/yyyy hh:mm");
        put(sheet, 1, 5, 46470.0, "mm/dd/yy");
        put(sheet, 1, 6, 46_474.999_999_999, "yyyy-mm-dd hh:mm");
    });
    let problem = read(file);
    assert_eq!(
        (each(&problem, "id"), each(&problem, "duration")),
        (json!(["0010", "20", "30"]), json!([90, 1800, 75]))
    );
    let dates = ["release", "due", "deadline"].map(|field| &problem["orders"][0][field]);
    assert_eq!(dates, ["2027-03-22T06:00:00", "2027-03-24", "2027-03-29"]);
}

#[test]
fn midnight_is_a_time_under_any_format_that_shows_hours() {
    let with_hours = [r"d.m.yyyy h.mm", r"yyyy\-mm\-dd\ hh\:mm", r#"dd/mm hh"h"mm"#, "m/d/yy h AM/PM"];
    let without = [r#"d"th" mmmm"#, r"d\t\h mmm", "[$-th-TH]d/m/yyyy"];
    for (formats, due) in [(&with_hours[..], "2027-03-24T00:00:00"), (&without[..], "2027-03-24")] {
        for format in formats {
            let file = edited(&format!("{HEADER} (h),due\nA,1,M,1\nB,1,M,1,2027-03-24 07:00"), |sheet| {
                put(sheet, 1, 4, 46470.0, format)
            });
            assert_eq!(read(file)["orders"][0]["due"], due, "{format}");
        }
    }
}

#[test]
fn a_formula_without_a_saved_value_is_named() {
    let deadline = |cell: &str| {
        let mut parts = unzip(&edited(&format!("{HEADER},deadline\nA,1,M,1"), |sheet| _ = sheet.write(1, 4, 77)));
        for (_, xml) in parts.iter_mut().filter(|part| part.0.ends_with("sheet1.xml")) {
            *xml = String::from_utf8_lossy(xml).replace("><v>77</v>", cell).into_bytes();
        }
        read_with(zip(&parts), &[]).1
    };
    assert_mentions(&deadline("><f>D2+5</f><v></v>"), "row 2, column E: this formula and its like have no saved value");
    for computed in ["><f>D2+5</f><v>6</v>", r#" t="str"><f>""</f><v></v></c><c r="F2">"#, ">"] {
        assert_eq!(deadline(computed), "", "{computed}");
    }
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let file = edited(&format!("{HEADER}\nA,1,,1\nA,2,,1"), |sheet| {
        sheet.merge_range(1, 2, 2, 2, "Saw", &Format::new()).unwrap();
    });
    assert_eq!(each(&read(file), "demands"), json!([{"Saw": 1}, {"Saw": 1}]));
}

#[test]
fn a_stray_cell_in_the_far_corner_costs_nothing() {
    let file = edited(&format!("{HEADER}\nA,1,M,1"), |sheet| _ = sheet.write(1_048_575, 16_383, "x").unwrap());
    assert_mentions(&read_with(file, &[]).1, "row 1048576: \"x\" is not an operation");
}

#[test]
fn an_error_cell_is_named() {
    let mut parts = unzip(&edited(&format!("{HEADER}\nA,1,M"), |sheet| _ = sheet.write(1, 3, 77).unwrap()));
    for (_, xml) in parts.iter_mut().filter(|part| part.0.ends_with("sheet1.xml")) {
        *xml = String::from_utf8_lossy(xml).replace("><v>77</v>", " t=\"e\"><v>#DIV/0!</v>").into_bytes();
    }
    assert_refused(zip(&parts), "row 2, column D \"duration\": this cell shows the error \"#DIV/0!\"");
}

/// Rewrites the size that the archive's directory declares for its first part.
fn declaring(size: u32) -> Vec<u8> {
    let mut file = TEMPLATE.to_vec();
    let entry = file.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    file[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
    file
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_is_refused() {
    assert_refused(declaring(1 << 30), "unpacks to more than the limit");
    assert_refused(declaring(10), "not a readable .xlsx workbook");
}

#[test]
fn one_long_text_in_many_cells_counts_each_time() {
    let file = edited(HEADER, |sheet| _ = sheet.write_row(1, 0, ["x"; 300]).unwrap());
    let mut parts = unzip(&file);
    for (_, xml) in parts.iter_mut().filter(|part| part.0.ends_with("sharedStrings.xml")) {
        *xml =
            String::from_utf8_lossy(xml).replace("<t>x</t>", &format!("<t>{}</t>", "x".repeat(1 << 20))).into_bytes();
    }
    assert!(matches!(takt::read(zip(&parts)), Err(takt::Error::TooLarge(_))));
}

#[test]
fn other_workbooks_get_advice() {
    assert_refused(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old .xls workbook, or one with a password");
    assert_refused(&TEMPLATE[..TEMPLATE.len() / 2], "not a readable .xlsx workbook");
}

#[test]
fn a_malformed_number_format_is_no_crash() {
    let file = edited(&format!("{HEADER}\nA,1,M"), |sheet| put(sheet, 1, 3, 5.0, &"[".repeat(300)));
    // The count of brackets overflows, which only a build with overflow checks notices.
    if cfg!(debug_assertions) {
        assert_refused(file, "not a readable .xlsx workbook");
    } else {
        assert_eq!(each(&read(file), "duration"), json!([5]));
    }
}
