//! Links between orders and operations.

use super::meta::Extras;
use super::{Book, Topic};
use crate::formats::tables::columns::*;
use crate::formats::tables::grid::keyword;
use crate::formats::tables::origins::Origins;
use crate::formats::tables::table::Field;
use crate::formats::tables::values::Values;
use crate::problem::{Length, Precedence, PrecedenceType, Reference};

pub(super) const SCHEMA: Schema = Schema {
    required: &[FROM_ORDER, TO_ORDER],
    optional: &[FROM_OPERATION, TO_OPERATION, LINK_TYPE, MIN_LAG, MAX_LAG],
};

/// The column behind each field of a precedence.
const FIELDS: [(&str, &Column); 6] = [
    ("from/order", FROM_ORDER),
    ("from/operation", FROM_OPERATION),
    ("to/order", TO_ORDER),
    ("to/operation", TO_OPERATION),
    ("min_lag", MIN_LAG),
    ("max_lag", MAX_LAG),
];

pub(in crate::formats::tables) fn read<'a>(
    book: &Book<'a>,
    values: &mut Values<'a>,
    origins: &mut Origins<'a>,
) -> Vec<Precedence> {
    let mut links = Vec::new();
    for table in book.tables(Topic::Precedences) {
        Extras::leave_out(table, &mut values.report);
        for row in table.records() {
            let [from, to] =
                [(FROM_ORDER, FROM_OPERATION), (TO_ORDER, TO_OPERATION)].map(|(order, operation)| Reference {
                    order: table
                        .required(row, order, &mut values.report)
                        .and_then(|field| values.id(field))
                        .unwrap_or_default(),
                    operation: table.field(row, operation).and_then(|field| values.id(field)),
                });
            let [min_lag, max_lag] =
                [MIN_LAG, MAX_LAG].map(|lag| values.length(table.field(row, lag)?).map(Length::from));
            let kind = table.field(row, LINK_TYPE).and_then(|field| kind(field, values));
            origins.record(format!("precedences/{}", links.len()), table.place(row));
            for (path, column) in FIELDS.into_iter().filter(|(_, column)| table.field(row, column).is_some()) {
                origins.record(format!("precedences/{}/{path}", links.len()), table.place_of(row, column));
            }
            links.push(Precedence { from, to, kind, min_lag, max_lag });
        }
    }
    links
}

fn kind<'a>(field: Field<'a>, values: &mut Values<'a>) -> Option<PrecedenceType> {
    match keyword(field.text()).as_str() {
        "finishtostart" | "finishstart" | "fs" => Some(PrecedenceType::FinishToStart),
        "starttostart" | "startstart" | "ss" => Some(PrecedenceType::StartToStart),
        "finishtofinish" | "finishfinish" | "ff" => Some(PrecedenceType::FinishToFinish),
        "starttofinish" | "startfinish" | "sf" => Some(PrecedenceType::StartToFinish),
        _ => values.refuse(field, "one of FS, SS, FF and SF"),
    }
}
