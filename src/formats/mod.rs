//! Files in and out. A file's format is recognised by its content, unless the caller names it.

pub(crate) mod export;
pub(crate) mod json;
pub(crate) mod tables;

use std::io::{self, Write};

use serde::Deserialize;

use crate::problem::{Error, Fault, Limits, Request};
use crate::schedule::Schedule;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum InputFormat {
    /// A request
    Json,
    /// A table, with any delimiter
    Csv,
    /// A table with tabs
    Tsv,
    /// A workbook
    Xlsx,
    /// A job shop in OR-Library's layout
    #[value(alias = "orlib")]
    #[serde(alias = "orlib")]
    Jobshop,
    /// A job shop in Taillard's Times/Machines layout
    Taillard,
    /// A flexible job shop
    Fjs,
    /// A PSPLIB project
    #[value(alias = "psplib")]
    #[serde(alias = "psplib")]
    Sm,
    /// A project in Patterson's layout
    #[value(alias = "patterson")]
    #[serde(alias = "patterson")]
    Rcp,
    /// A ProGen/max project
    Sch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum OutputFormat {
    /// Aligned text, for reading
    Table,
    /// The schedule document
    Json,
    /// A row for each operation
    Csv,
    /// A workbook with dispatch lists
    Xlsx,
    /// A Gantt chart
    Svg,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ReadOptions {
    pub format: Option<InputFormat>,
    /// Its extension decides where the content fits more than one format.
    pub file_name: Option<String>,
    pub tables: tables::TableOptions,
    pub limits: Limits,
}

/// A request that has the right shape, and is yet to be validated.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub request: Request,
    pub warnings: Vec<Fault>,
}

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading, Error> {
    tables::read(bytes, &options.tables, &options.limits)
}

pub(crate) fn write(
    format: OutputFormat,
    request: &Request,
    schedule: &Schedule,
    out: &mut dyn Write,
) -> io::Result<()> {
    match format {
        OutputFormat::Table | OutputFormat::Json => Ok(serde_json::to_writer(out, schedule)?),
        OutputFormat::Csv => export::csv(request, schedule, out),
        OutputFormat::Xlsx => export::xlsx(request, schedule, out),
        OutputFormat::Svg => export::svg(request, schedule, out),
    }
}
