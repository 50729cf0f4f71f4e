//! The fields that most orders, operations and modes lack. In the JSON they stand beside the others.

use std::ops::{Deref, DerefMut};

use serde::{Serialize, Serializer};

use super::{Amounts, Assigned, Decimal, Id, Meta, Moment, PieceTime, SetupTimes};

/// Fields that take no memory until one is set. Read and assign them as if they were its own.
///
/// ```
/// let mut turn = takt::Operation::new("turn", 0, [("lathe", 1)]);
/// turn.details.per_piece = Some("PT90S".into());
///
/// assert!(turn.details.planned.is_none());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Details<T>(Option<Box<T>>);

impl<T> Details<T> {
    /// False only where no field is set.
    pub(crate) fn is_allocated(&self) -> bool {
        self.0.is_some()
    }
}

impl<T: Serialize> Serialize for Details<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

macro_rules! details {
    ($($name:ident),*) => {$(
        impl Deref for Details<$name> {
            type Target = $name;

            fn deref(&self) -> &$name {
                static BLANK: std::sync::LazyLock<$name> = std::sync::LazyLock::new($name::default);
                self.0.as_deref().unwrap_or_else(|| &BLANK)
            }
        }

        impl DerefMut for Details<$name> {
            fn deref_mut(&mut self) -> &mut $name {
                self.0.get_or_insert_default()
            }
        }

        impl PartialEq for Details<$name> {
            fn eq(&self, other: &Self) -> bool {
                **self == **other
            }
        }
    )*};
}
details!(OrderDetails, OperationDetails, ModeDetails);

/// More fields of an order.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct OrderDetails {
    /// The pieces that each of its operations works on. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantity: Option<Decimal>,
    /// Whether its operations that have modes all use the same mode id. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub same_mode: Option<bool>,
    /// With it, the order may be left out, which adds this to the objective.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub reject_cost: Option<i64>,
    /// Its importance in `total_earliness`. Default: its `weight`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub earliness_weight: Option<i64>,
    /// Why it is invalid. Under `on_invalid: skip_order`, takt notes here what it could not read of the order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<String>,
}

/// More fields of an operation.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct OperationDetails {
    /// Replaces its order's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantity: Option<Decimal>,
    /// The work is `duration`, then 0 by default, plus `quantity` times this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub per_piece: Option<PieceTime>,
    /// Its own setup on machines that it holds. It is waived after work of the same `family`.
    #[serde(skip_serializing_if = "SetupTimes::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub setup: SetupTimes,
    /// What it takes at its start.
    #[serde(skip_serializing_if = "Amounts::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub consumes: Amounts,
    /// What it gives at its end.
    #[serde(skip_serializing_if = "Amounts::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub produces: Amounts,
    /// Its parts go on to the next operation of a chained order in this many equal lots.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 1, maximum = 1000))]
    pub transfer_lots: Option<i64>,
    /// A calendar's id: `min_wait` and `max_wait` count only the ticks in which it is open.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wait_calendar: Option<Id>,
    /// Where the last plan had it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub planned: Option<Planned>,
}

/// More fields of a mode.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct ModeDetails {
    /// Replaces the operation's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub per_piece: Option<PieceTime>,
    /// Replaces the operation's whole.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setup: Option<SetupTimes>,
    /// What it takes at its start, besides what the operation does.
    #[serde(skip_serializing_if = "Amounts::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub consumes: Amounts,
    /// What it gives at its end, besides what the operation does.
    #[serde(skip_serializing_if = "Amounts::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub produces: Amounts,
    /// A cost for choosing it, in `total_cost`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub cost: Option<i64>,
    /// Any JSON. It comes back unchanged on the row, as `mode_meta`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

/// Where the last plan had an operation. Ties, `total_shift`, `moved_operations` and `freeze_until` refer to it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Planned {
    /// Its first instant.
    pub start: Moment,
    /// When its setup began. Before `not_before`, that holds it as planned where it can stay.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setup_start: Option<Moment>,
    /// The mode that it used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode: Option<Id>,
    /// The members that it had.
    #[serde(skip_serializing_if = "Assigned::is_empty")]
    #[cfg_attr(feature = "server", schema(nullable))]
    pub assigned: Assigned,
}

impl Planned {
    /// At a start, in any mode and with any members.
    pub fn new(start: impl Into<Moment>) -> Self {
        Self { start: start.into(), ..Self::default() }
    }
}
