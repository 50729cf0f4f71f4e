//! The requests that release 0.1 can read, as takt stores them. This never changes.

use std::fmt;

use jiff::fmt::temporal::SpanParser;
use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

use Shape::*;

#[derive(Clone, Copy)]
enum Shape {
    Anything,
    Flag,
    Whole,
    Number,
    Text,
    /// An IANA name.
    Zone,
    /// Ticks, or text.
    Time,
    Choice(&'static [&'static str]),
    List(&'static Shape),
    Record(&'static [(&'static str, Shape)]),
    /// Whole numbers by any key.
    Amounts,
    /// A date, or a [`SPAN`].
    Closure,
}

macro_rules! record {
    ($($field:ident: $shape:expr),* $(,)?) => { Record(&[$((stringify!($field), $shape)),*]) };
}

const REQUEST: Shape = record! {
    name: Text, problem: PROBLEM, options: OPTIONS, hint: HINT, priority: Whole, callback_url: Text, meta: Anything,
};
const OPTIONS: Shape = record! {
    time_limit_s: Number, threads: Whole, seed: Whole, gap_limit: Number, work_limit: Whole,
    algorithm: Choice(&["auto", "berketov"]),
};
const HINT: Shape = record! { operations: List(&ROW), job: Text };
const ROW: Shape = record! {
    order: Text, operation: Text, mode: Text, start: Time, end: Time, start_at: Text, end_at: Text,
};
const PROBLEM: Shape = record! {
    time: record! { start: Text, zone: Zone, unit: Choice(&["second", "minute", "hour", "day"]) },
    calendars: List(&record! { id: Text, shifts: List(&SHIFT), closed: List(&Closure) }),
    resources: List(&RESOURCE), orders: List(&ORDER), precedences: List(&PRECEDENCE), not_before: Time,
    objective: record! {
        makespan: Whole, total_tardiness: Whole, tardy_orders: Whole, max_tardiness: Whole, total_flow_time: Whole,
    },
};
const SHIFT: Shape = record! {
    days: List(&Choice(&["mon", "tue", "wed", "thu", "fri", "sat", "sun"])), from: Text, to: Text, capacity: Whole,
};
const SPAN: Shape = record! { from: Time, to: Time };
const RESOURCE: Shape = record! {
    id: Text, capacity: Whole, capacity_windows: List(&record! { from: Time, to: Time, capacity: Whole }),
    breaks: List(&SPAN), calendar: Text, setups: List(&record! { from: Text, to: Text, duration: Time }),
    default_setup: Time, initial_family: Text, meta: Anything,
};
const ORDER: Shape = record! {
    id: Text, operations: List(&OPERATION), chained: Flag, release: Time, due: Time, deadline: Time, weight: Whole,
    meta: Anything,
};
const OPERATION: Shape = record! {
    id: Text, duration: Time, demands: Amounts, modes: List(&record! { id: Text, duration: Time, demands: Amounts }),
    family: Text, pausable: Flag, min_wait: Time, max_wait: Time, earliest_start: Time, latest_end: Time,
    fixed: record! { start: Time, end: Time, mode: Text }, meta: Anything,
};
const PRECEDENCE: Shape = record! {
    from: REFERENCE, to: REFERENCE, min_lag: Time, max_lag: Time,
    type: Choice(&["finish_to_start", "start_to_start", "finish_to_finish", "start_to_finish"]),
};
const REFERENCE: Shape = record! { order: Text, operation: Text };

pub(super) fn can_read(request: &[u8]) -> bool {
    REQUEST.deserialize(&mut serde_json::Deserializer::from_slice(request)).is_ok()
}

/// Counted as [`super::KNOWN`] is.
#[cfg(test)]
pub(super) fn words() -> i64 {
    fn count(shape: Shape) -> i64 {
        match shape {
            Choice(choices) => choices.len() as i64,
            List(element) => count(*element),
            Record(fields) => fields.iter().map(|(_, shape)| 1 + count(*shape)).sum(),
            Closure => count(SPAN),
            _ => 0,
        }
    }
    count(REQUEST)
}

fn require<E: Error>(fits: bool) -> Result<(), E> {
    if fits { Ok(()) } else { Err(E::custom("unknown to release 0.1")) }
}

impl<'de> DeserializeSeed<'de> for Shape {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        match self {
            Anything => json.deserialize_ignored_any(IgnoredAny).map(drop),
            _ => json.deserialize_any(self),
        }
    }
}

impl<'de> Visitor<'de> for Shape {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value that release 0.1 knows")
    }

    fn visit_bool<E: Error>(self, _: bool) -> Result<(), E> {
        require(matches!(self, Flag))
    }

    fn visit_i64<E: Error>(self, _: i64) -> Result<(), E> {
        require(matches!(self, Whole | Number | Time))
    }

    fn visit_u64<E: Error>(self, _: u64) -> Result<(), E> {
        self.visit_i64(0)
    }

    fn visit_f64<E: Error>(self, _: f64) -> Result<(), E> {
        require(matches!(self, Number))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        // Later releases read more ways to write a duration.
        if matches!(self, Time) && text.trim().trim_start_matches(['+', '-']).starts_with(['P', 'p']) {
            return require(SpanParser::new().parse_span(text.trim()).is_ok());
        }
        if matches!(self, Zone) {
            return require(crate::problem::windows_zone(text).is_none());
        }
        require(matches!(self, Text | Time | Closure) || matches!(self, Choice(choices) if choices.contains(&text)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<(), A::Error> {
        let List(element) = self else { return require(false) };
        while array.next_element_seed(*element)?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        match self {
            Closure => return SPAN.visit_map(object),
            Amounts => while object.next_entry_seed(Anything, Whole)?.is_some() {},
            Record(fields) => {
                while let Some(key) = object.next_key::<&str>()? {
                    let Some((_, shape)) = fields.iter().find(|(name, _)| *name == key) else { return require(false) };
                    object.next_value_seed(*shape)?;
                }
            }
            _ => return require(false),
        }
        Ok(())
    }
}
