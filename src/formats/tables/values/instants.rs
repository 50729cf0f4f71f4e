//! Cells as instants and times of day.

use super::date::{self, Stamp};
use super::span::MINUTE;
use super::{Reading, Values, number};
use crate::formats::tables::grid::{fold, keyword};
use crate::formats::tables::options::DateOrder;
use crate::formats::tables::report::choice;
use crate::formats::tables::table::{Field, Place};
use crate::problem::{Moment, Quoted};

/// The spreadsheet day numbers of 2020 to 2049.
const SERIAL_DATES: std::ops::Range<f64> = 43_831.0..54_789.0;

/// What a column of instants holds where every number in it could be a date.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Numbers {
    Serials,
    Digits,
    Offsets,
}

impl<'a> Values<'a> {
    pub(super) fn survey_number(&mut self, field: Field<'a>, value: f64) {
        let kind = match field.unit {
            None if SERIAL_DATES.contains(&value) => Numbers::Serials,
            None if Stamp::from_digits(value).is_some() => Numbers::Digits,
            _ => Numbers::Offsets,
        };
        let known = self.numbers.entry(Place { row: 0, ..field.place }).or_insert(kind);
        if *known != kind {
            *known = Numbers::Offsets;
        }
    }

    /// A date, or a time counted from the start.
    pub fn moment(&mut self, field: Field<'a>) -> Option<Moment> {
        match self.stamp(field)? {
            Some(stamp) => Some(stamp.to_string().as_str().into()),
            None => self.length_or(field, "a date such as 2027-03-22 14:00, or a number").map(Moment::from),
        }
    }

    /// `None` after a fault, and `Some(None)` for what is no date.
    pub fn stamp(&mut self, field: Field<'a>) -> Option<Option<Stamp>> {
        let text = fold(field.text());
        let stamp = match date::parse(&text, self.date_order) {
            Reading::Certain(stamp, _) => Some(stamp),
            Reading::Invalid => self.number_as_stamp(field, &text)?,
            Reading::Ambiguous(stamp, _) if self.proved_order == Some(DateOrder::Dmy) => Some(stamp),
            Reading::Ambiguous(_, stamp) if self.proved_order == Some(DateOrder::Mdy) => Some(stamp),
            Reading::Ambiguous(day_first, month_first) => {
                if self.report.is_news("date order", field.place) {
                    let [one, other] = [(day_first, "dmy"), (month_first, "mdy")].map(|(stamp, order)| {
                        format!("{} {}", stamp.date.strftime("%-d %B %Y"), choice("date-order", order))
                    });
                    self.report
                        .fault(field.place, format!("{} could be {one} or {other}. Say which.", Quoted(field.text())));
                }
                return None;
            }
        };
        stamp.inspect(|&stamp| self.use_stamp(stamp));
        Some(stamp)
    }

    pub fn use_stamp(&mut self, stamp: Stamp) {
        self.has_dates = true;
        self.must_fall_on_tick(stamp.seconds_of_day());
        self.must_fall_on_tick(i64::from(stamp.offset_minutes.unwrap_or(0)) * MINUTE);
    }

    fn number_as_stamp(&mut self, field: Field<'a>, text: &str) -> Option<Option<Stamp>> {
        let Reading::Certain(value, _) = number::parse(text, self.decimal_for(field)) else { return Some(None) };
        let header = field.place.column.and_then(|column| column.1).map(keyword).unwrap_or_default();
        let says_date = ["date", "datum", "termin"].iter().any(|word| header.contains(word));
        match self.numbers.get(&Place { row: 0, ..field.place }) {
            None | Some(Numbers::Offsets) => Some(None),
            Some(_) if self.unit.is_none() && !says_date => Some(None),
            Some(Numbers::Digits) => Some(Stamp::from_digits(value)),
            Some(Numbers::Serials) if says_date => Some(Stamp::from_serial(value)),
            Some(Numbers::Serials) => {
                if let Some(stamp) = Stamp::from_serial(value).filter(|_| self.report.is_news("serial", field.place)) {
                    let message = format!(
                        "{} could be a spreadsheet's number for {}, or a time from the start. Write the column as \
                         dates, or put a unit such as (min) in its header.",
                        Quoted(field.text()),
                        stamp.date
                    );
                    self.report.fault(field.place, message);
                }
                None
            }
        }
    }

    /// The seconds since midnight.
    pub fn time_of_day(&mut self, field: Field<'a>) -> Option<i64> {
        let seconds =
            date::time_of_day(&fold(field.text())).or_else(|| self.refuse(field, "a time of day such as 06:00"))?;
        self.must_fall_on_tick(seconds);
        Some(seconds)
    }
}
