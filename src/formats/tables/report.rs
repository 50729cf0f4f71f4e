//! Collects faults and warnings, each with its sheet, row and column.

use std::collections::HashSet;
use std::fmt::Display;

use super::place::{ColumnKey, Place};
use crate::problem::{Choice, Error, Fault};

#[derive(Default)]
pub(crate) struct Report {
    faults: Tally,
    warnings: Tally,
    /// What has been said of a column, by topic.
    said: HashSet<(&'static str, ColumnKey)>,
    faulty_cells: HashSet<(ColumnKey, u32)>,
}

/// Keeps the first ones, and counts them all.
#[derive(Default)]
struct Tally {
    first: Vec<Fault>,
    count: usize,
}

impl Tally {
    fn add(&mut self, fault: impl FnOnce() -> Fault) {
        self.count += 1;
        if self.first.len() < Fault::MOST {
            self.first.push(fault());
        }
    }

    fn take(&mut self, what: &str) -> Vec<Fault> {
        let Self { mut first, count } = std::mem::take(self);
        Fault::sum_up(&mut first, count, what);
        first
    }
}

impl Report {
    pub fn fault(&mut self, place: Place<'_>, message: impl Display) {
        self.ask(place, message, &[]);
    }

    /// A fault that one of the choices settles. A cell gets one fault, however often it is read.
    pub fn ask(&mut self, place: Place<'_>, message: impl Display, choices: &[Choice]) {
        if place.column.is_none() || self.faulty_cells.insert((place.column_key(), place.row)) {
            self.faults.add(|| Fault { choices: choices.to_vec(), ..place.says(message) });
        }
    }

    pub fn warn(&mut self, place: Place<'_>, message: impl Display) {
        self.warnings.add(|| place.says(message));
    }

    /// Warns of the first cell of a column alone.
    pub fn warn_once(&mut self, topic: &'static str, place: Place<'_>, message: impl Display) {
        if self.is_news(topic, place) {
            self.warn(place, message);
        }
    }

    /// For a message that takes time to work out, and may never be shown.
    pub fn warn_with(&mut self, place: Place<'_>, message: impl FnOnce() -> String) {
        self.warnings.add(|| place.says(message()));
    }

    /// As [`Self::warn_with`].
    pub fn fault_with(&mut self, place: Place<'_>, message: impl FnOnce() -> String) {
        if self.faulty_cells.insert((place.column_key(), place.row)) {
            self.faults.add(|| place.says(message()));
        }
    }

    /// A warning about the whole plan. It is listed however many cells have one.
    pub fn note(&mut self, message: impl Display) {
        let Tally { first, count } = &mut self.warnings;
        let at = if first.len() + 1 < Fault::MOST { first.len() } else { 0 };
        first.insert(at, Fault::new("", message.to_string()));
        first.truncate(Fault::MOST);
        *count += 1;
    }

    /// True the first time for each column: one answer settles all its cells, so one question is enough.
    pub fn is_news(&mut self, topic: &'static str, place: Place<'_>) -> bool {
        self.said.insert((topic, place.column_key()))
    }

    pub fn fault_count(&self) -> usize {
        self.faults.count
    }

    /// Stops reading where there are faults, because whatever followed from them would mislead.
    pub fn stop_on_faults(&mut self) -> Result<(), Error> {
        if self.faults.count == 0 { Ok(()) } else { Err(Error::Invalid(self.faults.take("faults"))) }
    }

    pub fn take_warnings(&mut self) -> Vec<Fault> {
        self.warnings.take("warnings")
    }
}
