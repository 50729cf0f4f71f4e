//! Ids that differ only in case or spacing, which is more often a slip than a second thing.

use std::collections::HashMap;

use compact_str::CompactString;

use crate::formats::tables::grid::fold;
use crate::formats::tables::place::Field;
use crate::formats::tables::report::Report;
use crate::problem::Quoted;

/// What is left of an id when case, spaces and a last full stop do not count.
pub(crate) fn likeness(id: &str) -> CompactString {
    fold(id).trim_end_matches('.').split(' ').collect()
}

pub(super) fn warn_of_merger(twin: Field<'_>, known: Field<'_>, advice: &str, report: &mut Report) {
    let (here, there, row) = (Quoted(twin.text), Quoted(known.text), known.place.seen_from(twin.place));
    report.warn(twin.place, format_args!("{here} is read as {there} of {row}.{advice}"));
}

/// Gives each thing of one kind a number, under all its spellings.
pub(crate) struct Spellings<'a> {
    /// The cell that first names each.
    pub names: Vec<Field<'a>>,
    exact: HashMap<&'a str, usize>,
    /// `None` where ids count as they stand.
    alike: Option<HashMap<CompactString, usize>>,
    /// How to keep two alike ids apart.
    advice: &'static str,
}

impl<'a> Spellings<'a> {
    pub fn new(is_literal: bool, advice: &'static str) -> Self {
        Self { names: Vec::new(), exact: HashMap::new(), alike: (!is_literal).then(HashMap::new), advice }
    }

    /// A thing of its own, however like another it is.
    pub fn list(&mut self, name: Field<'a>) -> usize {
        *self.exact.entry(name.text).or_insert_with(|| {
            self.alike.as_mut().map(|alike| alike.entry(likeness(name.text)).or_insert(self.names.len()));
            self.names.push(name);
            self.names.len() - 1
        })
    }

    pub fn exactly(&self, text: &str) -> Option<usize> {
        self.exact.get(text).copied()
    }

    pub fn get(&self, text: &str) -> Option<usize> {
        self.exactly(text).or_else(|| self.alike.as_ref()?.get(&likeness(text)).copied())
    }

    /// Warns of each new spelling.
    pub fn find(&mut self, name: Field<'a>, report: &mut Report) -> Option<usize> {
        self.exactly(name.text).or_else(|| {
            let index = self.get(name.text)?;
            warn_of_merger(name, self.names[index], self.advice, report);
            self.exact.insert(name.text, index);
            Some(index)
        })
    }

    pub fn add(&mut self, name: Field<'a>, report: &mut Report) -> usize {
        self.find(name, report).unwrap_or_else(|| self.list(name))
    }

    /// The id under which it is planned.
    pub fn id(&mut self, name: Field<'a>, report: &mut Report) -> &'a str {
        let index = self.add(name, report);
        self.names[index].text
    }
}
