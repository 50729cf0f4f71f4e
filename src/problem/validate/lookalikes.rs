//! Numbers that are read as ticks but were probably meant as dates.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;

use super::{Place, Validator};
use crate::problem::instance::Time;

/// A tick is suspect from this many days after `time.start`.
const DECADES_DAYS: i64 = 20 * 365;
/// Any number is some count from an epoch, so such a reading must lie within this many years of `time.start`.
const NEAR_YEARS: i16 = 10;
const SPREADSHEET_EPOCH: Date = jiff::civil::date(1899, 12, 30);

impl Validator<'_> {
    pub(super) fn warn_of_lookalike(&mut self, ticks: Time, place: Place<'_>, field: &str) {
        let clock = &self.model.clock;
        if ticks < clock.days(DECADES_DAYS) || !self.has_room_for_warnings() {
            return;
        }
        let Some(meant) = clock.local(0).and_then(|start| as_date(ticks, start.year())) else { return };
        let means = clock.local(ticks).map_or("after the year 9999".into(), |_| clock.show(ticks));
        let unit = clock.unit_name();
        let message = format_args!(
            "`{field}` is {ticks}, which looks like a date, but a number counts {unit}s from `time.start`: it is {means}. \
             For the date, write \"{meant}\""
        );
        self.warn(format_args!("{place}/{field}"), message);
    }
}

/// As an ERP packs a date into digits, or as Unix and spreadsheets count time.
fn as_date(number: i64, start_year: i16) -> Option<String> {
    let digits = number.to_string();
    let packed = match digits.len() {
        8 => Date::strptime("%Y%m%d", &digits).ok().map(|date| (date.year(), date.to_string())),
        12 | 14 => DateTime::strptime("%Y%m%d%H%M%S", format!("{digits:0<14}"))
            .ok()
            .map(|time| (time.year(), time.to_string())),
        _ => None,
    };
    let packed = packed.filter(|(year, _)| (1900..2200).contains(year) || *year == 9999);
    let unix = [Timestamp::from_second(number), Timestamp::from_millisecond(number)].into_iter().flatten();
    let unix = unix.map(|instant| (TimeZone::UTC.to_datetime(instant).year(), instant.to_string()));
    let serial = jiff::Span::new().try_days(number).and_then(|days| SPREADSHEET_EPOCH.checked_add(days)).ok();
    let mut counted = unix.chain(serial.map(|date| (date.year(), date.to_string())));
    packed.or_else(|| counted.find(|(year, _)| (year - start_year).abs() <= NEAR_YEARS)).map(|(_, text)| text)
}
