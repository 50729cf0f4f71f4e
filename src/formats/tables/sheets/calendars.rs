//! Weekly shifts, and the holidays and downtime that interrupt them.

use std::collections::HashMap;

use super::meta::Extras;
use super::resources::Resources;
use super::{Book, Topic};
use crate::formats::tables::columns::*;
use crate::formats::tables::grid::{Row, fold};
use crate::formats::tables::origins::Origins;
use crate::formats::tables::table::Table;
use crate::formats::tables::values::{Values, date};
use crate::problem::{Break, Calendar, Closure, Day, Error, Given, Limits, Quoted, Shift};

pub(super) const SHIFTS: Schema =
    Schema { required: &[DAYS, OPENS, CLOSES], optional: &[CALENDAR, RESOURCE, CAPACITY] };
pub(super) const CLOSURES: Schema = Schema { required: &[CLOSED_FROM], optional: &[CLOSED_TO, CALENDAR, RESOURCE] };

const WEEK: [Day; 7] = [Day::Mon, Day::Tue, Day::Wed, Day::Thu, Day::Fri, Day::Sat, Day::Sun];

/// The calendar of shifts that name neither a calendar nor a resource. It serves every resource without another.
const EVERYONE: &str = "(default)";

#[derive(Default)]
pub(in crate::formats::tables) struct Calendars<'a> {
    pub list: Vec<Calendar>,
    indices: HashMap<&'a str, usize>,
}

impl<'a> Calendars<'a> {
    pub fn read(
        book: &Book<'a>,
        resources: &mut Resources<'a>,
        values: &mut Values<'a>,
        origins: &mut Origins<'a>,
    ) -> Self {
        let (mut calendars, mut places) = (Self::default(), Vec::new());
        for table in book.tables(Topic::Shifts) {
            Extras::leave_out(table, &mut values.report);
            for row in table.records() {
                let resource = table.field(row, RESOURCE);
                let name = table.field(row, CALENDAR).or(resource).map_or(EVERYONE, |field| field.text());
                let index = *calendars.indices.entry(name).or_insert_with(|| {
                    origins.record(format!("calendars/{}", places.len()), table.place(row));
                    places.push(table.place(row));
                    calendars.list.push(Calendar { id: name.into(), ..Calendar::default() });
                    places.len() - 1
                });
                if let Some((field, user)) = resource.and_then(|field| Some((field, resources.find(field, values)?))) {
                    let calendar = resources.list[user].calendar.get_or_insert_with(|| name.into());
                    if *calendar != name {
                        values.report.fault(
                            field.place,
                            format!("this resource already has the calendar {}.", Quoted(calendar)),
                        );
                    }
                }
                let shifts = &mut calendars.list[index].shifts;
                origins.record(format!("calendars/{index}/shifts/{}", shifts.len()), table.place(row));
                shifts.extend(shift(table, row, values));
            }
        }
        let mut used = vec![false; places.len()];
        for resource in &mut resources.list {
            let fallback =
                || [resource.id.as_str(), EVERYONE].into_iter().find(|name| calendars.indices.contains_key(name));
            resource.calendar = resource.calendar.clone().or_else(|| fallback().map(Into::into));
            if let Some(&index) = resource.calendar.as_ref().and_then(|name| calendars.indices.get(name.as_str())) {
                used[index] = true;
            }
        }
        for (place, _) in places.into_iter().zip(used).filter(|(_, used)| !used) {
            values
                .report
                .warn(place, "no resource has this calendar. Name it in the Resources sheet's Calendar column.");
        }
        calendars
    }

    /// A row closes its resource, or its calendar, or everything where it names neither.
    pub fn close(
        &mut self,
        book: &Book<'a>,
        resources: &mut Resources<'a>,
        limits: &Limits,
        values: &mut Values<'a>,
        origins: &mut Origins<'a>,
    ) -> Result<(), Error> {
        let always_open: Vec<_> =
            (0..resources.list.len()).filter(|&index| resources.list[index].calendar.is_none()).collect();
        let mut entries = 0;
        for table in book.tables(Topic::Closures) {
            Extras::leave_out(table, &mut values.report);
            for row in table.records() {
                let Some((span, closure)) = closure(table, row, values) else { continue };
                let (users, calendars): (Vec<_>, Vec<_>) =
                    match (table.field(row, RESOURCE), table.field(row, CALENDAR)) {
                        (Some(name), _) => (resources.find(name, values).into_iter().collect(), Vec::new()),
                        (None, Some(name)) => {
                            let index = self.indices.get(name.text()).copied();
                            (
                                Vec::new(),
                                index
                                    .or_else(|| values.refuse(name, "a calendar of the Shifts sheet"))
                                    .into_iter()
                                    .collect(),
                            )
                        }
                        (None, None) => (always_open.clone(), (0..self.list.len()).collect()),
                    };
                entries += users.len() + calendars.len();
                limits.admit_expansion(entries, "breaks")?;
                // Any fault in the row shows at its first entry, so the others need no origin.
                if let Some(&index) = users.first() {
                    origins.record(
                        format!("resources/{index}/breaks/{}", resources.list[index].breaks.len()),
                        table.place(row),
                    );
                }
                if let Some(&index) = calendars.first() {
                    origins.record(
                        format!("calendars/{index}/closed/{}", self.list[index].closed.len()),
                        table.place(row),
                    );
                }
                users.into_iter().for_each(|index| resources.list[index].breaks.push(span.clone()));
                calendars.into_iter().for_each(|index| self.list[index].closed.push(closure.clone()));
            }
        }
        Ok(())
    }
}

fn shift<'a>(table: &Table<'a>, row: &'a Row, values: &mut Values<'a>) -> Option<Shift> {
    let days = table.required(row, DAYS, &mut values.report).and_then(|field| {
        date::weekdays(&fold(field.text()))
            .or_else(|| values.refuse(field, "a list of days such as Mon-Fri or Mon, Wed"))
    });
    let [from, to] = [OPENS, CLOSES].map(|column| {
        let field = table.required(row, column, &mut values.report)?;
        let seconds = values.time_of_day(field)?;
        let minutes = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
        Some(if seconds % 60 == 0 { minutes } else { format!("{minutes}:{:02}", seconds % 60) })
    });
    let capacity = table.field(row, CAPACITY).and_then(|field| values.count(field));
    let days = WEEK.into_iter().zip(days?).filter_map(|(day, works)| works.then_some(day)).collect();
    Some(Shift { days, from: from?, to: to?, capacity })
}

/// What the row means for a resource, and for a calendar.
fn closure<'a>(table: &Table<'a>, row: &'a Row, values: &mut Values<'a>) -> Option<(Break, Closure)> {
    let field = table.required(row, CLOSED_FROM, &mut values.report)?;
    let from = values.moment(field)?;
    match &from.0 {
        Given::Text(day) if !day.contains('T') && table.field(row, CLOSED_TO).is_none() => {
            Some((Break { from: from.clone(), to: from.clone() }, Closure::Date(day.to_string())))
        }
        _ => {
            let end = table.required(row, CLOSED_TO, &mut values.report)?;
            let span = Break { from, to: values.moment(end)? };
            Some((span.clone(), Closure::Span(span)))
        }
    }
}
