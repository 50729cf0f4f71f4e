//! What `takt solve` can write.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::formats::OutputFormat;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    /// It needs the schedule alone.
    Schedule(OutputFormat),
    /// It needs the request too, for links and calendars.
    Project,
}

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        use OutputFormat::{Csv, Json, Svg, Table, Xlsx};
        &[
            Self::Schedule(Table),
            Self::Schedule(Json),
            Self::Schedule(Csv),
            Self::Schedule(Xlsx),
            Self::Schedule(Svg),
            Self::Project,
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Schedule(format) => format.to_possible_value(),
            Self::Project => Some(PossibleValue::new("mspdi").alias("xml").help("Microsoft Project's XML")),
        }
    }
}
