//! Tells a workbook's sheets apart. Each kind is read by a file of its own.

pub(super) mod calendars;
pub(super) mod meta;
pub(super) mod operations;
pub(super) mod orders;
pub(super) mod precedences;
pub(super) mod resources;
pub(super) mod settings;
pub(super) mod setups;

use super::columns::{DURATION_UNIT, Schema};
use super::grid::{Sheet, keyword};
use super::options::refuse;
use super::report::{Report, choice};
use super::table::{Place, Table};
use super::values::span;
use crate::problem::{Error, Quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Topic {
    Orders,
    Resources,
    Shifts,
    Closures,
    Setups,
    Precedences,
}

const OPERATIONS: &str = "operations routing routings vorgänge arbeitsplan операции";
const SETTINGS: &str = "settings options parameters config time start plan general einstellungen настройки";
const TOPICS: [(Topic, &Schema, &str); 6] = [
    (Topic::Orders, &orders::SCHEMA, "orders jobs workorders aufträge заказы"),
    (Topic::Resources, &resources::SCHEMA, "resources machines workcenters workcentres ressourcen maschinen ресурсы"),
    (Topic::Shifts, &calendars::SHIFTS, "shifts calendars schichten смены"),
    (Topic::Closures, &calendars::CLOSURES, "closed closures holidays breaks downtime maintenance feiertage"),
    (Topic::Setups, &setups::SCHEMA, "setups setuptimes setupmatrix changeovers rüstzeiten переналадки"),
    (Topic::Precedences, &precedences::SCHEMA, "precedences links dependencies"),
];

pub(super) struct Book<'a> {
    pub operations: Table<'a>,
    pub settings: Option<&'a Sheet>,
    pub others: Vec<(Topic, Table<'a>)>,
}

impl<'a> Book<'a> {
    pub fn sort(
        sheets: &'a [Sheet],
        chosen: Option<&str>,
        named: &[(&str, &str)],
        report: &mut Report<'a>,
    ) -> Result<Self, Error> {
        let mut operations = find_operations(sheets, chosen, named)?;
        // A `Unit` column more often holds "pcs" than the unit of the durations.
        let units = operations.records().filter_map(|row| operations.field(row, DURATION_UNIT));
        if units.map(|field| span::unit(field.text())).min().flatten().is_none() {
            operations.disown(DURATION_UNIT);
        }
        operations.check_header(report);
        let mut book = Self { operations, settings: None, others: Vec::new() };
        for sheet in
            sheets.iter().filter(|sheet| !std::ptr::eq(*sheet, book.operations.sheet) && !sheet.rows.is_empty())
        {
            let name = Quoted(sheet.name.as_deref().unwrap_or_default());
            if let Some(&(topic, schema, _)) = TOPICS.iter().find(|topic| is_named(sheet, topic.2)) {
                let table = Table::find(sheet, schema, named).filter(|table| table.check_header(report));
                book.others.extend(table.map(|table| (topic, table)));
            } else if is_named(sheet, SETTINGS) && book.settings.is_none() {
                book.settings = Some(sheet);
            } else if !is_named(sheet, "readme help notes instructions") {
                report.note(format_args!(
                    "Sheet {name} was not read. Beside the operations, takt reads sheets named Orders, Resources, \
                     Shifts, Closed, Setups, Precedences and Settings."
                ));
            }
        }
        report.stop_on_faults()?;
        book.warn_of_uncomputed(report);
        Ok(book)
    }

    fn warn_of_uncomputed(&self, report: &mut Report<'a>) {
        let others = self.others.iter().map(|other| other.1.sheet);
        for sheet in [self.operations.sheet].into_iter().chain(others).chain(self.settings) {
            if let Some((row, column)) = sheet.uncomputed {
                report.warn(
                    Place { sheet: sheet.name.as_deref(), row, column: Some((column, None)) },
                    "this formula and its like have no saved value, and are read as empty. Open the workbook in a \
                     spreadsheet and save it.",
                );
            }
        }
    }

    pub fn tables(&self, topic: Topic) -> impl Iterator<Item = &Table<'a>> {
        self.others.iter().filter(move |other| other.0 == topic).map(|other| &other.1)
    }
}

fn is_named(sheet: &Sheet, names: &str) -> bool {
    let name = keyword(sheet.name.as_deref().unwrap_or_default());
    names.split(' ').any(|known| known == name || known.strip_suffix('s') == Some(&name))
}

pub(super) fn find_operations<'a>(
    sheets: &'a [Sheet],
    chosen: Option<&str>,
    named: &[(&str, &str)],
) -> Result<Table<'a>, Error> {
    let is_chosen = |sheet: &&Sheet| match (chosen, &sheet.name) {
        (Some(chosen), Some(name)) => chosen.trim().to_lowercase() == name.trim().to_lowercase(),
        _ => true,
    };
    if let Some(chosen) = chosen.filter(|_| !sheets.iter().any(|sheet| is_chosen(&sheet))) {
        let names: Vec<_> = sheets.iter().filter_map(|sheet| Some(Quoted(sheet.name.as_ref()?).to_string())).collect();
        return Err(refuse("sheet", chosen, &format!("one of {}", names.join(", "))));
    }
    let tables = sheets.iter().filter(is_chosen).filter_map(|sheet| Table::find(sheet, &operations::SCHEMA, named));
    let mut tables: Vec<_> = tables.collect();
    let merit = |table: &Table| (table.score().0, !table.sheet.hidden, is_named(table.sheet, OPERATIONS));
    let best = tables.iter().map(merit).max();
    tables.retain(|table| Some(merit(table)) == best);
    match &tables[..] {
        [] => Err(Error::unreadable(1, 1, "the file is empty")),
        [table, ..] if table.missing.len() + 1 >= operations::SCHEMA.required.len() => Err(Error::unreadable(
            table.header.number as usize,
            1,
            "this is not a format that takt reads. A table needs a header with the columns order, operation, \
             duration and resource; the option columns maps other headers to them",
        )),
        [table, _, ..] if table.missing.is_empty() => {
            let names = tables.iter().filter_map(|table| table.sheet.name.as_deref());
            let choices: Vec<_> = names.map(|name| format!("{} {}", Quoted(name), choice("sheet", name))).collect();
            Err(Error::invalid(
                "",
                format!("The operations could be those of sheet {}. Say which.", choices.join(" or ")),
            ))
        }
        _ => Ok(tables.swap_remove(0)),
    }
}
