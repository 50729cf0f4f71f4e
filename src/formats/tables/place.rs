//! Where a cell stands, and a cell's text with its place.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::grid::{Kind, Sheet, column_letters};
use crate::problem::{Fault, Quoted};

/// A cell that is not empty, or a part of one.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub text: &'a str,
    pub kind: Kind,
    pub place: Place<'a>,
    /// The seconds in the unit that its header or its row names.
    pub unit: Option<i64>,
}

#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub sheet: &'a Sheet,
    pub row: u32,
    /// With its header, which is empty where it has none.
    pub column: Option<(u32, &'a str)>,
}

/// The same for all the cells of one column: the sheet's number and the column's.
pub(crate) type ColumnKey = (usize, Option<u32>);

impl<'a> Place<'a> {
    pub fn column_key(self) -> ColumnKey {
        (self.sheet.number, self.column.map(|column| column.0))
    }

    pub fn header(self) -> &'a str {
        self.column.map_or("", |column| column.1)
    }

    /// Its row, with its sheet where that is another.
    pub fn seen_from(self, other: Self) -> String {
        if self.sheet.number == other.sheet.number {
            format!("row {}", self.row)
        } else {
            format!("row {} of {}", self.row, self.sheet)
        }
    }

    pub fn address(self) -> Address {
        Address {
            file: self.sheet.file.clone(),
            sheet: self.sheet.name.clone(),
            row: self.row,
            column: self.column.map(|column| column_letters(column.0)),
            header: Some(self.header()).filter(|header| !header.is_empty()).map(|header| Quoted(header).to_string()),
        }
    }

    pub fn says(self, message: impl Display) -> Fault {
        let mut fault = Fault::new("", message.to_string());
        self.address().mark(&mut fault);
        fault
    }
}

/// A place that outlives its file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Address {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sheet: Option<String>,
    row: u32,
    column: Option<String>,
    /// Quoted, and so of bounded length.
    header: Option<String>,
}

impl Address {
    /// The message begins with the place too, for clients that show nothing else.
    pub fn mark(&self, fault: &mut Fault) {
        fault.message = format!("{self}: {}", fault.message);
        (fault.file, fault.sheet) = (self.file.clone(), self.sheet.clone());
        (fault.row, fault.column) = (Some(self.row), self.column.clone());
    }
}

impl Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, &self.sheet) {
            (Some(file), Some(sheet)) => write!(out, "File {}, sheet {}, row ", Quoted(file), Quoted(sheet))?,
            (Some(file), None) => write!(out, "File {}, row ", Quoted(file))?,
            (None, Some(sheet)) => write!(out, "Sheet {}, row ", Quoted(sheet))?,
            (None, None) => write!(out, "Row ")?,
        }
        write!(out, "{}", self.row)?;
        self.column.iter().try_for_each(|column| write!(out, ", column {column}"))?;
        self.header.iter().try_for_each(|header| write!(out, " {header}"))
    }
}
