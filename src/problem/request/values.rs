//! The leaves of a request: ids, instants, durations and `meta`.

use std::fmt;
use std::ops::Deref;

use compact_str::{CompactString, ToCompactString};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

/// A name: any non-empty text. It converts from and dereferences to `str`.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Id(CompactString);

impl Id {
    /// The text.
    ///
    /// ```
    /// assert_eq!(takt::Id::from("0010").as_str(), "0010");
    /// ```
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub(crate) fn of(value: impl fmt::Display) -> Self {
        Self(value.to_compact_string())
    }
}

impl Deref for Id {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl From<&str> for Id {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl From<String> for Id {
    fn from(text: String) -> Self {
        Self(text.into())
    }
}

impl PartialEq<&str> for Id {
    fn eq(&self, other: &&str) -> bool {
        self.0 == *other
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Quoted, escaped and cut short, as messages show it.
impl fmt::Debug for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Quoted(self))
    }
}

/// Shows a user's text in a message: quoted, without control characters, and cut short.
pub(crate) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 100;
        f.write_str("\"")?;
        for (count, letter) in self.0.chars().enumerate() {
            if count == LONGEST {
                f.write_str("…")?;
                break;
            }
            if letter.is_control() { letter.escape_default().fmt(f)? } else { letter.fmt(f)? }
        }
        f.write_str("\"")
    }
}

/// A number of ticks, or text that needs the problem's `time` to become one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub(crate) enum Given {
    Ticks(i64),
    /// Boxed so that an absent or numeric value takes two words.
    Text(Box<Id>),
}

/// An instant: a tick (`480.into()`), or a date or timestamp (`"2027-03-22T08:00".into()`).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Moment(pub(crate) Given);

/// A duration: ticks (`90.into()`), or ISO 8601 (`"PT1H30M".into()`).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Length(pub(crate) Given);

macro_rules! from_ticks_or_text {
    ($($name:ident),*) => {$(
        impl Default for $name {
            fn default() -> Self {
                Self(Given::Ticks(0))
            }
        }

        impl From<i64> for $name {
            fn from(ticks: i64) -> Self {
                Self(Given::Ticks(ticks))
            }
        }

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                Self(Given::Text(Box::new(text.into())))
            }
        }
    )*};
}
from_ticks_or_text!(Moment, Length);

impl Moment {
    /// From a flag or a query, where a number is a tick.
    pub(crate) fn of_argument(text: &str) -> Self {
        text.trim().parse::<i64>().map_or_else(|_| text.into(), Self::from)
    }
}

/// Any JSON, which comes back unchanged: key order and the digits of numbers are kept.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Meta(Box<RawValue>);

impl Meta {
    /// Takes JSON text. Gives `None` where it is not JSON.
    ///
    /// ```
    /// use takt::{Meta, Operation, Order, Problem, Request, Resource};
    ///
    /// let mut order = Order::new("A", [Operation::new("cut", 5, [("saw", 1)])]);
    /// order.meta = Meta::from_json(r#"{"price":1.50}"#);
    ///
    /// let schedule = takt::solve(Request::new(Problem::new([Resource::new("saw", 1)], [order])))?;
    /// assert_eq!(schedule.orders[0].meta.as_ref().map(Meta::json), Some(r#"{"price":1.50}"#));
    /// # Ok::<(), takt::Error>(())
    /// ```
    pub fn from_json(json: impl Into<String>) -> Option<Self> {
        RawValue::from_string(json.into()).ok().map(Self)
    }

    /// The JSON text.
    pub fn json(&self) -> &str {
        self.0.get()
    }
}

impl PartialEq for Meta {
    fn eq(&self, other: &Self) -> bool {
        self.json() == other.json()
    }
}
