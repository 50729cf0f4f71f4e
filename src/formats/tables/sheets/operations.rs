//! The main table: a row for each operation and resource.

use std::collections::HashMap;

use super::meta::Extras;
use crate::formats::tables::columns::*;
use crate::formats::tables::grid::{Row, fold, keyword};
use crate::formats::tables::report::Report;
use crate::formats::tables::table::{Field, Place, Table};
use crate::formats::tables::values::{Values, span};
use crate::problem::{Demands, Error, Fixed, Id, Length, Limits, Mode, Operation, Quoted};

pub(in crate::formats::tables) const SCHEMA: Schema = Schema {
    required: &[ORDER, OPERATION, DURATION, RESOURCE],
    optional: &[
        AMOUNT,
        CAPACITY,
        MODE,
        FAMILY,
        PAUSABLE,
        RELEASE,
        DUE,
        DEADLINE,
        WEIGHT,
        MIN_WAIT,
        MAX_WAIT,
        FIXED_START,
        FIXED_END,
        DURATION_UNIT,
    ],
};

const TOTALS: [&str; 9] = ["total", "totals", "subtotal", "grandtotal", "sum", "summe", "gesamt", "итого", "всего"];

/// A data row, and the indices in the request of what it describes.
#[derive(Clone, Copy)]
pub(in crate::formats::tables) struct Line<'a> {
    pub row: &'a Row,
    order: u32,
    operation: u32,
    mode: u32,
}

/// The rows, sorted into orders, operations and modes.
pub(in crate::formats::tables) struct Routing<'t, 'a> {
    pub table: &'t Table<'a>,
    /// The cell that first names each order.
    pub orders: Vec<Field<'a>>,
    pub lines: Vec<Line<'a>>,
    extras: Extras,
}

impl<'t, 'a> Routing<'t, 'a> {
    pub fn new(table: &'t Table<'a>, limits: &Limits, report: &mut Report<'a>) -> Result<Self, Error> {
        let (mut orders, mut lines, mut indices) = (Vec::new(), Vec::<Line>::new(), HashMap::new());
        for row in table.records() {
            if !is_operation(table, row, report) || table.required(row, OPERATION, report).is_none() {
                continue;
            }
            let order = match (table.field(row, ORDER), lines.last()) {
                (Some(field), _) => *indices.entry(field.text()).or_insert_with(|| {
                    orders.push(field);
                    orders.len() as u32 - 1
                }),
                (None, Some(above)) => {
                    if report.is_news("ditto", table.place_of(row, ORDER)) {
                        report.warn(table.place_of(row, ORDER), "an empty order is read as the one above it.");
                    }
                    above.order
                }
                (None, None) => {
                    table.required(row, ORDER, report);
                    continue;
                }
            };
            lines.push(Line { row, order, operation: 0, mode: 0 });
        }
        if lines.is_empty() && report.fault_count() == 0 {
            report.fault(table.place(table.header), "there are no operations below this header.");
        }
        lines.sort_by_key(|line| line.order);
        let orders_lines = lines.chunk_by_mut(|a, b| a.order == b.order);
        limits.admit_operations(orders_lines.map(|lines| sequence(table, lines)).sum())?;
        let extras = Extras::of(table, lines.iter().map(|line| line.row), "are carried to the dispatch list", report);
        Ok(Self { table, orders, lines, extras })
    }

    /// The lines of each order, in the sequence of [`Self::orders`].
    pub fn by_order(&self) -> impl Iterator<Item = &[Line<'a>]> {
        self.lines.chunk_by(|a, b| a.order == b.order)
    }

    pub fn fields(&self, lines: &[Line<'a>], column: &'static Column) -> impl Iterator<Item = Field<'a>> {
        let lines = if self.table.heading(column).is_some() { lines } else { &[] };
        lines.iter().filter_map(|line| self.table.field(line.row, column))
    }

