//! Requests from CSV, TSV and workbooks.
//!
//! A file becomes sheets of cells (`delimited`, `workbook`, `spelling`), each sheet finds its header (`table`), cells
//! become values (`values`) and rows become parts of the request (`sheets`). Last, `timing` chooses the tick.

mod columns;
mod delimited;
mod encoding;
mod grid;
mod options;
mod origins;
mod report;
mod sheets;
mod spelling;
mod table;
mod timing;
mod values;
mod workbook;

pub(crate) use options::TableOptions;
pub(crate) use workbook::is_workbook;

use self::delimited::Delimited;
use self::grid::Sheet;
use self::origins::Origins;
use self::report::Report;
use self::sheets::calendars::Calendars;
use self::sheets::operations::{self, Routing};
use self::sheets::resources::Resources;
use self::sheets::settings::Settings;
use self::sheets::{Book, orders, precedences, setups};
use self::table::Table;
use self::values::Values;
use super::Reading;
use crate::planning;
use crate::problem::{Error, Limits, Problem, Request};

/// Reads delimited text in any encoding, or a workbook.
pub(crate) fn read(bytes: &[u8], options: &TableOptions, limits: &Limits) -> Result<Reading, Error> {
    let named = options::pairs("columns", options.columns.as_deref())?;
    let known = || operations::SCHEMA.required.iter().chain(operations::SCHEMA.optional).map(|column| column.name);
    if let Some((name, _)) = named.iter().find(|(name, _)| !known().any(|known| known == *name)) {
        return Err(options::refuse("columns", name, &format!("one of {}", known().collect::<Vec<_>>().join(", "))));
    }
    if is_workbook(bytes) {
        let sheets = workbook::read(bytes, limits.bytes)?;
        return interpret(&sheets, &named, options, limits, Values::new(options, false, Report::default()));
    }
    let mut report = Report::default();
    let text = encoding::decode(bytes, options.encoding.as_deref(), &mut report)?;
    let delimited =
        Delimited::new(&text, |top| Table::find(top, &operations::SCHEMA, &named).map(|table| table.score()));
    // A file that is no table is refused by its first rows, without splitting the rest.
    sheets::find_operations(&[delimited.top()], None, &named)?;
    let sheets = [delimited.sheet(limits)?];
    interpret(&sheets, &named, options, limits, Values::new(options, delimited.separator == b',', report))
}

fn interpret<'a>(
    sheets: &'a [Sheet],
    named: &[(&str, &str)],
    options: &TableOptions,
    limits: &Limits,
    mut values: Values<'a>,
) -> Result<Reading, Error> {
    let (values, origins) = (&mut values, &mut Origins::default());
    let book = Book::sort(sheets, options.sheet.as_deref(), named, &mut values.report)?;
    let routing = Routing::new(&book.operations, limits, &mut values.report)?;
    values.survey(book.others.iter().map(|other| &other.1).chain([&book.operations]));
    let settings = Settings::read(book.settings, options, values)?;
    if let Some(unit) = book.operations.heading(columns::DURATION).and_then(|heading| heading.label.unit) {
        values.fall_back_to(unit, book.operations.sheet);
    }

    let orders = orders::read(&book, &routing, values, origins);
    let mut resources = Resources::read(&book, &routing, options.capacity.as_deref(), values, origins)?;
    let mut calendars = Calendars::read(&book, &mut resources, values, origins);
    calendars.close(&book, &mut resources, limits, values, origins)?;
    setups::read(&book, &mut resources, values, origins);
    let mut problem = Problem {
        time: None,
        calendars: calendars.list,
        resources: resources.list,
        orders,
        precedences: precedences::read(&book, values, origins),
        not_before: settings.not_before.clone(),
        objective: settings.objective.clone(),
    };
    timing::settle(&mut problem, &settings, values);
    values.report.stop_on_faults()?;
    if problem.objective.is_none() && problem.orders.iter().any(|order| order.due.is_some()) {
        values.report.note(
            "The plan aims at the earliest finish, and only reports on due dates. To aim at them, set the objective \
             (the goal) to total_tardiness.",
        );
    }

    let request = Request { name: settings.name, ..Request::new(problem) };
    match planning::validate(&request, limits) {
        Ok(_) => Ok(Reading { request, warnings: std::mem::take(&mut values.report.warnings) }),
        Err(Error::Invalid(faults)) => {
            Err(Error::Invalid(faults.into_iter().map(|f| origins.explain(f, &routing)).collect()))
        }
        Err(other) => Err(other),
    }
}
