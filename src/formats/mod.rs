//! Files in and out. A file's format is recognised by its content, unless the caller names it.

mod benchmarks;
pub(crate) mod export;
pub(crate) mod json;
pub(crate) mod tables;
pub(crate) mod terminal;
pub(crate) mod text;

use std::io::{self, BufWriter, Write};

use serde::Deserialize;

use crate::problem::{Error, Fault, Limits, Request};
use crate::schedule::Schedule;

/// Output goes to the operating system in pieces of this many bytes.
pub(crate) const WRITE_BUFFER: usize = 1 << 16;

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
    let limits = &options.limits;
    if bytes.len() > limits.bytes {
        return Err(Error::TooLarge(format!("the input is larger than the limit of {} bytes", limits.bytes)));
    }
    let first = text::first_letter(bytes).ok_or_else(|| Error::unreadable(1, 1, "the input is empty"))?;
    let by_name = options.file_name.as_deref().and_then(InputFormat::of_file);
    let is_workbook = tables::is_workbook(bytes);
    let request = match options.format {
        Some(InputFormat::Json) => Some(json::read_request(bytes, limits)?),
        Some(InputFormat::Csv | InputFormat::Tsv | InputFormat::Xlsx) => None,
        Some(format) => Some(benchmarks::read(format, &text::decode_lossily(bytes), limits)?),
        None if is_workbook => None,
        None if matches!(first, '{' | '[') || by_name == Some(InputFormat::Json) => {
            Some(json::read_request(bytes, limits)?)
        }
        None => benchmarks::recognise(&text::decode_lossily(bytes), by_name, limits).transpose()?,
    };
    match request {
        Some(request) => Ok(Reading { request, warnings: Vec::new() }),
        None => tables::read(bytes, &options.tables, limits),
    }
}

impl OutputFormat {
    pub fn write(self, schedule: &Schedule, out: &mut dyn Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(WRITE_BUFFER, out);
        match self {
            Self::Table => terminal::write(schedule, &mut out),
            Self::Json => json::write_schedule(schedule, &mut out),
            Self::Csv => export::csv(schedule, &mut out),
            Self::Xlsx => export::xlsx(schedule, &mut out),
            Self::Svg => export::svg(schedule, &mut out),
        }?;
        out.flush()
    }
}

impl InputFormat {
    fn of_file(name: &str) -> Option<Self> {
        clap::ValueEnum::from_str(name.rsplit_once('.')?.1, true).ok()
    }
}
