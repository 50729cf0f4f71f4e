//! Schedules as CSV, workbooks and Gantt charts. Users' text stays text in each.

pub(crate) mod cells;
mod chart;
mod columns;
mod delimited;
mod lists;
mod meta;
mod queues;
pub(crate) mod wording;
mod workbook;

pub(crate) use chart::svg;
pub(crate) use delimited::{csv, would_run};
pub(crate) use queues::Loads;
pub(crate) use workbook::xlsx;
