//! A sheet with its header found: which column holds what, and which rows hold data.

use std::fmt;

use super::columns::{Column, DURATION, Holds, Label, OPERATION, Schema};
use super::grid::{Cell, Row, Sheet, column_letters, keyword};
use super::report::{Report, choice};
use super::values::span;
use crate::problem::Quoted;

/// How many rows of titles and export details may stand above the header.
const HEADER_SEARCH_ROWS: usize = 50;
/// Headers further right are extra columns, whatever they say.
const HEADER_SEARCH_COLUMNS: usize = 512;

/// More than any rank that a header can have.
const UNNUMBERED_PENALTY: u8 = 10;

pub(super) struct Table<'a> {
    pub sheet: &'a Sheet,
    pub header: &'a Row,
    /// One for each header cell, in column order.
    pub headings: Vec<Heading<'a>>,
    /// The rows below the header.
    pub rows: &'a [Row],
    known: Vec<(&'static Column, usize)>,
    /// Headings that name a column as well as the one that was taken for it.
    rivals: Vec<(&'static Column, usize)>,
    pub missing: Vec<&'static Column>,
}

pub(super) struct Heading<'a> {
    pub cell: &'a Cell,
    pub label: Label,
    pub column: Option<&'static Column>,
}

/// A cell that is not empty, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub cell: &'a Cell,
    pub place: Place<'a>,
    /// The seconds in the unit that its header names.
    pub unit: Option<i64>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place<'a> {
    pub sheet: Option<&'a str>,
    pub row: u32,
    /// With its header.
    pub column: Option<(u32, Option<&'a str>)>,
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.sheet {
            Some(sheet) => write!(out, "Sheet {}, row {}", Quoted(sheet), self.row)?,
            None => write!(out, "Row {}", self.row)?,
        }
        match self.column {
            Some((column, Some(header))) => write!(out, ", column {} {}", column_letters(column), Quoted(header)),
            Some((column, None)) => write!(out, ", column {}", column_letters(column)),
            None => Ok(()),
        }
    }
}

impl Place<'_> {
    /// Its row, with its sheet where that is another.
    pub fn seen_from(self, other: Self) -> String {
        match self.sheet.filter(|_| self.sheet != other.sheet) {
            Some(sheet) => format!("row {} of sheet {}", self.row, Quoted(sheet)),
            None => format!("row {}", self.row),
        }
    }
}

impl<'a> Field<'a> {
    pub fn text(&self) -> &'a str {
        &self.cell.text
    }
}

impl<'a> Table<'a> {
    /// Takes the row that comes closest to being the header, the first of equals. See [`Self::missing`].
    pub fn find(sheet: &'a Sheet, schema: &Schema, named: &[(&str, &str)]) -> Option<Self> {
        let mut best: Option<Self> = None;
        for index in 0..sheet.rows.len().min(HEADER_SEARCH_ROWS) {
            let table = Self::at(sheet, index, schema, named);
            if table.missing.is_empty() && table.known.len() > 1 {
                return Some(table);
            }
            if best.as_ref().is_none_or(|best| table.score() > best.score()) {
                best = Some(table);
            }
        }
        best
    }

    pub fn score(&self) -> (std::cmp::Reverse<usize>, usize) {
        (std::cmp::Reverse(self.missing.len()), self.known.len())
    }

    fn at(sheet: &'a Sheet, index: usize, schema: &Schema, named: &[(&str, &str)]) -> Self {
        let (header, rows) = (&sheet.rows[index], &sheet.rows[index + 1..]);
        let headings = header.cells.iter().map(|cell| Heading { cell, label: Label::new(&cell.text), column: None });
        let mut table =
            Self { sheet, header, headings: headings.collect(), rows, known: vec![], rivals: vec![], missing: vec![] };
        let header_for = |column: &Column| named.iter().rfind(|pair| pair.0 == column.name).map(|pair| pair.1);
        let mut columns: Vec<_> = schema.required.iter().chain(schema.optional).copied().collect();
        columns.sort_by_key(|column| header_for(column).is_none());
        for column in columns {
            let rank = |heading: &Heading| match header_for(column) {
                _ if heading.column.is_some() => None,
                Some(name) if keyword(name) == keyword(&heading.cell.text) => Some(0),
                Some(name) => (name == column_letters(heading.cell.column)).then_some(1),
                None => heading.label.rank(column),
            };
            let mut ranked: Vec<_> = table
                .headings
                .iter()
                .zip(0..HEADER_SEARCH_COLUMNS)
                .filter_map(|(h, at)| Some((rank(h)?, at)))
                .collect();
            if column == OPERATION {
                // Beside `Operation` with names, `Step` with numbers gives the sequence.
                ranked
                    .iter_mut()
                    .filter(|(_, at)| !table.begins_with_number(*at))
                    .for_each(|(rank, _)| *rank += UNNUMBERED_PENALTY);
            }
            ranked.sort_unstable();
            match ranked[..] {
                [] if schema.required.contains(&column) => table.missing.push(column),
                [] => {}
                [(best, at), ref others @ ..] => {
                    table.headings[at].column = Some(column);
                    table.known.push((column, at));
                    table.rivals.extend(others.first().filter(|other| other.0 == best).map(|other| (column, other.1)));
                }
            }
        }
        table.take_units_row();
        table
    }

    fn begins_with_number(&self, heading: usize) -> bool {
        let column = self.headings[heading].cell.column;
        let first = self.rows.iter().take(3).find_map(|row| row.get(column));
        first.is_some_and(|cell| cell.text.bytes().all(|byte| byte.is_ascii_digit()))
    }

