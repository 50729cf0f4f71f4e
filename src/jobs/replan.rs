//! From a job and posted changes to the next job.

use super::memory::Share;
use super::{Error, Jobs, Result, Submission};
use crate::formats::{self, ChangesReading, ReadOptions, Reading};
use crate::planning::{self, Replan};
use crate::problem::{self, Moment};
use crate::store::{JobId, NewJob, Tenant};

/// Makes a submission's file the changes to a job.
pub(crate) struct Replanning {
    pub parent: JobId,
    /// Replaces the changes' own.
    pub now: Option<Moment>,
}

impl Jobs {
    pub(super) async fn prepare_replan(
        &self,
        tenant: &Tenant,
        submission: Submission,
        Replanning { parent, now }: Replanning,
    ) -> Result<(NewJob, Share)> {
        let (jobs, owner) = (self.clone(), tenant.clone());
        let (plan, share) = self.load_plan(tenant, parent, submission).await?;
        self.read_within_share(tenant, share, plan, move |plan, limits, share| {
            let submission = &plan.posted;
            let (request, rows) = plan.read(&limits)?;
            let options = ReadOptions { limits, ..submission.read.clone() };
            let ChangesReading { mut changes, warnings: file_warnings, rows: reported } =
                submission.with_files(|files| match files {
                    [file] => formats::read_changes(file.bytes, &request.problem, &options),
                    _ => Err(problem::Error::invalid("", "The changes must be one file")),
                })?;
            changes.now = now.clone().or(changes.now);
            let Replan { request: mut next, warnings } =
                planning::draft(&request, &rows, &changes, &limits).map_err(|error| reported.name_in(error))?;
            drop((request, rows));
            submission.overrides.apply_to(&mut next);
            let mut reading = Reading { warnings: [file_warnings, warnings].concat(), ..next.into() };
            let (job, _) = jobs.admit(&owner, &mut reading, &limits, share).map_err(|error| match error {
                Error::Request(error) => {
                    reported.name_in(planning::trace(error, &reading.request.problem, &changes)).into()
                }
                other => other,
            })?;
            Ok(NewJob { traceparent: submission.traceparent.clone(), parent: Some(parent), ..job })
        })
        .await
    }
}
