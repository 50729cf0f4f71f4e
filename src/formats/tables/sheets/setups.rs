//! Changeover times, as a list or as a matrix with a column for each family.

use super::meta::Extras;
use super::resources::Resources;
use super::{Book, Topic};
use crate::formats::tables::columns::*;
use crate::formats::tables::grid::Row;
use crate::formats::tables::origins::Origins;
use crate::formats::tables::table::{Field, Table};
use crate::formats::tables::values::Values;
use crate::problem::{Id, Setup};

pub(super) const SCHEMA: Schema = Schema { required: &[RESOURCE, FROM_FAMILY], optional: &[TO_FAMILY, SETUP_TIME] };

pub(in crate::formats::tables) fn read<'a>(
    book: &Book<'a>,
    resources: &mut Resources<'a>,
    values: &mut Values<'a>,
    origins: &mut Origins<'a>,
) {
    for table in book.tables(Topic::Setups) {
        let is_matrix = table.heading(TO_FAMILY).is_none() && table.heading(SETUP_TIME).is_none();
        if !is_matrix {
            if table.heading(TO_FAMILY).is_none() || table.heading(SETUP_TIME).is_none() {
                values.report.fault(table.place(table.header), "a list of setups needs the columns To and Duration.");
                continue;
            }
            Extras::leave_out(table, &mut values.report);
        }
        for row in table.records() {
            let resource =
                table.required(row, RESOURCE, &mut values.report).and_then(|name| resources.find(name, values));
            let from = table.required(row, FROM_FAMILY, &mut values.report).and_then(|field| values.id(field));
            let (Some(index), Some(from)) = (resource, from) else { continue };
            let times =
                if is_matrix { matrix_row(table, row, values) } else { Vec::from_iter(list_row(table, row, values)) };
            for (to, field) in times {
                let setups = &mut resources.list[index].setups;
                origins.record(format!("resources/{index}/setups"), table.place(row));
                origins.record(format!("resources/{index}/setups/{}", setups.len()), field.place);
                setups.extend(values.length(field).map(|time| Setup { from: from.clone(), to, duration: time.into() }));
            }
        }
    }
}

fn list_row<'a>(table: &Table<'a>, row: &'a Row, values: &mut Values<'a>) -> Option<(Id, Field<'a>)> {
    let to = table.required(row, TO_FAMILY, &mut values.report).and_then(|field| values.id(field));
    to.zip(table.required(row, SETUP_TIME, &mut values.report))
}

fn matrix_row<'a>(table: &Table<'a>, row: &'a Row, values: &mut Values<'a>) -> Vec<(Id, Field<'a>)> {
    let cell = |field: Field<'a>| match field.place.column {
        Some((_, Some(family))) => Some((family.into(), field)),
        _ => values.refuse(field, "under a family's name"),
    };
    table.extras(row).filter(|field| field.text() != "-").filter_map(cell).collect()
}