    pub fn operations(&self, order: &[Line<'a>], values: &mut Values<'a>) -> Vec<Operation> {
        order.chunk_by(|a, b| a.operation == b.operation).map(|lines| self.operation(lines, values)).collect()
    }

    fn operation(&self, lines: &[Line<'a>], values: &mut Values<'a>) -> Operation {
        const ADVICE: &str = "The rows of one operation must agree.";
        let fields = |column| self.fields(lines, column);
        let mut operation = Operation {
            id: fields(OPERATION).next().and_then(|field| values.id(field)).unwrap_or_default(),
            family: values.agreed(fields(FAMILY), Values::id, ADVICE),
            pausable: values.agreed(fields(PAUSABLE), Values::flag, ADVICE),
            min_wait: values.agreed(fields(MIN_WAIT), Values::length, ADVICE).map(Length::from),
            max_wait: values.agreed(fields(MAX_WAIT), Values::length, ADVICE).map(Length::from),
            fixed: self.fixed(lines, values).map(Box::new),
            meta: self.extras.meta(self.table, lines.iter().map(|line| line.row)),
            ..Operation::default()
        };
        if fields(MODE).next().is_none() {
            let (duration, demands) = self.work(lines, values);
            return Operation { duration: Some(duration), demands, ..operation };
        }
        for lines in lines.chunk_by(|a, b| a.mode == b.mode) {
            let Some(mode) = self.table.field(lines[0].row, MODE) else {
                let message = "other rows of this operation name a mode. Repeat this row for each mode that needs it.";
                values.report.fault(self.table.place_of(lines[0].row, MODE), message);
                continue;
            };
            let (duration, demands) = self.work(lines, values);
            operation.modes.push(Mode { id: values.id(mode).unwrap_or_default(), duration, demands });
        }
        operation
    }

    /// An operation is frozen in the mode on whose row the start stands.
    fn fixed(&self, lines: &[Line<'a>], values: &mut Values<'a>) -> Option<Fixed> {
        const ADVICE: &str = "An operation is fixed in one place and one mode.";
        let end = values.agreed(self.fields(lines, FIXED_END), Values::moment, ADVICE);
        if let Some(end) =
            self.fields(lines, FIXED_END).next().filter(|_| self.fields(lines, FIXED_START).next().is_none())
        {
            values.report.fault(end.place, "a fixed end needs a fixed start.");
        }
        let start = values.agreed(self.fields(lines, FIXED_START), Values::moment, ADVICE)?;
        let frozen: Vec<_> =
            lines.iter().copied().filter(|line| self.table.field(line.row, FIXED_START).is_some()).collect();
        let one_mode = frozen.iter().all(|line| line.mode == frozen[0].mode);
        Some(Fixed {
            start,
            end,
            mode: self.fields(&frozen, MODE).next().filter(|_| one_mode).map(|mode| mode.text().into()),
        })
    }

    fn work(&self, lines: &[Line<'a>], values: &mut Values<'a>) -> (Length, Demands) {
        let table = self.table;
        let with_unit = |line: &Line<'a>| {
            let unit = table.field(line.row, DURATION_UNIT).and_then(|unit| span::unit(unit.text()));
            table.field(line.row, DURATION).map(|field| Field { unit: field.unit.or(unit), ..field })
        };
        if self.fields(lines, DURATION).next().is_none() {
            table.required(lines[0].row, DURATION, &mut values.report);
        }
        let advice = "Rows of one operation hold their resources together. If these are alternatives, give each its \
                      own name in a Mode column.";
        let duration = values.agreed(lines.iter().filter_map(with_unit), Values::length, advice);
        let (mut demands, mut indices) = (Vec::<(Id, i64)>::with_capacity(lines.len()), HashMap::new());
        for line in lines {
            let amount = table.field(line.row, AMOUNT).and_then(|field| values.count(field)).unwrap_or(1);
            let Some(resource) = table.field(line.row, RESOURCE) else {
                if values.report.is_news("no resource", table.place_of(line.row, RESOURCE)) {
                    values.report.warn(table.place_of(line.row, RESOURCE), "a row without a resource holds nothing.");
                }
                continue;
            };
            let index = if lines.len() == 1 { 0 } else { *indices.entry(resource.text()).or_insert(demands.len()) };
            match demands.get_mut(index) {
                Some((_, sum)) => *sum = sum.saturating_add(amount),
                None => demands.push((resource.text().into(), amount)),
            }
        }
        (duration.unwrap_or_default().into(), demands.into_iter().collect())
    }

    /// The cell behind a path such as `orders/3/operations/1/demands/lathe`.
    pub fn locate(&self, path: &str) -> Option<Place<'a>> {
        let mut steps = path.split('/').peekable();
        let mut lines = &self.lines[..];
        for (level, name) in ["orders", "operations", "modes"].into_iter().enumerate() {
            let index_of = |line: &Line| [line.order, line.operation, line.mode][level];
            if let Some(index) = steps.next_if_eq(&name).and_then(|_| steps.next()?.parse::<u32>().ok()) {
                lines = &lines
                    [lines.partition_point(|l| index_of(l) < index)..lines.partition_point(|l| index_of(l) <= index)];
            }
        }
        let first = lines.first().filter(|_| path.starts_with("orders/"))?;
        let column = match steps.next() {
            Some("demands") => {
                let resource = steps.next().unwrap_or_default().replace("~1", "/").replace("~0", "~");
                let holds =
                    |line: &&Line<'a>| self.table.field(line.row, RESOURCE).is_some_and(|f| f.text() == resource);
                let row = lines.iter().rfind(holds).unwrap_or(first).row;
                return Some(
                    self.table.field(row, AMOUNT).map_or(self.table.place_of(row, RESOURCE), |field| field.place),
                );
            }
            Some("fixed") => Some(if steps.next() == Some("end") { FIXED_END } else { FIXED_START }),
            name => SCHEMA.required.iter().chain(SCHEMA.optional).copied().find(|column| Some(column.name) == name),
        };
        let Some(column) = column else { return Some(self.table.place(first.row)) };
        Some(self.fields(lines, column).next().map_or(self.table.place_of(first.row, column), |field| field.place))
    }
}

/// Passes over totals and footnotes, and refuses a line of text with the wrong number of fields.
fn is_operation<'a>(table: &Table<'a>, row: &'a Row, report: &mut Report<'a>) -> bool {
    let has = |column| table.field(row, column).is_some();
    let says_total = |text: &str| TOTALS.contains(&keyword(text).as_str());
    let is_total = || row.cells.iter().any(|cell| says_total(&cell.text)) || (!has(ORDER) && !has(OPERATION));
    if !has(RESOURCE) && (is_total() || (!has(OPERATION) && !has(DURATION))) {
        report.warn(
            table.place(row),
            format_args!("{} is not an operation, and is left out.", Quoted(&row.cells[0].text)),
        );
        return false;
    }
    let (Some(fields), Some(expected)) = (row.fields, table.header.fields) else { return true };
    let overflows = row.cells.last().is_some_and(|cell| cell.column >= expected);
    let is_cut = || SCHEMA.required.iter().filter_map(|column| table.heading(column)).any(|h| h.cell.column >= fields);
    let advice = match () {
        () if overflows => "A cell that holds the separator, such as 1,5 between commas, needs quotation marks.",
        () if fields < expected && is_cut() => "Is the file cut short?",
        () => return true,
    };
    report
        .fault(table.place(row), format_args!("this row has {fields} cells, and the header has {expected}. {advice}"));
    false
}

/// Sorts one order's lines by operation and mode, and returns the number of operations.
fn sequence<'a>(table: &Table<'a>, lines: &mut [Line<'a>]) -> usize {
    let text = |line: &Line<'a>, column| table.field(line.row, column).map_or("", |field| field.text());
    let number = |line: &Line<'a>| {
        let id = fold(text(line, OPERATION)).replace(',', ".");
        id.parse::<f64>().ok().filter(|_| id.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'))
    };
    if lines.iter().all(|line| number(line).is_some()) {
        // The bits of numbers that are not negative sort as the numbers do.
        lines.sort_by_cached_key(|line| number(line).map(f64::to_bits));
    }
    let index_by = |lines: &mut [Line<'a>], column, slot: for<'l> fn(&'l mut Line<'a>) -> &'l mut u32| {
        let mut indices = HashMap::new();
        for line in lines.iter_mut() {
            let next = indices.len() as u32;
            *slot(line) = *indices.entry(text(line, column)).or_insert(next);
        }
        lines.sort_by_key(|line| (line.operation, line.mode));
        indices.len()
    };
    let count = index_by(lines, OPERATION, |line| &mut line.operation);
    for lines in lines.chunk_by_mut(|a, b| a.operation == b.operation).filter(|lines| lines.len() > 1) {
        index_by(lines, MODE, |line| &mut line.mode);
    }
    count
}
