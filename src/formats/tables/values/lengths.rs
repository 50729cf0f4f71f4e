//! Cells as lengths of time, and the tick on which they all fall.

use super::span::{self, HOUR, MINUTE};
use super::{LARGEST, Reading, Values, number};
use crate::formats::tables::grid::{Sheet, fold};
use crate::formats::tables::report::choice;
use crate::formats::tables::table::{Field, Place};
use crate::problem::{DAY, Quoted};

/// 0.166667 hours are meant as ten minutes.
const ROUNDING_SECONDS: f64 = 0.02;

impl<'a> Values<'a> {
    /// Where no option or setting gives a unit, numbers without one take that of the operations' durations.
    pub fn fall_back_to(&mut self, unit: i64, sheet: &'a Sheet) {
        if self.unit.is_none() {
            (self.unit, self.unit_sheet) = (Some(unit), Some(sheet.name.as_deref()));
        }
    }

    pub fn length(&mut self, field: Field<'a>) -> Option<i64> {
        self.length_or(field, "a duration such as 90, 1.5 h or 1:30")
    }

    pub(super) fn length_or(&mut self, field: Field<'a>, expected: &str) -> Option<i64> {
        let (text, decimal) = (fold(field.text()), self.decimal_for(field));
        let plain = number::parse(&text, decimal);
        if plain == Reading::Invalid {
            let per = span::unit(text.trim_start_matches(|c: char| !c.is_alphabetic())).unwrap_or(1);
            let seconds = self.settle(field, span::parse(&text, decimal), per as f64, expected)?;
            let in_minutes = field.unit.is_some_and(|unit| unit <= MINUTE) && text.matches(':').count() == 1;
            if in_minutes && self.report.is_news("clock", field.place) {
                let message = format!("{} and its like are read as hours and minutes.", Quoted(field.text()));
                self.report.warn(field.place, message);
            }
            return self.seconds(field, seconds, field.unit.or(self.unit).unwrap_or(MINUTE));
        }
        let value = self.settle(field, plain, 1.0, expected)?;
        match field.unit.or_else(|| self.inherited_unit(field)) {
            Some(unit) => self.seconds(field, value * unit as f64, unit),
            None if value.abs() > LARGEST => self.refuse(field, "a number of at most 15 digits"),
            None if value.fract() == 0.0 => {
                self.bare = self.bare.or(Some(field.place).filter(|_| value != 0.0));
                Some(value as i64)
            }
            None => {
                self.ask_for_unit(field.place, &format!("{} is a fraction, so it needs a unit", Quoted(field.text())));
                None
            }
        }
    }

    fn inherited_unit(&mut self, field: Field<'a>) -> Option<i64> {
        if self.unit_sheet.is_some_and(|sheet| sheet != field.place.sheet)
            && self.report.is_news("inherited", field.place)
        {
            self.report.warn(field.place, "the header names no unit, so that of the operations' durations is used.");
        }
        self.unit
    }

    pub fn ask_for_unit(&mut self, place: Place<'a>, why: &str) {
        if self.report.is_news("unit", place) {
            let [minutes, hours, days] =
                ["minute", "hour", "day"].map(|unit| format!("{unit}s {}", choice("unit", unit)));
            let message =
                format!("{why}: {minutes}, {hours} or {days}? A header such as \"Duration (h)\" says it too.");
            self.report.fault(place, message);
        }
    }

    fn seconds(&mut self, field: Field<'a>, seconds: f64, unit: i64) -> Option<i64> {
        if seconds.abs() > LARGEST {
            return self.refuse(field, "a time that takt can count in seconds");
        }
        let is_whole =
            (seconds - seconds.round()).abs() <= ROUNDING_SECONDS && (seconds.round() != 0.0 || seconds == 0.0);
        if !is_whole && self.report.is_news("rounded", field.place) {
            self.report
                .warn(field.place, format!("{} and its like are rounded up to whole seconds.", Quoted(field.text())));
        }
        let whole = if is_whole { seconds.round() } else { seconds.ceil() } as i64;
        self.must_fall_on_tick(unit);
        self.must_fall_on_tick(whole);
        Some(whole)
    }

    pub fn must_fall_on_tick(&mut self, seconds: i64) {
        let grain = [DAY, HOUR, MINUTE].into_iter().find(|unit| seconds % unit == 0).unwrap_or(1);
        self.grain = Some(self.grain.map_or(grain, |finest| finest.min(grain)));
    }
}
