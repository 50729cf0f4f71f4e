//! The checker, for a request and a schedule that are posted as files.

use super::{Jobs, Result, Submission};
use crate::formats::{self, ReadOptions};
use crate::planning;
use crate::problem::Error;
use crate::schedule::Verdict;
use crate::store::Tenant;

impl Jobs {
    /// The last file is the schedule.
    pub async fn check_files(&self, tenant: &Tenant, submission: Submission) -> Result<Verdict> {
        let checked = self.read_within_memory(tenant, submission, |submission, limits, _| {
            Ok(submission.with_files(|files| {
                let Some((schedule, files)) = files.split_last().filter(|(_, others)| !others.is_empty()) else {
                    return Err(Error::invalid("", "The form needs the request's files, and then the schedule"));
                };
                let options = ReadOptions { limits, ..submission.read.clone() }.timed_by(schedule.bytes);
                let request = formats::read_files(files, &options)?.request;
                let (rows, warnings) = formats::read_schedule(schedule.bytes, &request.problem, &options)?;
                Ok(Verdict {
                    warnings,
                    ..planning::check(&request.problem, request.options.on_invalid, &rows, &limits)?
                })
            })?)
        });
        Ok(checked.await?.0)
    }
}
