//! How early new orders can end.

use serde::{Deserialize, Serialize};

use super::ScheduledOperation;
use crate::problem::Id;

/// How early new orders can end, each in turn, with nothing in the plan moved or made invalid.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Promise {
    /// One for each new order.
    pub orders: Vec<PromisedOrder>,
    /// The rows of those that were fitted.
    pub operations: Vec<ScheduledOperation>,
}

/// A new order's end, or why it has none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct PromisedOrder {
    /// The order's id.
    #[cfg_attr(feature = "server", schema(value_type = String))]
    pub id: Id,
    /// Its last end, where it was fitted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<i64>,
    /// The same in RFC 3339, where the problem has dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_at: Option<String>,
    /// The ticks past its `due`, where it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tardiness: Option<i64>,
    /// Why it cannot be fitted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}
