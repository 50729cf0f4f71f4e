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
    assert_eq!(dates, ["2027-03-22T06:00:00", "2027-03-24", "2027-03-29T00:00:00"]);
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
