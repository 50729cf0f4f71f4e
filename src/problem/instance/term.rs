//! The terms that an objective may weigh.

use std::ops::{Index, IndexMut};

macro_rules! terms {
    ($($term:ident $field:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Term {
            $($term,)*
        }

        /// A number for each term.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub(crate) struct Terms {
            $(pub $field: i64,)*
        }

        impl Term {
            pub const ALL: &[Self] = &[$(Self::$term,)*];

            /// As in the request.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$term => stringify!($field),)*
                }
            }
        }

        impl Index<Term> for Terms {
            type Output = i64;

            fn index(&self, term: Term) -> &i64 {
                match term {
                    $(Term::$term => &self.$field,)*
                }
            }
        }

        impl IndexMut<Term> for Terms {
            fn index_mut(&mut self, term: Term) -> &mut i64 {
                match term {
                    $(Term::$term => &mut self.$field,)*
                }
            }
        }
    };
}

terms! {
    Makespan makespan,
    TotalTardiness total_tardiness,
    TardyOrders tardy_orders,
    MaxTardiness max_tardiness,
    TotalFlowTime total_flow_time,
    TotalEarliness total_earliness,
    TotalLeadTime total_lead_time,
    TotalSetupTime total_setup_time,
    TotalCost total_cost,
    TotalShift total_shift,
    MovedOperations moved_operations,
}

impl Term {
    /// Among schedules of one objective, less of these is preferred, in this order; and then a smaller sum of all ends.
    pub const TIES: [Self; 5] =
        [Self::MovedOperations, Self::TotalShift, Self::TotalTardiness, Self::TotalSetupTime, Self::TotalCost];

    /// Whether it depends on the orders' ends alone, and never falls as one of them grows.
    pub fn is_regular(self) -> bool {
        match self {
            Self::Makespan | Self::TotalTardiness | Self::TardyOrders | Self::MaxTardiness | Self::TotalFlowTime => {
                true
            }
            Self::TotalEarliness
            | Self::TotalLeadTime
            | Self::TotalSetupTime
            | Self::TotalCost
            | Self::TotalShift
            | Self::MovedOperations => false,
        }
    }
}
