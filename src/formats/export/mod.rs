//! Schedules as CSV, workbooks and Gantt charts. Users' text stays text in each.

mod chart;
mod delimited;
mod lists;
mod meta;
mod wording;
mod workbook;

pub(crate) use chart::svg;
pub(crate) use delimited::{csv, would_run};
pub(crate) use lists::describe_demands;
pub(crate) use workbook::xlsx;