    /// Some exports put the units in a row of their own, under the header.
    fn take_units_row(&mut self) {
        let Some((row, rest)) = self.rows.split_first() else { return };
        let measured = |cell: &Cell| self.heading_at(cell.column).and_then(|heading| heading.column);
        let is_length = |cell: &Cell| measured(cell).is_some_and(|column| column.holds == Holds::Length);
        let is_blank = |cell: &Cell| keyword(&cell.text).is_empty();
        let names_unit = row.cells.iter().any(|cell| is_length(cell) && span::unit(&cell.text).is_some());
        let has_digits = row.cells.iter().any(|cell| cell.text.contains(|c: char| c.is_ascii_digit()));
        if (names_unit && !has_digits) || row.cells.iter().all(is_blank) {
            for heading in &mut self.headings {
                let unit = row.get(heading.cell.column).and_then(|cell| span::unit(&cell.text));
                heading.label.unit = heading.label.unit.or(unit);
            }
            self.rows = rest;
        }
    }

    /// Reports a header that cannot be read in just one way. Returns whether the rows can be read.
    pub fn check_header(&self, report: &mut Report<'a>) -> bool {
        let before = report.fault_count();
        if !self.missing.is_empty() {
            let missing: Vec<_> = self.missing.iter().map(|column| column.name).collect();
            let advice =
                match self.known.iter().chain(&self.rivals).any(|known| [DURATION, OPERATION].contains(&known.0)) {
                    true => format!("Rename the header, or name it with the option columns, as {}=HEADER", missing[0]),
                    false => "Add or rename the header".to_owned(),
                };
            report.fault(self.place(self.header), format!("there is no column for {}. {advice}.", missing.join(", ")));
        }
        for &(column, rival) in &self.rivals {
            let (Some(taken), rival) = (self.heading(column), self.headings[rival].cell) else { continue };
            let [one, other] = [taken.cell, rival].map(|cell| {
                let letters = column_letters(cell.column);
                format!(
                    "{} in column {letters} {}",
                    Quoted(&cell.text),
                    choice("columns", &format!("{}={letters}", column.name))
                )
            });
            report.fault(self.place(self.header), format!("the {} could be {one} or {other}. Say which.", column.name));
        }
        for heading in &self.headings {
            if heading.column.is_some_and(|column| column.holds == Holds::Length) && heading.label.has_unknown_unit() {
                let message = "this unit is not known. Give the whole time in s, min, h or d.";
                report.fault(self.place_at(self.header, heading.cell.column), message);
            }
        }
        report.fault_count() == before
    }

    /// Makes a known column an extra one.
    pub fn disown(&mut self, column: &Column) {
        self.known.retain(|known| known.0 != column);
        self.rivals.retain(|rival| rival.0 != column);
        self.headings
            .iter_mut()
            .filter(|heading| heading.column == Some(column))
            .for_each(|heading| heading.column = None);
    }

    pub fn heading(&self, column: &Column) -> Option<&Heading<'a>> {
        self.known.iter().find(|known| known.0.name == column.name).map(|known| &self.headings[known.1])
    }

    pub fn heading_at(&self, column: u32) -> Option<&Heading<'a>> {
        self.headings.binary_search_by_key(&column, |heading| heading.cell.column).ok().map(|at| &self.headings[at])
    }

    pub fn place(&self, row: &Row) -> Place<'a> {
        Place { sheet: self.sheet.name.as_deref(), row: row.number, column: None }
    }

    fn place_at(&self, row: &Row, column: u32) -> Place<'a> {
        let header = self.heading_at(column).map(|heading| heading.cell.text.as_str());
        Place { column: Some((column, header)), ..self.place(row) }
    }

    /// The place of a cell, empty or not; or of its row, where there is no such column.
    pub fn place_of(&self, row: &Row, column: &Column) -> Place<'a> {
        self.heading(column).map_or(self.place(row), |heading| self.place_at(row, heading.cell.column))
    }

    pub fn field(&self, row: &'a Row, column: &Column) -> Option<Field<'a>> {
        let heading = self.heading(column)?;
        let cell = row.get(heading.cell.column)?;
        let place = Place { column: Some((cell.column, Some(&heading.cell.text))), ..self.place(row) };
        Some(Field { cell, place, unit: heading.label.unit })
    }

    pub fn required(&self, row: &'a Row, column: &Column, report: &mut Report<'a>) -> Option<Field<'a>> {
        let field = self.field(row, column);
        if field.is_none() {
            report.fault(self.place_of(row, column), "this cell is empty.");
        }
        field
    }

    /// The cells of a row that stand in no known column.
    pub fn extras(&self, row: &'a Row) -> impl Iterator<Item = Field<'a>> {
        let is_extra = |cell: &&Cell| self.heading_at(cell.column).is_none_or(|heading| heading.column.is_none());
        row.cells.iter().filter(is_extra).map(|cell| Field { cell, place: self.place_at(row, cell.column), unit: None })
    }

    /// The rows below the header, without comments and the headers that a printed report repeats.
    pub fn records(&self) -> impl Iterator<Item = &'a Row> + use<'a> {
        let header = self.header;
        let texts = |row: &'a Row| row.cells.iter().map(|cell| &cell.text);
        let is_comment =
            |row: &Row| row.cells.first().is_some_and(|cell| cell.column == 0 && cell.text.starts_with("# "));
        self.rows.iter().filter(move |row| !is_comment(row) && !texts(row).eq(texts(header)))
    }
}
