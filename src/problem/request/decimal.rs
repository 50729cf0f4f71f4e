//! Numbers with decimals, which never pass through floating point.

use std::fmt;

use compact_str::{CompactString, ToCompactString, format_compact};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use super::Id;

/// Ten to this power fits 128 bits.
const MOST_DECIMALS: u32 = 38;

/// An exact decimal number of up to 38 digits.
///
/// ```
/// use takt::Decimal;
///
/// assert_eq!(Decimal::parse("2.50e1"), Some(25.into()));
/// assert_eq!(Decimal::parse("0.10").unwrap().to_string(), "0.1");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Decimal(
    /// A JSON number without an exponent or needless zeros, so that equal numbers have equal text.
    CompactString,
);

impl Decimal {
    /// Reads a number such as `12`, `-0.25` or `1.5e3`.
    pub fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        if !integer.ends_with(|last: char| last.is_ascii_digit()) {
            return None;
        }
        let fraction = fraction.trim_end_matches('0');
        let digits: i128 = format_compact!("{integer}{fraction}").parse().ok()?;
        let shift = exponent.parse::<i64>().ok()?.checked_sub(fraction.len() as i64)?;
        let places = u32::try_from(shift.unsigned_abs()).ok().filter(|&places| places <= MOST_DECIMALS)?;
        Some(match shift {
            0.. => Self::scaled(digits.checked_mul(10_i128.pow(places))?, 0),
            _ => Self::scaled(digits, places),
        })
    }

    /// The nearest floating-point number.
    pub fn to_f64(&self) -> f64 {
        self.0.parse().unwrap_or_default()
    }

    /// `digits` divided by ten to the power of `decimals`.
    pub(crate) fn scaled(digits: i128, decimals: u32) -> Self {
        let (sign, width) = (if digits < 0 { "-" } else { "" }, decimals as usize + 1);
        let padded = format_compact!("{:0width$}", digits.unsigned_abs());
        let (integer, fraction) = padded.split_at(padded.len() - decimals as usize);
        Self(match fraction.trim_end_matches('0') {
            "" => format_compact!("{sign}{integer}"),
            fraction => format_compact!("{sign}{integer}.{fraction}"),
        })
    }

    /// Its digits, and how many of them are decimals.
    pub(crate) fn parts(&self) -> (i128, u32) {
        let (integer, fraction) = self.0.split_once('.').unwrap_or((&self.0, ""));
        (format_compact!("{integer}{fraction}").parse().unwrap_or_default(), fraction.len() as u32)
    }
}

impl Default for Decimal {
    fn default() -> Self {
        0.into()
    }
}

impl From<i64> for Decimal {
    fn from(whole: i64) -> Self {
        Self(whole.to_compact_string())
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.parse() {
            Ok(whole) => serializer.serialize_i64(whole),
            Err(_) => serde_json::from_str::<&RawValue>(&self.0).map_err(ser::Error::custom)?.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = Box::<RawValue>::deserialize(deserializer)?;
        Self::parse(json.get()).ok_or_else(|| de::Error::custom("expected a number of at most 38 digits"))
    }
}

/// The time that one piece takes: ticks (`Decimal::parse("0.4").map(PieceTime::from)`), or ISO 8601 (`"PT24S".into()`).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum PieceTime {
    /// Ticks, which need not be whole.
    Ticks(Decimal),
    /// An ISO 8601 duration, which may be finer than the unit.
    Text(Id),
}

impl From<Decimal> for PieceTime {
    fn from(ticks: Decimal) -> Self {
        Self::Ticks(ticks)
    }
}

impl From<&str> for PieceTime {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_number_has_one_form() {
        let cases =
            [("4.0", "4"), ("-0.50", "-0.5"), ("-0", "0"), ("1e-7", "0.0000001"), ("1200E-2", "12"), ("007", "7")];
        for (text, expected) in cases {
            let number = Decimal::parse(text).unwrap();
            assert_eq!(serde_json::to_string(&number).unwrap(), expected);
            let (digits, decimals) = number.parts();
            assert_eq!(Decimal::scaled(digits, decimals), number);
        }
    }

    #[test]
    fn what_is_no_number_or_has_too_many_digits_is_refused() {
        for text in ["", "-", ".5", "1.2.3", "1.-2", "1e", "\"1\"", "1e39", "1e-39", "2e38", "1e-9223372036854775808"] {
            assert_eq!(Decimal::parse(text), None, "{text}");
        }
    }
}
