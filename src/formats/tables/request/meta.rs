//! Carries the columns that takt does not know through to the results.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use crate::formats::tables::grid::{Row, column_letters};
use crate::formats::tables::layout::Table;
use crate::formats::tables::place::Field;
use crate::formats::tables::report::Report;
use crate::problem::{Meta, Quoted};

/// A key is repeated in every row's `meta`, so a long header would multiply the file.
const LONGEST_KEY: usize = 64;
const MOST_NAMED: usize = 20;

/// The key, as JSON, of each extra column that holds anything.
pub(super) struct Extras(HashMap<u32, String>);

impl Extras {
    /// Names the columns in a warning, because a misspelt `Due` would otherwise go unnoticed.
    pub fn of<'a>(table: &Table<'a>, rows: impl Iterator<Item = &'a Row>, fate: &str, report: &mut Report) -> Self {
        let used: BTreeSet<_> = rows.flat_map(|row| table.extras(row)).map(column_of).collect();
        let (mut taken, mut keys, mut names) = (HashSet::new(), HashMap::new(), Vec::new());
        for column in used {
            let header = table.heading_at(column).map(|heading| heading.text);
            let key = match header.map(|text| &text[..text.floor_char_boundary(LONGEST_KEY)]) {
                Some(header) if taken.insert(header) => header.to_owned(),
                header => format!("{} ({})", header.unwrap_or("Column"), column_letters(column)),
            };
            if table.heading_at(column).is_none_or(|heading| heading.column.is_none()) {
                names.push(Quoted(&key).to_string());
            }
            keys.insert(column, serde_json::Value::from(key).to_string());
        }
        if !names.is_empty() {
            let more = if names.len() > MOST_NAMED { " and more" } else { "" };
            let names = names[..names.len().min(MOST_NAMED)].join(", ");
            report.warn(
                table.place(table.header),
                format!("these columns do not affect the schedule, and {fate}: {names}{more}."),
            );
        }
        Self(keys)
    }

    /// For a sheet whose extra columns have nowhere to go.
    pub fn leave_out<'a>(table: &Table<'a>, report: &mut Report) {
        Self::of(table, table.records(), "are left out", report);
    }

    /// An object of texts, in column order. What several rows say differently is joined.
    pub fn meta<'a>(&self, table: &Table<'a>, rows: impl Iterator<Item = &'a Row>) -> Option<Meta> {
        if self.0.is_empty() {
            return None;
        }
        let (mut texts, mut seen) = (BTreeMap::<u32, Vec<&str>>::new(), HashSet::new());
        for field in rows.flat_map(|row| table.extras(row)).filter(|field| seen.insert((column_of(*field), field.text)))
        {
            texts.entry(column_of(field)).or_default().push(field.text);
        }
        let member = |(column, texts): (_, Vec<&str>)| {
            Some(format!("{}:{}", self.0.get(&column)?, serde_json::Value::from(texts.join("; "))))
        };
        let members: Vec<_> = texts.into_iter().filter_map(member).collect();
        if members.is_empty() { None } else { Meta::from_json(format!("{{{}}}", members.join(","))) }
    }
}

fn column_of(field: Field<'_>) -> u32 {
    field.place.column.map_or(0, |column| column.0)
}
