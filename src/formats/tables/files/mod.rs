//! The first stage: from bytes to sheets of cells.

mod code_page;
mod delimited;
mod ditto;
mod encoding;
mod quotes;
mod spelling;
mod workbook;

pub(crate) use workbook::is_workbook;

use self::delimited::Delimited;
use super::grid::Sheet;
use super::options::TableOptions;
use super::report::Report;
use super::rules::Rules;
use crate::formats::File;
use crate::problem::{Error, Limits, Quoted};

pub(crate) struct Opener<'a, S> {
    pub options: &'a TableOptions,
    pub rules: &'a Rules<'a>,
    pub limits: &'a Limits,
    /// How well the first rows of a text look like a table. It chooses the separator.
    pub score: &'a dyn Fn(&Sheet) -> S,
    /// Refuses a text file that comes alone by its first rows, without splitting the rest.
    pub screen: &'a dyn Fn(&Sheet) -> Result<(), Error>,
}

impl<S: Ord> Opener<'_, S> {
    /// The files share one budget for what they unpack to.
    pub fn open(&self, files: &[File<'_>], report: &mut Report) -> Result<Vec<Sheet>, Error> {
        let (mut sheets, mut budget) = (Vec::new(), workbook::Budget::new(self.limits));
        for (file, number) in files.iter().zip(1..) {
            let name = (files.len() > 1).then(|| file.name.map_or_else(|| format!("file {number}"), str::to_owned));
            let blank = Sheet { file: name.clone(), number: sheets.len(), ..Sheet::default() };
            let opened = if is_workbook(file.bytes) {
                workbook::read(file.bytes, &mut budget)
            } else {
                self.text(file.bytes, blank, report).map(|sheet| vec![sheet])
            };
            for mut sheet in opened.map_err(|error| in_file(error, name.as_deref()))? {
                if !self.rules.is_literal {
                    ditto::fill(&mut sheet.rows, &mut budget)?;
                }
                sheets.push(Sheet { file: name.clone(), number: sheets.len(), ..sheet });
            }
        }
        Ok(sheets)
    }

    fn text(&self, bytes: &[u8], blank: Sheet, report: &mut Report) -> Result<Sheet, Error> {
        let text = encoding::decode(bytes, self.options.encoding.as_deref(), report)?;
        let delimited = Delimited::new(&text, !self.rules.is_literal, self.score);
        if blank.file.is_none() {
            (self.screen)(&delimited.top())?;
        }
        delimited.sheet(blank, self.limits, report)
    }
}

fn in_file(error: Error, name: Option<&str>) -> Error {
    match (error, name) {
        (Error::Unreadable { line, column, message }, Some(name)) => {
            Error::unreadable(line, column, format!("in {}, {message}", Quoted(name)))
        }
        (error, _) => error,
    }
}
