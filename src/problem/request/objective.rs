//! What to minimise.

use serde::Serialize;

use crate::problem::instance::Term;

/// The weights of a sum to minimise. An absent weight is 0.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Objective {
    /// The last end of any operation.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub makespan: Option<i64>,
    /// The sum over orders of weight times ticks past `due`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub total_tardiness: Option<i64>,
    /// The sum of the weights of late orders.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub tardy_orders: Option<i64>,
    /// The largest weight times ticks past `due`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub max_tardiness: Option<i64>,
    /// The sum over orders of weight times ticks from `release` to the last end.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub total_flow_time: Option<i64>,
    /// The sum over orders of `earliness_weight` times ticks before `due`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub total_earliness: Option<i64>,
    /// The sum over orders of weight times ticks from the first start to the last end.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub total_lead_time: Option<i64>,
    /// The ticks of all setups, but a fact's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub total_setup_time: Option<i64>,
    /// The sum of the modes' `cost`, and of `cost_rate` times amount times work.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub total_cost: Option<i64>,
    /// The sum of the ticks between each start and its `planned` start.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub total_shift: Option<i64>,
    /// How many operations differ from what their `planned` says.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "server", schema(minimum = 0))]
    pub moved_operations: Option<i64>,
}

impl Objective {
    /// The goal `on-time`: above all as little lateness as possible, and then an early end.
    ///
    /// ```
    /// let goal = takt::Objective::on_time();
    ///
    /// assert_eq!((goal.total_tardiness, goal.makespan), (Some(100), Some(1)));
    /// ```
    pub fn on_time() -> Self {
        Self { total_tardiness: Some(100), makespan: Some(1), ..Self::default() }
    }

    pub(crate) fn weight(&self, term: Term) -> Option<i64> {
        match term {
            Term::Makespan => self.makespan,
            Term::TotalTardiness => self.total_tardiness,
            Term::TardyOrders => self.tardy_orders,
            Term::MaxTardiness => self.max_tardiness,
            Term::TotalFlowTime => self.total_flow_time,
            Term::TotalEarliness => self.total_earliness,
            Term::TotalLeadTime => self.total_lead_time,
            Term::TotalSetupTime => self.total_setup_time,
            Term::TotalCost => self.total_cost,
            Term::TotalShift => self.total_shift,
            Term::MovedOperations => self.moved_operations,
        }
    }

    /// The goal that a name stands for.
    pub(crate) fn named(name: &str) -> Option<Self> {
        (name == "on-time").then(Self::on_time)
    }
}
