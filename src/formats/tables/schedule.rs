//! takt's own CSV and workbook, read back as a schedule, also after a spreadsheet has saved them.

use std::collections::HashSet;

use super::files::Opener;
use super::grid::{Row, Sheet, fold};
use super::layout::Table;
use super::layout::columns::*;
use super::options::TableOptions;
use super::place::Field;
use super::report::Report;
use super::rows::Directory;
use super::rules::Rules;
use super::values::{Reading, Values, number};
use crate::formats::export::{describe_demands, would_run};
use crate::formats::{File, IS_A_SCHEDULE};
use crate::problem::{Choice, Clock, Entry, Error, Fault, Id, Limits, Moment, Operation, Problem, Quoted};

const SCHEMA: Schema = Schema {
    required: &[ORDER, OPERATION, START],
    optional: &[END, START_AT, END_AT, MODE, RESOURCE],
    stand_ins: &[(START, &[START_AT])],
};

/// Refuses what takt wrote, which would otherwise pass for work with a start and an end. An option can insist.
pub(super) fn refuse_as_request(sheets: &[Sheet], options: &TableOptions) -> Result<(), Error> {
    let is_workbook =
        ["Summary", "Schedule", "Dispatch"].iter().all(|name| sheets.iter().any(|sheet| sheet.title() == *name));
    let is_text = |sheet: &Sheet| {
        let [header, first, ..] = &sheet.rows[..] else { return false };
        let names = header.cells.iter().map(|cell| cell.text.as_str()).take(5);
        names.eq(["order", "operation", "resource", "start", "end"])
            && first.get(3).is_some_and(|start| start.text.parse::<i64>().is_ok())
    };
    let choice = match () {
        () if is_workbook && options.sheet.is_none() => Choice::new("sheet", "Schedule"),
        () if sheets.iter().any(is_text) && options.columns.is_none() => Choice::new("columns", "start=D"),
        () => return Ok(()),
    };
    let message = format!("{IS_A_SCHEDULE} Or plan its rows anew, each as long as it is here {choice}.");
    Err(Error::Invalid(vec![Fault { choices: vec![choice], ..Fault::new("", message) }]))
}

/// The entries, in the problem's own ids where it has them, and warnings.
pub(crate) fn read_schedule(
    bytes: &[u8],
    problem: &Problem,
    options: &TableOptions,
    limits: &Limits,
) -> Result<(Vec<Entry>, Vec<Fault>), Error> {
    // Its ids are the request's own, in which a dash or a ditto mark is text.
    let (rules, literal) = (Rules::default(), Rules { is_literal: true, ..Rules::default() });
    let (options, mut report) = (&TableOptions { encoding: None, ..options.clone() }, Report::default());
    let score = &|top: &Sheet| Table::find(top, &SCHEMA, &rules).map(|table| table.score(&SCHEMA));
    let opener = Opener { options, rules: &literal, limits, score, screen: &|_| Ok(()) };
    let sheets = opener.open(&[File { name: None, bytes }], &mut report)?;
    let mut tables = find_tables(&sheets, &rules)?;
    tables.iter_mut().flat_map(|table| &mut table.headings).for_each(|heading| heading.is_literal = true);
    limits.admit_operations(tables.iter().map(|table| table.rows.len()).sum())?;

    let mut reader = Reader::new(problem, Values::new(options, false, report));
    reader.values.survey(tables.iter());
    let mut entries = Vec::new();
    for table in &tables {
        entries.extend(table.records().filter_map(|row| reader.entry(table, row)));
    }
    reader.values.report.stop_on_faults()?;
    if let Some(dispatch) =
        sheets.iter().find(|sheet| sheet.title() == "Dispatch").filter(|sheet| sheet.number != tables[0].sheet.number)
    {
        reader.compare(dispatch, &entries, &rules);
    }
    Ok((entries, reader.values.report.take_warnings()))
}

/// The sheet Schedule and those in which it goes on, or else the first that has its columns.
fn find_tables<'a>(sheets: &'a [Sheet], rules: &Rules<'_>) -> Result<Vec<Table<'a>>, Error> {
    let tables = sheets.iter().filter_map(|sheet| Table::find(sheet, &SCHEMA, rules));
    let is_own =
        |table: &Table| table.sheet.title().trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ') == "Schedule";
    let (own, others): (Vec<_>, Vec<_>) = tables.filter(|table| table.missing.is_empty()).partition(is_own);
    let tables = if own.is_empty() { others.into_iter().take(1).collect() } else { own };
    let message =
        "this is not a schedule that takt reads. It needs JSON, or a table with the columns order, operation and start";
    if tables.is_empty() { Err(Error::unreadable(1, 1, message)) } else { Ok(tables) }
}

struct Reader<'p, 'a> {
    problem: &'p Problem,
    clock: Clock,
    orders: Directory<u32>,
    operations: Directory<&'p Operation>,
    values: Values<'a>,
}

