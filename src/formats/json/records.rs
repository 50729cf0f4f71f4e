//! The keys of each object in a request.

use std::collections::BTreeMap;

use serde::de::MapAccess;
use serde_json::value::RawValue;

use super::fields::{Fields, Key};
use super::reader::{Compound, Kind, Reader, next_value};
use super::scalars::Scalar;
use crate::problem::*;

/// `required` and `defaulted` fields hold a value, and `optional` ones an `Option`. A field is read from the key of
/// its own name, unless `as` gives another.
macro_rules! record {
    (@key $field:ident) => { stringify!($field) };
    (@key $field:ident $key:literal) => { $key };
    ($name:ident $(counts as $kind:ident)? {
        required: [$($required:ident),*],
        defaulted: [$($defaulted:ident),*],
        optional: [$($optional:ident $(as $key:literal)?),*]
        $(, skipped: $skipped:expr)? $(,)?
    }) => {
        impl Compound for $name {
            const EXPECTED: &'static str = "an object";
            $(const KIND: Kind = Kind::$kind;)?

            fn from_object<'de, A: MapAccess<'de>>(reader: &mut Reader, object: A) -> Result<Option<Self>, A::Error> {
                const FIELDS: Fields = Fields {
                    known: &[$(stringify!($required),)* $(stringify!($defaulted),)* $(record!(@key $optional $($key)?),)*],
                    required: <[&str]>::len(&[$(stringify!($required)),*]),
                    skipped: [$($skipped,)? &[] as &[&str]][0],
                };
                let mut record = Self::default();
                FIELDS.read(reader, object, |key, reader, object| {
                    Ok(match key {
                        $(stringify!($required) => next_value(reader, object)?.map(|value| record.$required = value),)*
                        $(stringify!($defaulted) => next_value(reader, object)?.map(|value| record.$defaulted = value),)*
                        $(record!(@key $optional $($key)?) => next_value(reader, object)?.map(|value| record.$optional = Some(value)),)*
                        _ => None,
                    }
                    .is_some())
                })?;
                Ok(Some(record))
            }
        }
    };
}

/// What a schedule holds besides its rows, and a row besides its place. Output can be fed back as it is.
const REST_OF_SCHEDULE: &[&str] = &[
    "name",
    "outcome",
    "stop_reason",
    "objective",
    "makespan",
    "lower_bound",
    "gap",
    "time",
    "orders",
    "resources",
    "conflict",
    "warnings",
    "meta",
];
const REST_OF_ROW: &[&str] = &["demands", "family", "setup", "pauses", "meta"];

/// A schedule, of which only the rows matter.
#[derive(Default)]
pub(super) struct Rows {
    pub operations: Vec<Entry>,
}

#[cfg(feature = "server")]
#[derive(Default)]
pub(super) struct CheckRequest {
    pub problem: Problem,
    pub schedule: Rows,
}

#[cfg(feature = "server")]
record!(CheckRequest {
    required: [problem, schedule],
    defaulted: [],
    optional: [],
    skipped: &["name", "options", "hint", "priority", "callback_url", "labels", "keep", "meta"],
});
record!(Rows { required: [operations], defaulted: [], optional: [], skipped: REST_OF_SCHEDULE });
record!(Request {
    required: [problem],
    defaulted: [options, labels],
    optional: [name, hint, priority, callback_url, keep, meta],
});
record!(Options {
    required: [],
    defaulted: [],
    optional: [time_limit_s, threads, seed, gap_limit, work_limit, algorithm],
});
record!(Hint { required: [], defaulted: [operations], optional: [job], skipped: REST_OF_SCHEDULE });
record!(Entry counts as Row {
    required: [order, operation],
    defaulted: [],
    optional: [start, end, mode, start_at, end_at],
    skipped: REST_OF_ROW,
});
record!(Problem {
    required: [orders],
    defaulted: [resources, precedences, calendars],
    optional: [time, not_before, objective],
});
record!(Objective {
    required: [],
    defaulted: [],
    optional: [makespan, total_tardiness, tardy_orders, max_tardiness, total_flow_time],
});
record!(TimeBase { required: [unit], defaulted: [], optional: [start, zone, wall_clock] });
record!(Calendar { required: [id, shifts], defaulted: [closed, open], optional: [cycle] });
record!(Opening { required: [from, to], defaulted: [], optional: [capacity] });
record!(Cycle { required: [start, days], defaulted: [], optional: [] });
record!(Shift { required: [from, to], defaulted: [days, cycle_days], optional: [capacity] });
record!(Resource counts as Resource {
    required: [id],
    defaulted: [capacity_windows, breaks, setups],
    optional: [capacity, calendar, default_setup, initial_family, meta],
});
record!(CapacityWindow { required: [from, to, capacity], defaulted: [], optional: [] });
record!(Break { required: [from, to], defaulted: [], optional: [] });
record!(Setup { required: [from, to, duration], defaulted: [], optional: [] });
record!(Order counts as Order {
    required: [id, operations],
    defaulted: [],
    optional: [chained, release, due, deadline, weight, meta],
});
record!(Operation counts as Operation {
    required: [id],
    defaulted: [demands, modes],
    optional: [duration, family, pausable, min_wait, max_wait, earliest_start, latest_end, fixed, meta],
});
record!(Mode counts as Mode { required: [id, duration], defaulted: [demands], optional: [] });
record!(Fixed { required: [start], defaulted: [], optional: [end, mode] });
record!(Precedence counts as Precedence { required: [from, to], defaulted: [], optional: [kind as "type", min_lag, max_lag] });
record!(Reference { required: [order], defaulted: [], optional: [operation] });

impl Compound for Closure {
    const EXPECTED: &'static str = "a date, or an object with `from` and `to`";

    fn from_text(_: &mut Reader, text: &str) -> Option<Self> {
        Some(Self::Date(text.to_owned()))
    }

    fn from_object<'de, A: MapAccess<'de>>(reader: &mut Reader, object: A) -> Result<Option<Self>, A::Error> {
        Ok(Break::from_object(reader, object)?.map(Self::Span))
    }
}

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

/// A resource that is named twice is left for validation to find.
impl Compound for Demands {
    const EXPECTED: &'static str = "an object of amounts by resource, such as {\"lathe\": 1}";

    fn from_object<'de, A: MapAccess<'de>>(reader: &mut Reader, mut object: A) -> Result<Option<Self>, A::Error> {
        std::iter::from_fn(|| next_demand(reader, &mut object).transpose()).collect::<Result<_, _>>().map(Some)
    }
}

/// Passes over amounts that are `null` or at fault.
fn next_demand<'de, A: MapAccess<'de>>(reader: &mut Reader, object: &mut A) -> Result<Option<(Id, i64)>, A::Error> {
    while let Some(Key(resource)) = object.next_key()? {
        reader.count(Kind::Demand)?;
        let json = object.next_value::<&RawValue>()?.get();
        match i64::parse(json) {
            Some(amount) => return Ok(Some((Id::from(&*resource), amount))),
            None if json == "null" => {}
            None => reader
                .fault(Some(&resource), format_args!("the demand for {} must be {}", Quoted(&resource), i64::EXPECTED)),
        }
    }
    Ok(None)
}
