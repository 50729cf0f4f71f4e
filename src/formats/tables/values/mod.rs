//! Turns cells into counts, lengths and instants, by the conventions that the file proves or the options state.

pub(super) mod date;
mod instants;
mod lengths;
pub(super) mod number;
pub(super) mod span;

use std::collections::HashMap;

use self::instants::Numbers;
use super::columns::Holds;
use super::grid::{Kind, fold};
use super::options::{DateOrder, Decimal, TableOptions};
use super::report::{Report, choice};
use super::table::{Field, Place, Table};
use crate::problem::{Id, Quoted};

/// Whole numbers above this are not exact in a spreadsheet.
const LARGEST: f64 = (1u64 << 53) as f64;

#[derive(Debug, PartialEq)]
pub(super) enum Reading<T, Convention> {
    /// With the convention that this spelling proves, if any.
    Certain(T, Option<Convention>),
    Ambiguous(T, T),
    Invalid,
}

/// Lengths come out in seconds, or as bare ticks where the file knows no unit; [`super::timing`] then scales them.
pub(super) struct Values<'a> {
    pub report: Report<'a>,
    decimal: Option<Decimal>,
    date_order: Option<DateOrder>,
    /// What the file's other dates prove. Unlike a stated order, it only settles dates that have two readings.
    proved_order: Option<DateOrder>,
    /// In a file that commas separate, `1.500` is one and a half, whatever `"1,500"` may be.
    point_is_decimal: bool,
    /// The seconds in a number whose header names no unit.
    pub unit: Option<i64>,
    /// The sheet whose header gave `unit`, where no option or setting did.
    unit_sheet: Option<Option<&'a str>>,
    numbers: HashMap<Place<'a>, Numbers>,
    /// The longest tick, in seconds, on which everything read so far falls. `None` while nothing had a unit.
    pub grain: Option<i64>,
    /// The first length that had no unit.
    pub bare: Option<Place<'a>>,
    pub has_dates: bool,
}

impl<'a> Values<'a> {
    pub fn new(options: &TableOptions, point_is_decimal: bool, report: Report<'a>) -> Self {
        Self {
            report,
            decimal: options.decimal,
            date_order: options.date_order,
            proved_order: None,
            point_is_decimal,
            unit: None,
            unit_sheet: None,
            numbers: HashMap::new(),
            grain: None,
            bare: None,
            has_dates: false,
        }
    }

    /// Looks through the whole file first: one `4,00` or `22/03/2027` settles every other cell, unless another contradicts it.
    pub fn survey<'t>(&mut self, tables: impl Iterator<Item = &'t Table<'a>>)
    where
        'a: 't,
    {
        let (mut marks, mut orders) = (Vec::new(), Vec::new());
        for table in tables {
            for column in table.headings.iter().filter_map(|heading| heading.column).filter(|c| c.holds != Holds::Text)
            {
                for field in table.records().filter_map(|row| table.field(row, column)) {
                    let text = fold(field.text());
                    match number::parse(&text, None) {
                        Reading::Certain(value, mark) => {
                            marks.extend(mark.filter(|mark| field.cell.kind == Kind::Text && !marks.contains(mark)));
                            if column.holds == Holds::Moment {
                                self.survey_number(field, value);
                            }
                        }
                        _ => match (span::parse(&text, None), date::parse(&text, None)) {
                            (Reading::Certain(_, Some(mark)), _) if !marks.contains(&mark) => marks.push(mark),
                            (_, Reading::Certain(_, Some(order))) if !orders.contains(&order) => orders.push(order),
                            _ => {}
                        },
                    }
                }
            }
        }
        self.decimal = self.decimal.or(marks.pop().filter(|_| marks.is_empty()));
        self.proved_order = orders.pop().filter(|_| orders.is_empty());
    }

    pub fn refuse<T>(&mut self, field: Field<'a>, expected: &str) -> Option<T> {
        match field.cell.kind {
            Kind::Error => {
                self.report.fault(field.place, format_args!("this cell shows the error {}.", Quoted(field.text())))
            }
            _ => self.report.fault(field.place, format_args!("{} is not {expected}.", Quoted(field.text()))),
        }
        None
    }

    /// Text as typed.
    pub fn id(&mut self, field: Field<'a>) -> Option<Id> {
        if field.cell.kind == Kind::Error || ["#N/A", "#REF!", "#VALUE!", "#NAME?"].contains(&field.text()) {
            return self.refuse(field, "a name, but a spreadsheet's error");
        }
        Some(field.text().into())
    }

    pub fn flag(&mut self, field: Field<'a>) -> Option<bool> {
        match fold(field.text()).trim_end_matches('.') {
            "yes" | "y" | "true" | "1" | "1.0" | "x" | "ja" | "wahr" | "да" | "истина" => Some(true),
            "no" | "n" | "false" | "0" | "0.0" | "-" | "nein" | "falsch" | "нет" | "ложь" => Some(false),
            _ => self.refuse(field, "yes or no"),
        }
    }

    pub fn count(&mut self, field: Field<'a>) -> Option<i64> {
        let reading = number::parse(&fold(field.text()), self.decimal_for(field));
        let value = self.settle(field, reading, 1.0, "a whole number")?;
        if value.fract() != 0.0 || value.abs() > LARGEST {
            return self.refuse(field, "a whole number of at most 15 digits");
        }
        Some(value as i64)
    }

    fn decimal_for(&self, field: Field<'a>) -> Option<Decimal> {
        let proved = self.point_is_decimal && !field.text().contains(',');
        if field.cell.kind == Kind::Number {
            Some(Decimal::Point)
        } else {
            self.decimal.or(proved.then_some(Decimal::Point))
        }
    }

    fn settle(&mut self, field: Field<'a>, reading: Reading<f64, Decimal>, per: f64, expected: &str) -> Option<f64> {
        match reading {
            Reading::Certain(value, _) => Some(value),
            Reading::Invalid => self.refuse(field, expected),
            Reading::Ambiguous(point, comma) => {
                if self.report.is_news("decimal", field.place) {
                    let [point, comma] = [(point, "point"), (comma, "comma")]
                        .map(|(value, mark)| format!("{} {}", value / per, choice("decimal", mark)));
                    self.report.fault(
                        field.place,
                        format!("{} could be {point} or {comma}. Say which.", Quoted(field.text())),
                    );
                }
                None
            }
        }
    }

    /// The one value that several rows may each state. Each row that disagrees with the first is a fault.
    pub fn agreed<T: PartialEq>(
        &mut self,
        fields: impl IntoIterator<Item = Field<'a>>,
        read: impl Fn(&mut Self, Field<'a>) -> Option<T>,
        advice: &str,
    ) -> Option<T> {
        let mut first: Option<(T, Field<'a>)> = None;
        for field in fields {
            match (read(self, field), &first) {
                (Some(value), None) => first = Some((value, field)),
                (Some(value), Some((known, other))) if value != *known => {
                    let (here, there) = (Quoted(field.text()), Quoted(other.text()));
                    self.report.fault(
                        field.place,
                        format_args!(
                            "{here} disagrees with {there} in {}. {advice}",
                            other.place.seen_from(field.place)
                        ),
                    );
                }
                _ => {}
            }
        }
        first.map(|first| first.0)
    }
}
