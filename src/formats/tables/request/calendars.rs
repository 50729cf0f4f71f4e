//! Weekly shifts.

use super::meta::Extras;
use super::resources::Resources;
use super::settings::Settings;
use super::week::Hours;
use crate::formats::tables::grid::{Row, fold};
use crate::formats::tables::layout::columns::*;
use crate::formats::tables::layout::{Book, Table, Topic};
use crate::formats::tables::origins::Origins;
use crate::formats::tables::place::Field;
use crate::formats::tables::rows::Spellings;
use crate::formats::tables::values::{Values, date};
use crate::problem::{Calendar, Quoted, Shift};

pub(crate) const SHIFTS: Schema = Schema::new(&[DAYS, OPENS, CLOSES], &[CALENDAR, RESOURCE, CAPACITY]);
pub(crate) const CLOSURES: Schema = Schema::new(&[CLOSED_FROM], &[CLOSED_TO, CALENDAR, RESOURCE]);

/// The calendar of shifts that name neither a calendar nor a resource. It serves every resource without another.
const EVERYONE: &str = "(default)";

pub(super) struct Calendars<'a> {
    pub list: Vec<Calendar>,
    /// Of those that a sheet gives, which come first.
    pub spellings: Spellings<'a>,
}

impl<'a> Calendars<'a> {
    pub fn read(
        book: &Book<'a>,
        settings: &Settings,
        resources: &mut Resources<'a>,
        values: &mut Values<'a>,
        origins: &mut Origins<'a>,
    ) -> Self {
        let mut calendars = Self { list: Vec::new(), spellings: Spellings::new(values.is_literal, "") };
        for table in book.tables(Topic::Shifts) {
            Extras::leave_out(table, &mut values.report);
            table.records().for_each(|row| calendars.add(table, row, settings, resources, values, origins));
        }
        if !settings.shifts.is_empty() {
            settings.shifts.iter().flat_map(|hours| hours.1).for_each(|seconds| values.must_fall_on_tick(seconds));
            calendars.list.push(Calendar::new(EVERYONE, settings.shifts.iter().map(Hours::shift)));
        }
        calendars.give_out(resources, values);
        calendars
    }

    fn add(
        &mut self,
        table: &Table<'a>,
        row: &'a Row,
        settings: &Settings,
        resources: &mut Resources<'a>,
        values: &mut Values<'a>,
        origins: &mut Origins<'a>,
    ) {
        let resource = table.field(row, RESOURCE);
        let Some(days) = table.required(row, DAYS, &mut values.report) else { return };
        let name = table.field(row, CALENDAR).or(resource).unwrap_or(Field { text: EVERYONE, ..days });
        if name.text == EVERYONE && !settings.shifts.is_empty() {
            return values.report.warn_once(
                "replaced",
                table.place(row),
                "the setting shifts replaces this row and its like.",
            );
        }
        let index = self.spellings.add(name, &mut values.report);
        if index == self.list.len() {
            origins.record(format!("calendars/{index}"), table.place(row));
            self.list.push(Calendar::new(name.text, []));
        }
        if let Some((field, user)) = resource.and_then(|field| Some((field, resources.find(field, values)?))) {
            let calendar = resources.list[user].calendar.get_or_insert_with(|| name.text.into());
            if self.spellings.get(calendar) != Some(index) {
                let message = format!("this resource already has the calendar {}.", Quoted(calendar));
                values.report.fault(field.place, message);
            }
        }
        let shifts = &mut self.list[index].shifts;
        origins.record(format!("calendars/{index}/shifts/{}", shifts.len()), table.place(row));
        shifts.extend(shift(table, row, days, values));
    }

    /// A resource without a calendar takes the one of its own name, or else everyone's.
    fn give_out(&mut self, resources: &mut Resources<'a>, values: &mut Values<'a>) {
        let everyone = self.list.iter().position(|calendar| calendar.id == EVERYONE);
        let mut is_used = vec![false; self.list.len()];
        for resource in &mut resources.list {
            let index = match &resource.calendar {
                Some(name) => self.spellings.get(name),
                None => self.spellings.exactly(&resource.id).or(everyone),
            };
            if let Some(index) = index {
                (resource.calendar, is_used[index]) = (Some(self.list[index].id.clone()), true);
            }
        }
        for index in (0..is_used.len()).filter(|&index| !is_used[index]) {
            match self.spellings.names.get(index) {
                Some(name) => {
                    let message = "no resource has this calendar. Name it in the Resources sheet's Calendar column.";
                    values.report.warn(name.place, message);
                }
                None => {
                    values.report.note("The setting shifts serves resources without a calendar, and there are none.")
                }
            }
        }
    }
}

fn shift<'a>(table: &Table<'a>, row: &'a Row, days: Field<'a>, values: &mut Values<'a>) -> Option<Shift> {
    let days =
        date::weekdays(&fold(days.text)).or_else(|| values.refuse(days, "a list of days such as Mon-Fri or Mon, Wed"));
    let [from, to] = [OPENS, CLOSES].map(|column| {
        let field = table.required(row, column, &mut values.report)?;
        values.time_of_day(field)
    });
    let capacity = table.field(row, CAPACITY).and_then(|field| values.count(field));
    Some(Shift { capacity, ..Hours(days?, [from?, to?]).shift() })
}
