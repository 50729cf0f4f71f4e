//! Resources: those of a Resources sheet, in its sequence, and then any others that operations name.

use std::collections::HashMap;

use super::meta::Extras;
use super::operations::Routing;
use super::orders::twins;
use super::{Book, Topic};
use crate::formats::tables::columns::*;
use crate::formats::tables::options::{pairs, refuse};
use crate::formats::tables::origins::Origins;
use crate::formats::tables::report::choice;
use crate::formats::tables::table::Field;
use crate::formats::tables::values::Values;
use crate::problem::{Error, Length, Quoted, Resource};

pub(super) const SCHEMA: Schema =
    Schema { required: &[LISTED_RESOURCE], optional: &[CAPACITY, CALENDAR, DEFAULT_SETUP, INITIAL_FAMILY] };

#[derive(Default)]
pub(in crate::formats::tables) struct Resources<'a> {
    pub list: Vec<Resource>,
    indices: HashMap<&'a str, usize>,
    /// The cell that first names each.
    names: Vec<Field<'a>>,
}

impl<'a> Resources<'a> {
    pub fn read(
        book: &Book<'a>,
        routing: &Routing<'_, 'a>,
        capacity_option: Option<&str>,
        values: &mut Values<'a>,
        origins: &mut Origins<'a>,
    ) -> Result<Self, Error> {
        let mut resources = Self::default();
        let mut capacities = Vec::new();
        for table in book.tables(Topic::Resources) {
            let extras = Extras::of(table, table.records(), "are carried to the results", &mut values.report);
            for row in table.records() {
                let Some(name) = table.required(row, LISTED_RESOURCE, &mut values.report) else { continue };
                if let Some(&index) = resources.indices.get(name.text()) {
                    let row = resources.names[index].place.seen_from(name.place);
                    values
                        .report
                        .fault(name.place, format!("{} is listed in {row} too. Keep one.", Quoted(name.text())));
                }
                let index = resources.add(name, values, origins);
                capacities.extend(table.field(row, CAPACITY).map(|field| (index, field)));
                for column in SCHEMA.optional.iter().filter(|column| table.field(row, column).is_some()) {
                    origins.record(format!("resources/{index}/{}", column.name), table.place_of(row, column));
                }
                let resource = &mut resources.list[index];
                resource.calendar = table.field(row, CALENDAR).and_then(|field| values.id(field));
                resource.initial_family = table.field(row, INITIAL_FAMILY).and_then(|field| values.id(field));
                resource.default_setup =
                    table.field(row, DEFAULT_SETUP).and_then(|f| values.length(f)).map(Length::from);
                resource.meta = extras.meta(table, std::iter::once(row));
            }
        }
        let listed = resources.list.len();
        let mut rows: Vec<_> = routing.lines.iter().map(|line| line.row).collect();
        rows.sort_unstable_by_key(|row| row.number);
        for row in rows {
            if let Some(name) = routing.table.field(row, RESOURCE) {
                let index = resources.add(name, values, origins);
                capacities.extend(routing.table.field(row, CAPACITY).map(|field| (index, field)));
            }
        }
        let stated = resources.apply_option(capacity_option)?;
        capacities.retain(|&(index, _)| !stated[index]);
        resources.set_capacities(capacities, values, origins);
        resources.question_strangers(listed, &stated, values);
        Ok(resources)
    }

    fn add(&mut self, name: Field<'a>, values: &mut Values<'a>, origins: &mut Origins<'a>) -> usize {
        *self.indices.entry(name.text()).or_insert_with(|| {
            origins.record(format!("resources/{}", self.list.len()), name.place);
            self.names.push(name);
            self.list.push(Resource { id: values.id(name).unwrap_or_default(), ..Resource::default() });
            self.list.len() - 1
        })
    }

    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.indices.get(name).copied()
    }

    /// The resource that a cell of another sheet names.
    pub fn find(&self, name: Field<'a>, values: &mut Values<'a>) -> Option<usize> {
        self.index_of(name.text())
            .or_else(|| values.refuse(name, "a resource of the operations or the Resources sheet"))
    }

    /// Returns which resources the option names.
    fn apply_option(&mut self, option: Option<&str>) -> Result<Vec<bool>, Error> {
        let mut stated = vec![false; self.list.len()];
        for (name, capacity) in pairs("capacity", option)? {
            let index = self.index_of(name).ok_or_else(|| refuse("capacity", name, "a resource of the table"))?;
            self.list[index].capacity =
                Some(capacity.parse().map_err(|_| refuse("capacity", capacity, "a whole number"))?);
            stated[index] = true;
        }
        Ok(stated)
    }

    fn set_capacities(&mut self, cells: Vec<(usize, Field<'a>)>, values: &mut Values<'a>, origins: &mut Origins<'a>) {
        let (mut sources, mut disputed) = (vec![None; self.list.len()], vec![false; self.list.len()]);
        for (index, field) in cells {
            let (resource, Some(capacity)) = (&mut self.list[index], values.count(field)) else { continue };
            match resource.capacity.zip(sources[index]) {
                None => {
                    origins.record(format!("resources/{index}/capacity"), field.place);
                    (resource.capacity, sources[index]) = (Some(capacity), Some(field.place));
                }
                Some((known, source)) if known != capacity && !std::mem::replace(&mut disputed[index], true) => {
                    let [here, there] = [capacity, known].map(|n| choice("capacity", &format!("{}={n}", resource.id)));
                    let (name, row) = (Quoted(&resource.id), source.seen_from(field.place));
                    let message = format!(
                        "the capacity of {name} is {capacity} here {here} and {known} in {row} {there}. Say which."
                    );
                    values.report.fault(field.place, message);
                }
                Some(_) => {}
            }
        }
    }

    /// A misspelt name would become a machine that does not exist, and take work from the real one.
    fn question_strangers(&self, listed: usize, stated: &[bool], values: &mut Values<'a>) {
        let is_stranger =
            |name: &Field| self.index_of(name.text()).is_some_and(|index| index >= listed && !stated[index]);
        for (name, known) in twins(self.names.iter().copied()).filter(|(name, _)| is_stranger(name)) {
            let (here, there, row) = (Quoted(name.text()), Quoted(known.text()), known.place.seen_from(name.place));
            let capacity = self.index_of(name.text()).and_then(|index| self.list[index].capacity).unwrap_or(1);
            let separate = choice("capacity", &format!("{}={capacity}", name.text()));
            let message = format!(
                "{here} looks like {there} in {row}. Spell them alike, or confirm that it is another resource {separate}."
            );
            values.report.fault(name.place, message);
        }
        for name in self.names.iter().filter(|name| listed > 0 && is_stranger(name)) {
            values.report.warn(
                name.place,
                format_args!("{} is not in the Resources sheet. Is it misspelt?", Quoted(name.text())),
            );
        }
    }
}
