//! What holds for the whole plan: from a Settings sheet, unless an option says otherwise.

use jiff::tz::TimeZoneDatabase;

use crate::formats::tables::grid::{Cell, Sheet, fold, keyword};
use crate::formats::tables::options::{TableOptions, refuse};
use crate::formats::tables::table::{Field, Place};
use crate::formats::tables::values::date::{self, Stamp};
use crate::formats::tables::values::{Reading, Values, span};
use crate::problem::{Error, Moment, Objective, Quoted};

const UNIT: &str = "second, minute, hour or day";
const START: &str = "a date such as 2027-03-22 or 2027-03-22T06:00";
const ZONE: &str = "a time zone such as Europe/Berlin";
const OBJECTIVE: &str = "makespan, total_tardiness, tardy_orders, max_tardiness or total_flow_time, or a weighted \
                         list such as total_tardiness=10,makespan=1";

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Name,
    Start,
    Zone,
    Unit,
    Objective,
    NotBefore,
}

#[derive(Default)]
pub(in crate::formats::tables) struct Settings {
    pub name: Option<String>,
    pub start: Option<Stamp>,
    pub zone: Option<String>,
    pub objective: Option<Objective>,
    pub not_before: Option<Moment>,
}

impl Settings {
    /// The unit goes to `values`, for the cells that are read next.
    pub fn read<'a>(sheet: Option<&'a Sheet>, options: &TableOptions, values: &mut Values<'a>) -> Result<Self, Error> {
        let fields = sheet.map(|sheet| fields(sheet, values)).unwrap_or_default();
        let field = |key| fields.iter().find(|field| field.0 == key).map(|field| field.1);
        values.unit = setting(("unit", &options.unit), field(Key::Unit), span::unit, UNIT, values)?;
        let start = match field(Key::Start).filter(|_| options.start.is_none()) {
            Some(field) => values.stamp(field).and_then(|stamp| stamp.or_else(|| values.refuse(field, START))),
            None => setting(("start", &options.start), None, |text| stamp(text, options), START, values)?,
        };
        start.inspect(|&start| values.use_stamp(start));
        Ok(Self {
            name: field(Key::Name).map(|field| field.text().to_owned()),
            start,
            zone: setting(("zone", &options.zone), field(Key::Zone), zone, ZONE, values)?,
            objective: setting(("objective", &options.objective), field(Key::Objective), objective, OBJECTIVE, values)?,
            not_before: field(Key::NotBefore).and_then(|field| values.moment(field)),
        })
    }
}

fn setting<'a, T>(
    (name, option): (&str, &Option<String>),
    field: Option<Field<'a>>,
    parse: impl Fn(&str) -> Option<T>,
    expected: &str,
    values: &mut Values<'a>,
) -> Result<Option<T>, Error> {
    match option {
        Some(text) => parse(text.trim()).map(Some).ok_or_else(|| refuse(name, text, expected)),
        None => Ok(field.and_then(|field| parse(field.text()).or_else(|| values.refuse(field, expected)))),
    }
}

fn key(cell: &Cell) -> Option<Key> {
    Some(match keyword(&cell.text).as_str() {
        "name" | "planname" => Key::Name,
        "start" | "startdate" | "starttime" | "planstart" => Key::Start,
        "zone" | "timezone" => Key::Zone,
        "unit" | "timeunit" | "durationunit" => Key::Unit,
        "objective" | "goal" | "minimise" | "minimize" => Key::Objective,
        "notbefore" | "now" => Key::NotBefore,
        _ => return None,
    })
}

/// Each value stands beside its name, or below it where a row holds several names.
fn fields<'a>(sheet: &'a Sheet, values: &mut Values<'a>) -> Vec<(Key, Field<'a>)> {
    let place = |row: u32, cell: &Cell| Place { sheet: sheet.name.as_deref(), row, column: Some((cell.column, None)) };
    let is_header = |cells: &[Cell]| cells.iter().filter(|cell| key(cell).is_some()).count() > 1;
    let mut pairs = Vec::new();
    match sheet.rows.windows(2).find(|rows| is_header(&rows[0].cells)) {
        Some([names, row]) => {
            pairs.extend(names.cells.iter().filter_map(|name| Some((name, row, row.get(name.column)?))))
        }
        _ => pairs.extend(
            sheet.rows.iter().filter_map(|row| Some((row.cells.first()?, row, row.get(row.cells[0].column + 1)?))),
        ),
    }
    let mut found: Vec<(Key, Field)> = Vec::new();
    for (name, row, cell) in pairs.into_iter().filter(|(_, _, value)| keyword(&value.text) != "value") {
        let place = place(row.number, cell);
        match key(name) {
            Some(key) if found.iter().any(|known| known.0 == key) => {
                values.report.fault(place, format_args!("{} is set twice. Keep one.", Quoted(&name.text)));
            }
            Some(key) => found.push((key, Field { cell, place, unit: None })),
            None => {
                values.report.warn(place, format_args!("{} is not a setting, and is left out.", Quoted(&name.text)))
            }
        }
    }
    found
}

fn stamp(text: &str, options: &TableOptions) -> Option<Stamp> {
    match date::parse(&fold(text), options.date_order) {
        Reading::Certain(stamp, _) => Some(stamp),
        _ => None,
    }
}

fn zone(text: &str) -> Option<String> {
    Some(TimeZoneDatabase::bundled().get(&fold(text)).ok()?.iana_name()?.to_owned())
}

fn objective(text: &str) -> Option<Objective> {
    let mut objective = Objective::default();
    for term in fold(text).split([',', ';']) {
        let (name, weight) = term.split_once('=').unwrap_or((term, "1"));
        let slot = match keyword(name).as_str() {
            "makespan" => &mut objective.makespan,
            "totaltardiness" | "tardiness" => &mut objective.total_tardiness,
            "tardyorders" => &mut objective.tardy_orders,
            "maxtardiness" => &mut objective.max_tardiness,
            "totalflowtime" => &mut objective.total_flow_time,
            _ => return None,
        };
        *slot = Some(weight.trim().parse().ok()?);
    }
    Some(objective)
}
