//! The exports, opened and saved again by LibreOffice. `tests/run` installs it.

use std::fs;
use std::process::Command;

use crate::plant_exports;
use crate::support::*;
use crate::way_back::{check, export};

#[test]
fn what_libreoffice_saves_is_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    // Enough operations for the workbook to be written through temporary files.
    let steps: String = (0..2001).map(|step| format!("\nA,{step},M,1")).collect();
    let large = format!("{HEADER}{steps}");
    fs::write(path("large.xlsx"), run("solve", &large, &["--format", "xlsx", "--time-limit", "600"]).output).unwrap();
    fs::write(path("book.xlsx"), export("xlsx")).unwrap();
    fs::write(path("text.csv"), export("csv")).unwrap();
    fs::write(path("plant.xlsx"), plant_exports::file("xlsx")).unwrap();
    // Run without a window, it does not ask for a text's encoding: 76 is UTF-8.
    for files in [&["large.xlsx", "book.xlsx", "plant.xlsx"][..], &["--infilter=CSV:44,34,76", "text.csv"]] {
        let mut office = Command::new("soffice");
        office.current_dir(folder.path()).arg(format!("-env:UserInstallation=file://{}", path("profile").display()));
        office.args(["--headless", "--convert-to", "xlsx", "--outdir", "saved"]).args(files);
        assert!(office.output().expect("LibreOffice Calc must be installed").status.success());
    }

    let saved = |name: &str| fs::read(path("saved").join(name)).unwrap();
    assert_eq!(check(saved("book.xlsx")), "valid: objective 165\n");
    assert_mentions(&check(saved("text.xlsx")), "valid: objective 165\n");
    assert_eq!(plant_exports::check(saved("plant.xlsx")), "valid: objective 16\n");
    let files = [("request", large.as_bytes()), ("plan", &saved("large.xlsx"))];
    assert_eq!(run_on(&files, &["check", "request", "plan"]).text(), "valid: objective 2001\n");
}
