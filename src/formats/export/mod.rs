//! Schedules as CSV, workbooks and Gantt charts.

use std::io::{self, Write};

use crate::problem::Request;
use crate::schedule::Schedule;

pub(crate) fn csv(_request: &Request, _schedule: &Schedule, _out: &mut dyn Write) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub(crate) fn xlsx(_request: &Request, _schedule: &Schedule, _out: &mut dyn Write) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub(crate) fn svg(_request: &Request, _schedule: &Schedule, _out: &mut dyn Write) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
