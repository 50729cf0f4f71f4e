//! Objects whose keys are the user's own: labels, and values by id. An id that is given twice is left for validation.

use std::collections::BTreeMap;

use serde::de::MapAccess;
use serde_json::value::RawValue;

use super::fields::Key;
use super::reader::{Compound, Kind, Reader};
use super::scalars::Scalar;
use crate::problem::{Amounts, Assigned, Decimal, Demands, Id, Length, Quoted, SetupTimes};

impl Compound for BTreeMap<String, String> {
    const EXPECTED: &'static str = "an object of texts, such as {\"plant\": \"Linz\"}";

    fn from_object<'de, A: MapAccess<'de>>(reader: &mut Reader, mut object: A) -> Result<Option<Self>, A::Error> {
        let mut labels = Self::new();
        while let Some(Key(key)) = object.next_key()? {
            reader.count(Kind::Other)?;
            let json = object.next_value::<&RawValue>()?.get();
            match String::parse(json) {
                Some(_) if labels.contains_key(&*key) => {
                    reader.fault(Some(&key), format_args!("the label {} is given twice", Quoted(&key)));
                }
                Some(text) => drop(labels.insert(key.into_owned(), text)),
                None if json == "null" => {}
                None => reader.fault(Some(&key), format_args!("the label {} must be text", Quoted(&key))),
            }
        }
        Ok(Some(labels))
    }
}

macro_rules! by_id {
    ($($name:ident: $value:ty, $what:literal, $expected:literal;)*) => {$(
        impl Compound for $name {
            const EXPECTED: &'static str = $expected;

            fn from_object<'de, A: MapAccess<'de>>(reader: &mut Reader, mut object: A) -> Result<Option<Self>, A::Error> {
                let next = || next_pair::<$value, A>(reader, &mut object, $what).transpose();
                std::iter::from_fn(next).collect::<Result<_, _>>().map(Some)
            }
        }
    )*};
}

by_id! {
    Demands: i64, "the demand for", "an object of amounts by resource, such as {\"lathe\": 1}";
    Amounts: Decimal, "the amount of", "an object of amounts by material, such as {\"steel\": 2.5}";
    SetupTimes: Length, "the setup on", "an object of setup times by machine, such as {\"lathe\": 30}";
    Assigned: Id, "the member of", "an object of members by group, such as {\"welders\": \"welder 2\"}";
}

/// Passes over values that are `null` or at fault.
fn next_pair<'de, T: Scalar, A: MapAccess<'de>>(
    reader: &mut Reader,
    object: &mut A,
    what: &str,
) -> Result<Option<(Id, T)>, A::Error> {
    while let Some(Key(id)) = object.next_key()? {
        reader.count(Kind::Demand)?;
        let json = object.next_value::<&RawValue>()?.get();
        match T::parse(json) {
            Some(value) => return Ok(Some((Id::from(&*id), value))),
            None if json == "null" => {}
            None => reader.fault(Some(&id), format_args!("{what} {} must be {}", Quoted(&id), T::EXPECTED)),
        }
    }
    Ok(None)
}
