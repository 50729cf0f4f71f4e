//! Values that are read from their JSON text, so that no number passes through floating point.

use std::borrow::Cow;

use serde::Deserialize;
use serde::de::{DeserializeOwned, Deserializer, IntoDeserializer, value};
use serde_json::value::RawValue;

use super::reader::{Read, Reader};
use crate::problem::{
    Algorithm, Assume, Day, Decimal, Error, Id, Length, Meta, Moment, OnInvalid, PieceTime, PrecedenceType, Quoted,
    Unit,
};

pub(super) trait Scalar: Sized {
    const EXPECTED: &'static str;

    /// `json` is one well-formed value.
    fn parse(json: &str) -> Option<Self>;
}

fn read<'de, T: Scalar, D: Deserializer<'de>>(reader: &mut Reader, deserializer: D) -> Result<Option<T>, D::Error> {
    let json = <&RawValue>::deserialize(deserializer)?.get();
    let value = T::parse(json);
    if value.is_none() && json != "null" {
        let found = match json.as_bytes().first() {
            Some(b'[') => "an array".to_owned(),
            Some(b'{') => "an object".to_owned(),
            Some(b'"') => text(json)
                .map_or("text with half a surrogate pair".to_owned(), |text| format!("the text {}", Quoted(&text))),
            _ => json[..json.len().min(40)].to_owned(),
        };
        reader.expected(format_args!("{}, not {found}", T::EXPECTED));
    }
    Ok(value)
}

macro_rules! scalars {
    ($($name:ty: $expected:expr => $parse:expr;)*) => {$(
        impl Scalar for $name {
            const EXPECTED: &'static str = $expected;

            fn parse(json: &str) -> Option<Self> {
                ($parse)(json)
            }
        }

        impl Read for $name {
            fn read<'de, D: Deserializer<'de>>(reader: &mut Reader, deserializer: D) -> Result<Option<Self>, D::Error> {
                read(reader, deserializer)
            }
        }
    )*};
}

scalars! {
    bool: "true or false" => |json: &str| json.parse().ok();
    i64: "a whole number of at most 64 bits" => whole;
    u64: "a whole number, 0 or more" => whole;
    f64: "a number" => |json: &str| json.parse().ok().filter(|number: &f64| number.is_finite());
    String: "text" => |json| text(json).map(Cow::into_owned);
    Id: "text or a number" => id;
    Moment: "a whole number of ticks, or a date" => ticks_or_text;
    Length: "a whole number of ticks (for a fraction, choose a finer unit), or an ISO 8601 duration" => ticks_or_text;
    Decimal: "a number of at most 38 digits" => Decimal::parse;
    PieceTime: "a number of ticks, or an ISO 8601 duration" => piece_time;
    OnInvalid: "refuse or skip_order" => variant;
    Algorithm: "auto or berketov" => variant;
    Assume: "as_planned or not_started" => variant;
    Unit: "second, minute, hour or day" => variant;
    Day: "mon, tue, wed, thu, fri, sat or sun" => variant;
    PrecedenceType: "finish_to_start, start_to_start, finish_to_finish or start_to_finish" => variant;
}

fn is_number(json: &str) -> bool {
    json.starts_with(|first: char| first == '-' || first.is_ascii_digit())
}

fn text(json: &str) -> Option<Cow<'_, str>> {
    let inner = json.strip_prefix('"')?.strip_suffix('"')?;
    if inner.bytes().any(|byte| byte == b'\\') {
        serde_json::from_str(json).ok().map(Cow::Owned)
    } else {
        Some(inner.into())
    }
}

fn id(json: &str) -> Option<Id> {
    if is_number(json) { Some(json.into()) } else { text(json).map(|text| Id::from(&*text)) }
}

fn ticks_or_text<T: From<i64> + for<'a> From<&'a str>>(json: &str) -> Option<T> {
    if is_number(json) { whole::<i64>(json).map(T::from) } else { text(json).map(|text| T::from(&*text)) }
}

fn piece_time(json: &str) -> Option<PieceTime> {
    Decimal::parse(json).map(PieceTime::from).or_else(|| text(json).map(|text| PieceTime::from(&*text)))
}

fn variant<T: DeserializeOwned>(json: &str) -> Option<T> {
    T::deserialize(IntoDeserializer::<value::Error>::into_deserializer(&*text(json)?)).ok()
}

/// Exactly, also from forms such as `4.0` and `1.8e12`.
fn whole<T: std::str::FromStr + TryFrom<i128>>(json: &str) -> Option<T> {
    if let Ok(plain) = json.parse() {
        return Some(plain);
    }
    let (mantissa, exponent) = Some(json).filter(|json| is_number(json))?.split_once(['e', 'E']).unwrap_or((json, "0"));
    let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let digits: i128 = format!("{integer}{fraction}").parse().ok()?;
    let shift = exponent.parse::<i64>().ok()?.checked_sub(fraction.len() as i64)?;
    let scale = 10_i128.checked_pow(shift.unsigned_abs().try_into().ok()?)?;
    let value = if shift >= 0 { digits.checked_mul(scale)? } else { (digits % scale == 0).then(|| digits / scale)? };
    value.try_into().ok()
}

/// Only the white space between its tokens is dropped, so that it fits on one line.
impl Read for Meta {
    fn read<'de, D: Deserializer<'de>>(reader: &mut Reader, deserializer: D) -> Result<Option<Self>, D::Error> {
        let json = <&RawValue>::deserialize(deserializer)?.get();
        if json == "null" {
            return Ok(None);
        }
        let mut compact = String::with_capacity(json.len());
        let (mut depth, mut in_text, mut escaped) = (0, false, false);
        for letter in json.chars() {
            match letter {
                _ if escaped => escaped = false,
                '\\' => escaped = true,
                '"' => in_text = !in_text,
                _ if in_text => {}
                '[' | '{' => depth += 1,
                ']' | '}' => depth -= 1,
                ' ' | '\t' | '\n' | '\r' => continue,
                _ => {}
            }
            if depth > reader.limits.nesting {
                let message = format!("a `meta` is nested deeper than the limit of {} levels", reader.limits.nesting);
                return Err(reader.refuse(Error::TooLarge(message)));
            }
            compact.push(letter);
        }
        Ok(Self::from_json(compact))
    }
}
