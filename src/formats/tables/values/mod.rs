//! Turns cells into counts, lengths and instants, by the conventions that the file proves or the options state.

pub(super) mod date;
pub(super) mod number;
pub(super) mod span;

use rustc_hash::FxHashMap;

use self::date::Stamp;
use self::span::{DAY, HOUR, MINUTE};
use super::columns::Holds;
use super::grid::{Kind, Sheet, fold, keyword};
use super::options::{DateOrder, Decimal, TableOptions};
use super::report::{Report, choice};
use super::table::{Field, Place, Table};
use crate::problem::{Id, Moment, Quoted};

/// Whole numbers above this are not exact in a spreadsheet.
const LARGEST: f64 = (1u64 << 53) as f64;

/// The spreadsheet day numbers of 2020 to 2049.
const SERIAL_DATES: std::ops::Range<f64> = 43_831.0..54_789.0;

/// 0.166667 hours are meant as ten minutes.
const ROUNDING_SECONDS: f64 = 0.02;

#[derive(Debug, PartialEq)]
pub(super) enum Reading<T, Convention> {
    /// With the convention that this spelling proves, if any.
    Certain(T, Option<Convention>),
    Ambiguous(T, T),
    Invalid,
}

/// What a column of instants holds where every number in it could be a date.
#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    Serials,
    Digits,
    Offsets,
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
    numbers: FxHashMap<Place<'a>, Numbers>,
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
            numbers: FxHashMap::default(),
            grain: None,
            bare: None,
            has_dates: false,
        }
    }

    /// Where no option or setting gives a unit, numbers without one take that of the operations' durations.
    pub fn fall_back_to(&mut self, unit: i64, sheet: &'a Sheet) {
        if self.unit.is_none() {
            (self.unit, self.unit_sheet) = (Some(unit), Some(sheet.name.as_deref()));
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

    fn survey_number(&mut self, field: Field<'a>, value: f64) {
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

    pub fn length(&mut self, field: Field<'a>) -> Option<i64> {
        self.length_or(field, "a duration such as 90, 1.5 h or 1:30")
    }

    fn length_or(&mut self, field: Field<'a>, expected: &str) -> Option<i64> {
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
