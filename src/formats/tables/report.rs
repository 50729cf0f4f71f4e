//! Collects faults and warnings, each beginning with its sheet, row and column.

use std::collections::HashSet;
use std::fmt::Display;

use super::table::Place;
use crate::problem::{Error, Fault, Quoted};

#[derive(Default)]
pub(super) struct Report<'a> {
    faults: Vec<Fault>,
    pub warnings: Vec<Fault>,
    /// What has been said of a column, by topic.
    said: HashSet<(&'static str, Place<'a>)>,
    faulty_cells: HashSet<Place<'a>>,
}

impl<'a> Report<'a> {
    /// A cell gets one fault, however often it is read.
    pub fn fault(&mut self, place: Place<'a>, message: impl Display) {
        if self.faults.len() < Fault::MOST && (place.column.is_none() || self.faulty_cells.insert(place)) {
            self.faults.push(Fault::new("", format!("{place}: {message}")));
        }
    }

    pub fn warn(&mut self, place: Place<'a>, message: impl Display) {
        self.note(format_args!("{place}: {message}"));
    }

    /// A warning about the whole file.
    pub fn note(&mut self, message: impl Display) {
        if self.warnings.len() < Fault::MOST {
            self.warnings.push(Fault::new("", message.to_string()));
        }
    }

    /// True the first time for each column: one answer settles all its cells, so one question is enough.
    pub fn is_news(&mut self, topic: &'static str, place: Place<'a>) -> bool {
        self.said.insert((topic, Place { row: 0, ..place }))
    }

    pub fn fault_count(&self) -> usize {
        self.faults.len()
    }

    /// Stops reading where there are faults, because whatever followed from them would mislead.
    pub fn stop_on_faults(&mut self) -> Result<(), Error> {
        if self.faults.is_empty() { Ok(()) } else { Err(Error::Invalid(std::mem::take(&mut self.faults))) }
    }
}

/// One way to settle an ambiguity, as a flag. The page recognises this form and offers a button.
pub(super) fn choice(option: &str, value: &str) -> String {
    if value.chars().all(|c| c.is_alphanumeric() || "=_-.".contains(c)) {
        format!("(--{option} {value})")
    } else {
        format!("(--{option} {})", Quoted(value))
    }
}
