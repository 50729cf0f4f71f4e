//! Reads the cells of an xlsx workbook, within a budget for what it unpacks to.

use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, Dimensions, Reader, SheetType, SheetVisible, Xlsx};

use super::spelling::{Format, spell};
use crate::formats::tables::grid::{Cell, MAX_COLUMNS, Row, Sheet};
use crate::problem::{Error, Limits, Quoted};

/// Each sheet is looked up by name among the others, so their number has to be bounded.
const MAX_SHEETS: usize = 100;

/// What a cell costs at least, in bytes, so that merged cells cannot multiply without charge.
const CELL_COST: usize = 32;

/// How .xls files begin, and .xlsx files that have a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(COMPOUND_FILE)
}

pub(super) fn read(bytes: &[u8], budget: &mut Budget) -> Result<Vec<Sheet>, Error> {
    if bytes.starts_with(COMPOUND_FILE) {
        return Err(Error::unreadable(
            1,
            1,
            "this is an old .xls workbook, or one with a password. Save it as .xlsx, without a password",
        ));
    }
    measure(bytes, budget)?;
    // calamine can panic on a malformed part, such as a number format of 256 open brackets.
    catch_unwind(AssertUnwindSafe(|| read_sheets(bytes, budget)))
        .unwrap_or_else(|_| Err(damaged("a part is malformed")))
}

fn read_sheets(bytes: &[u8], budget: &mut Budget) -> Result<Vec<Sheet>, Error> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let listed = workbook.sheets_metadata().to_vec();
    if listed.len() > MAX_SHEETS {
        return Err(Error::TooLarge(format!("the workbook has more than the limit of {MAX_SHEETS} sheets")));
    }
    let mut sheets = Vec::new();
    for listed in listed.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let (mut rows, has_blanks) = read_rows(&mut workbook, &listed.name, budget)?;
        let uncomputed = has_blanks.then(|| first_uncomputed(&mut workbook, &listed.name)).flatten();
        let merged = workbook.merge_cells_by_sheet_name(&listed.name).map_err(damaged)?;
        fill_merged(&mut rows, &merged, budget)?;
        sheets.push(Sheet {
            name: Some(listed.name),
            hidden: listed.visible != SheetVisible::Visible,
            uncomputed,
            rows,
            ..Sheet::default()
        });
    }
    Ok(sheets)
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::unreadable(
        1,
        1,
        format!("this is not a readable .xlsx workbook: {}. Open it and save it as .xlsx", Quoted(&error.to_string())),
    )
}

/// The bytes that are left for what files unpack to, and for the text of their cells.
pub(super) struct Budget {
    parts: usize,
    text: usize,
    limit: usize,
}

impl Budget {
    pub fn new(limits: &Limits) -> Self {
        Self { parts: limits.bytes, text: limits.bytes, limit: limits.bytes }
    }

    fn unpack(&mut self, bytes: usize) -> Result<(), Error> {
        self.parts = self.parts.checked_sub(bytes).ok_or_else(|| self.exceeded())?;
        Ok(())
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), Error> {
        self.text = self.text.checked_sub(bytes).ok_or_else(|| self.exceeded())?;
        Ok(())
    }

    fn exceeded(&self) -> Error {
        Error::TooLarge(format!("the table unpacks to more than the limit of {} bytes", self.limit))
    }
}

/// Adds up the declared sizes, which costs nothing, and then holds each part to its declaration.
fn measure(bytes: &[u8], budget: &mut Budget) -> Result<(), Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    for index in 0..archive.len() {
        let declared = archive.by_index_raw(index).map_err(damaged)?.size();
        budget.unpack(usize::try_from(declared).unwrap_or(usize::MAX))?;
    }
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let declared = part.size();
        if io::copy(&mut part.take(declared.saturating_add(1)), &mut io::sink()).map_err(damaged)? > declared {
            return Err(damaged("a part is larger than it declares"));
        }
    }
    Ok(())
}

/// Streams the cells: calamine's ranges are dense, so one stray cell far away would take gigabytes. Also tells
/// whether the sheet lists a cell without a value.
fn read_rows(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, budget: &mut Budget) -> Result<(Vec<Row>, bool), Error> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let formats: Vec<_> = reader.styles().iter().map(Format::of).collect();
    let (mut rows, mut has_blanks) = (Vec::<Row>::new(), false);
    while let Some((source, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let (row, column) = source.get_position();
        has_blanks |= *source.get_value() == DataRef::Empty;
        let (kind, text) = spell(source.get_value(), formats.get(style).copied().unwrap_or_default());
        budget.spend(text.len().max(1))?;
        let Some(cell) = Cell::new(column, kind, &text) else { continue };
        if column as usize >= MAX_COLUMNS {
            return Err(damaged("a cell lies beyond the last column"));
        }
        let number = row.saturating_add(1);
        match rows.last_mut() {
            Some(last) if last.number == number => last.cells.push(cell),
            Some(last) if last.number > number => return Err(damaged("its rows are out of order")),
            last => {
                // The rows of a sheet are about equally long, so the one before tells how much room this one needs.
                let mut cells = Vec::with_capacity(last.map_or(1, |last| {
                    last.cells.shrink_to_fit();
                    last.cells.len()
                }));
                cells.push(cell);
                rows.push(Row { number, fields: None, cells });
            }
        }
    }
    Ok((rows, has_blanks))
}

/// A library that writes a formula may save no value for it. calamine gives styles or formulas, so this is a second pass.
fn first_uncomputed(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Option<(u32, u32)> {
    let mut reader = workbook.worksheet_cells_reader(name).ok()?;
    let mut cells = std::iter::from_fn(|| reader.next_cell_with_formula_metadata().ok()?);
    let (row, column) = cells.find(|cell| cell.formula.is_some() && cell.value == DataRef::Empty)?.pos;
    ((column as usize) < MAX_COLUMNS).then_some((row.saturating_add(1), column))
}

/// A cell merged over several rows, such as an order's id beside its steps, holds for each of them.
fn fill_merged(rows: &mut [Row], merged: &[Dimensions], budget: &mut Budget) -> Result<(), Error> {
    rows.iter_mut().for_each(|row| row.cells.sort_by_key(|cell| cell.column));
    let mut copies = Vec::new();
    for area in merged {
        let Ok(top) = rows.binary_search_by_key(&area.start.0, |row| row.number - 1) else { continue };
        let Some(cell) = rows[top].get(area.start.1) else { continue };
        for index in (top + 1..rows.len()).take_while(|&index| rows[index].number - 1 <= area.end.0) {
            budget.spend(cell.text.len().max(CELL_COST))?;
            copies.push((index, cell.clone()));
        }
    }
    copies.into_iter().for_each(|(index, cell)| rows[index].cells.push(cell));
    for row in rows {
        row.cells.sort_by_key(|cell| cell.column);
        row.cells.dedup_by_key(|cell| cell.column);
    }
    Ok(())
}
