//! How long and how to search.

use serde::{Deserialize, Serialize};

/// How long and how to search.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// Seconds from the start of solving, preparation included. Default 10.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(exclusive_minimum = 0))]
    pub time_limit_s: Option<f64>,
    /// Default: the cores at hand.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 1, maximum = 1024))]
    pub threads: Option<u64>,
    /// Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    /// Stop at this relative gap: 0.01 is one percent.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub gap_limit: Option<f64>,
    /// Stop after this much counted work. With one thread, the result then depends on the seed alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub work_limit: Option<u64>,
    /// Default `auto`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub algorithm: Option<Algorithm>,
    /// Default `refuse`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub on_invalid: Option<OnInvalid>,
}

impl Options {
    pub(crate) const DEFAULT_TIME_LIMIT_S: f64 = 10.0;

    pub(super) fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// Takes every option that `other` sets.
    pub(crate) fn override_with(&mut self, other: &Self) {
        *self = Self {
            time_limit_s: other.time_limit_s.or(self.time_limit_s),
            threads: other.threads.or(self.threads),
            seed: other.seed.or(self.seed),
            gap_limit: other.gap_limit.or(self.gap_limit),
            work_limit: other.work_limit.or(self.work_limit),
            algorithm: other.algorithm.or(self.algorithm),
            on_invalid: other.on_invalid.or(self.on_invalid),
        };
    }
}

/// Which search runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Algorithm {
    /// Every search that suits the problem, side by side.
    #[default]
    Auto,
    /// Berketov's branch and bound alone. It takes durations, demands, capacities and plain precedences only.
    Berketov,
}

/// What becomes of a request in which some orders have faults.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum OnInvalid {
    /// All of it is refused.
    #[default]
    Refuse,
    /// Those orders, and the orders that wait for them, are left out and listed.
    SkipOrder,
}
