//! Files in and out. A file's format is recognised by its content, unless the caller names it.

pub(crate) mod answers;
mod benchmarks;
pub(crate) mod export;
pub(crate) mod json;
pub(crate) mod mspdi;
pub(crate) mod tables;
pub(crate) mod terminal;
pub(crate) mod text;

use std::io::{self, BufWriter, Write};

use serde::Deserialize;

use crate::problem::{Changes, Entry, Error, Fault, Limits, Problem, Quoted, Request, TimeBase};
use crate::schedule::Schedule;

/// Output goes to the operating system in pieces of this many bytes.
pub(crate) const WRITE_BUFFER: usize = 1 << 16;

const IS_A_SCHEDULE: &str = "This is a schedule, not a request. Give the request that it was made from; a schedule can be checked, or be a hint.";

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
    /// Microsoft Project's XML
    Mspdi,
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

/// One of several tables that make up a request.
#[derive(Clone, Copy)]
pub(crate) struct File<'a> {
    /// Without its folder. It tells what a text file is about, as a sheet's name does.
    pub name: Option<&'a str>,
    pub bytes: &'a [u8],
}

/// A request that has the right shape, and is yet to be validated.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub request: Request,
    pub warnings: Vec<Fault>,
    /// Of a table: how each column was read, and where its limits stand.
    pub columns: Vec<tables::ColumnUse>,
    pub cells: tables::Cells,
}

impl From<Request> for Reading {
    fn from(request: Request) -> Self {
        Self { request, warnings: Vec::new(), columns: Vec::new(), cells: tables::Cells::default() }
    }
}

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading, Error> {
    read_files(&[File { name: options.file_name.as_deref(), bytes }], options)
}

/// One file of any format, or several tables, which share the limit on size.
pub(crate) fn read_files(files: &[File<'_>], options: &ReadOptions) -> Result<Reading, Error> {
    let mut reading = read_as_written(files, options)?;
    let problem = &mut reading.request.problem;
    problem.objective = options.tables.objective()?.or(problem.objective.take());
    Ok(reading)
}

fn read_as_written(files: &[File<'_>], options: &ReadOptions) -> Result<Reading, Error> {
    let limits = &options.limits;
    if files.iter().map(|file| file.bytes.len()).sum::<usize>() > limits.bytes {
        return Err(Error::TooLarge(format!("the input is larger than the limit of {} bytes", limits.bytes)));
    }
    let as_tables = || tables::read(files, &options.tables, limits);
    let (name, bytes) = match files {
        [] => (None, &[][..]),
        [only] => (only.name, only.bytes),
        _ => return only_tables(files, options.format).and_then(|()| as_tables()),
    };
    let first = text::first_letter(bytes).ok_or_else(|| Error::unreadable(1, 1, "the input is empty"))?;
    let as_project = || mspdi::read(bytes, options.tables.zone.as_deref(), limits);
    let by_name = name.and_then(InputFormat::of_file);
    match options.format {
        Some(InputFormat::Json) => json::read_request(bytes, limits).map(Reading::from),
        Some(InputFormat::Csv | InputFormat::Tsv | InputFormat::Xlsx) => as_tables(),
        Some(InputFormat::Mspdi) => as_project(),
        Some(format) => benchmarks::read(format, &text::decode_lossily(bytes), limits).map(Reading::from),
        None if tables::is_workbook(bytes) => as_tables(),
        None if matches!(first, '{' | '[') || by_name == Some(InputFormat::Json) => {
            json::read_request(bytes, limits).map(Reading::from)
        }
        None if bytes.starts_with(b"<?xml") => as_project(),
        // A table's title may begin so too.
        None if first == '<' => as_project().or_else(|error| as_tables().map_err(|_| error)),
        None => match benchmarks::recognise(&text::decode_lossily(bytes), by_name, limits) {
            // A matrix with a header can look like a broken benchmark.
            Some(Err(error @ Error::Unreadable { .. })) => as_tables().map_err(|_| error),
            Some(read) => read.map(Reading::from),
            None => as_tables(),
        },
    }
}

fn only_tables(files: &[File<'_>], format: Option<InputFormat>) -> Result<(), Error> {
    let is_table = matches!(format, None | Some(InputFormat::Csv | InputFormat::Tsv | InputFormat::Xlsx));
    match files.iter().find(|file| !is_table || matches!(text::first_letter(file.bytes), Some('{' | '[' | '<'))) {
        Some(file) => {
            let name = file.name.map_or("one of these".to_owned(), |name| Quoted(name).to_string());
            Err(Error::invalid("", format!("Only tables can be read together, and {name} is none.")))
        }
        None => Ok(()),
    }
}

/// The rows of a schedule in JSON, or in takt's own CSV or workbook, with warnings.
pub(crate) fn read_schedule(
    bytes: &[u8],
    problem: &Problem,
    options: &ReadOptions,
) -> Result<(Vec<Entry>, Vec<Fault>), Error> {
    if is_json(bytes)? {
        return Ok((json::read_rows(bytes, &options.limits)?, Vec::new()));
    }
    tables::read_schedule(bytes, problem, &options.tables, &options.limits)
}

/// The changes of a replan.
pub(crate) struct ChangesReading {
    pub changes: Changes,
    pub warnings: Vec<Fault>,
    /// Of a dispatch list.
    pub rows: tables::ReportRows,
}

/// JSON, or a dispatch list with actual starts and ends.
pub(crate) fn read_changes(bytes: &[u8], problem: &Problem, options: &ReadOptions) -> Result<ChangesReading, Error> {
    let mut reading = if is_json(bytes)? {
        let changes = json::read_changes(bytes, &options.limits)?;
        ChangesReading { changes, warnings: Vec::new(), rows: tables::ReportRows::default() }
    } else {
        tables::read_progress(bytes, problem, &options.tables, &options.limits)?
    };
    reading.changes.objective = options.tables.objective()?.or(reading.changes.objective);
    Ok(reading)
}

fn is_json(bytes: &[u8]) -> Result<bool, Error> {
    text::first_letter(bytes)
        .map(|first| matches!(first, '{' | '['))
        .ok_or_else(|| Error::unreadable(1, 1, "the input is empty"))
}

impl ReadOptions {
    /// A table without a start begins today, which need not be the day on which its schedule was made.
    pub fn timed_by(mut self, schedule: &[u8]) -> Self {
        if let Some(TimeBase { start: Some(start), zone, .. }) = json::read_time(schedule) {
            self.tables.start.get_or_insert(start);
            self.tables.zone = self.tables.zone.or(zone);
        }
        self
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
