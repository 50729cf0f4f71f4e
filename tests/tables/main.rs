//! Tables in and results out, through the command line.

mod ambiguity;
mod export;
mod mutation;
mod saved_forms;
mod sheets;
mod support;
mod time;
mod workbook_cells;