impl<'p, 'a> Reader<'p, 'a> {
    fn new(problem: &'p Problem, values: Values<'a>) -> Self {
        let orders = (0..).zip(&problem.orders);
        let steps = orders
            .clone()
            .flat_map(|(index, order)| order.operations.iter().map(move |step| (index, step.id.as_str(), step)));
        Self {
            problem,
            clock: Clock::of(problem.time_base().as_ref()),
            orders: Directory::new(orders.map(|(index, order)| (0, order.id.as_str(), index))),
            operations: Directory::new(steps),
            values,
        }
    }

    fn entry(&mut self, table: &Table<'a>, row: &'a Row) -> Option<Entry> {
        let [order, operation] =
            [ORDER, OPERATION].map(|column| table.required(row, column, &mut self.values.report).map(unguarded));
        let (order, operation) = order.zip(operation)?;
        let index = self.orders.get(0, order);
        let known = index.and_then(|index| self.operations.get(index, operation));
        let is_dated = self.clock.has_dates() && table.field(row, START_AT).is_some();
        let columns = if is_dated { [START_AT, END_AT] } else { [START, END] };
        let [start, end] = columns.map(|column| self.moment(table.field(row, column)?));
        Some(Entry {
            order: index.map_or_else(|| order.into(), |index| self.problem.orders[index as usize].id.clone()),
            operation: known.map_or_else(|| operation.into(), |known| known.id.clone()),
            mode: known.and_then(|known| self.mode(table, row, known)),
            start,
            end,
            ..Entry::default()
        })
    }

    fn moment(&mut self, cell: Field<'a>) -> Option<Moment> {
        if let Ok(tick) = cell.text.parse::<i64>() {
            return Some(tick.into());
        }
        match (self.values.peek_stamp(cell)?, number::parse(&fold(cell.text), None)) {
            (Some(stamp), _) if self.clock.has_dates() => Some(stamp.to_string().as_str().into()),
            (Some(_), _) => self.values.refuse(cell, "a tick, and the request has no dates"),
            (None, Reading::Certain(tick, _)) if tick.fract() == 0.0 => Some((tick as i64).into()),
            (None, _) => self.values.refuse(cell, "a date such as 2027-03-22 14:00, or a whole number of ticks"),
        }
    }

    /// A planner moves work to another machine by changing either cell, so one that is left behind is pointed out.
    fn mode(&mut self, table: &Table<'a>, row: &'a Row, operation: &Operation) -> Option<Id> {
        let (named, resource) = (table.field(row, MODE).map(unguarded), table.field(row, RESOURCE));
        let ids = Directory::new(operation.modes.iter().map(|mode| (0, mode.id.as_str(), mode)));
        let holds =
            |demands: &_| resource.is_some_and(|cell| describe_demands(demands, None).trim() == unguarded(cell));
        let mode = match named {
            Some(name) => ids.get(0, name),
            None => operation.modes.iter().find(|mode| holds(&mode.demands)),
        };
        let demands = mode.map(|mode| &mode.demands).or(operation.modes.is_empty().then_some(&operation.demands));
        let is_listed = |cell: Field| {
            demands.is_none_or(|held| holds(held) || held.iter().any(|(id, _)| id.trim() == unguarded(cell)))
        };
        if let Some(cell) = resource.filter(|&cell| !is_listed(cell)) {
            let advice =
                if mode.is_some() { "Its mode counts: change or empty that too" } else { "The request counts" };
            let message = format_args!("{} is not what this operation holds. {advice}.", Quoted(cell.text));
            self.values.report.warn(cell.place, message);
        }
        mode.map(|mode| mode.id.clone()).or(named.map(Id::from))
    }

    /// The workbook lists each operation twice, and only one of the lists can count.
    fn compare(&mut self, dispatch: &'a Sheet, entries: &[Entry], rules: &Rules<'_>) {
        let Some(table) = Table::find(dispatch, &SCHEMA, rules).filter(|table| table.missing.is_empty()) else {
            return;
        };
        let key = |entry: &Entry| format!("{:?}", (&entry.order, &entry.operation, &entry.start));
        let planned: HashSet<_> = entries.iter().map(key).collect();
        let report = std::mem::take(&mut self.values.report);
        let other =
            table.records().find(|row| self.entry(&table, row).is_some_and(|entry| !planned.contains(&key(&entry))));
        self.values.report = report;
        if let Some(row) = other {
            let message = "this start differs from the one in the sheet Schedule, which is the one that is read.";
            self.values.report.warn(table.place_of(row, START), message);
        }
    }
}

/// Without the `'` that keeps a spreadsheet from running text as a formula.
fn unguarded(cell: Field<'_>) -> &str {
    // A workbook needs none, unless it was made from the CSV.
    let is_exact = cell.place.sheet.title().starts_with("Schedule") || cell.place.sheet.title() == "Dispatch";
    cell.text.strip_prefix('\'').filter(|rest| !is_exact && would_run(rest)).unwrap_or(cell.text)
}
