//! Orders. Their dates and weights stand beside their operations, or in a sheet of their own.

use std::collections::HashMap;

use compact_str::CompactString;

use super::meta::Extras;
use super::operations::Routing;
use super::{Book, Topic};
use crate::formats::tables::columns::*;
use crate::formats::tables::grid::fold;
use crate::formats::tables::origins::Origins;
use crate::formats::tables::table::Field;
use crate::formats::tables::values::Values;
use crate::problem::{Order, Quoted};

pub(super) const SCHEMA: Schema = Schema { required: &[ORDER], optional: &[RELEASE, DUE, DEADLINE, WEIGHT, CHAINED] };

pub(in crate::formats::tables) fn read<'a>(
    book: &Book<'a>,
    routing: &Routing<'_, 'a>,
    values: &mut Values<'a>,
    origins: &mut Origins<'a>,
) -> Vec<Order> {
    const ADVICE: &str = "An order has one value for all its rows: keep it in one of them, or the same in each.";
    warn_of_twins(routing.orders.iter().copied(), "orders", values);
    warn_of_twins(routing.fields(&routing.lines, FAMILY), "families", values);
    let mut listed: HashMap<&str, Vec<_>> = HashMap::new();
    let tables: Vec<_> = book.tables(Topic::Orders).collect();
    let extras: Vec<_> = tables
        .iter()
        .map(|table| Extras::of(table, table.records(), "are carried to the results", &mut values.report))
        .collect();
    for (table, extras) in tables.iter().zip(&extras) {
        for row in table.records() {
            if let Some(id) = table.required(row, ORDER, &mut values.report) {
                listed.entry(id.text()).or_default().push((table, extras, row, id));
            }
        }
    }
    let mut orders = Vec::with_capacity(routing.orders.len());
    for (&id, lines) in routing.orders.iter().zip(routing.by_order()) {
        let rows = listed.remove(id.text()).unwrap_or_default();
        let own = |column: &'static Column| rows.iter().filter_map(move |(table, _, row, _)| table.field(row, column));
        let fields = |column| own(column).chain(routing.fields(lines, column));
        for (column, field) in SCHEMA.optional.iter().filter_map(|column| Some((column, own(column).next()?))) {
            origins.record(format!("orders/{}/{}", orders.len(), column.name), field.place);
        }
        orders.push(Order {
            id: values.id(id).unwrap_or_default(),
            chained: values.agreed(fields(CHAINED), Values::flag, ADVICE),
            release: values.agreed(fields(RELEASE), Values::moment, ADVICE),
            due: values.agreed(fields(DUE), Values::moment, ADVICE),
            deadline: values.agreed(fields(DEADLINE), Values::moment, ADVICE),
            weight: values.agreed(fields(WEIGHT), Values::count, ADVICE),
            operations: routing.operations(lines, values),
            meta: rows.first().and_then(|(table, extras, row, _)| extras.meta(table, std::iter::once(*row))),
        });
    }
    let mut idle: Vec<_> = listed.into_values().map(|rows| rows[0].3).collect();
    idle.sort_by_key(|id| (id.place.sheet, id.place.row));
    for id in idle {
        values.report.warn(id.place, format_args!("order {} has no operations, and is left out.", Quoted(id.text())));
    }
    orders
}

/// The pairs of ids that differ only in case, spaces or a last full stop, which is more often a slip than a second thing.
pub(super) fn twins<'a>(ids: impl Iterator<Item = Field<'a>>) -> impl Iterator<Item = (Field<'a>, Field<'a>)> {
    let likeness = |id: &str| fold(id).trim_end_matches('.').split(' ').collect::<CompactString>();
    let mut first = HashMap::new();
    ids.filter_map(move |id| {
        let known: Field = *first.entry(likeness(id.text())).or_insert(id);
        (known.text() != id.text()).then_some((id, known))
    })
}

fn warn_of_twins<'a>(ids: impl Iterator<Item = Field<'a>>, what: &str, values: &mut Values<'a>) {
    if let Some((id, known)) = twins(ids).next() {
        let (here, there, row) = (Quoted(id.text()), Quoted(known.text()), known.place.seen_from(id.place));
        values.report.warn(id.place, format_args!("{here} here and {there} in {row} are taken for two {what}."));
    }
}
