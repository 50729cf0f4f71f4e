//! How a file is read, for a person to look at before it is solved.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::{Error, Jobs, Result, Submission};
use crate::formats::tables::{self, SheetPreview, TablesPreview};
use crate::formats::text;
use crate::problem::{self, Calendar, Fault, Objective, Request, TimeBase};
use crate::store::Tenant;

const MOST_CALENDARS: usize = 20;

/// How an input was read, and why submitting it would be refused, if it would.
#[derive(Serialize, ToSchema)]
pub(crate) struct Preview {
    /// Absent where no request could be read.
    #[serde(skip_serializing_if = "Option::is_none")]
    summary: Option<Summary>,
    /// The sheets that were read, the operations first. Empty where the input is no table.
    sheets: Vec<SheetPreview>,
    /// What the Settings sheet states, by the name of the option that would replace it.
    settings: BTreeMap<&'static str, String>,
    /// Empty where submitting would succeed.
    errors: Vec<Fault>,
    warnings: Vec<Fault>,
}

/// What is in force, once the parameters have replaced the file's own settings.
#[derive(Serialize, ToSchema)]
#[schema(as = RequestSummary)]
struct Summary {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<TimeBase>,
    #[serde(skip_serializing_if = "Option::is_none")]
    objective: Option<Objective>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time_limit_s: Option<f64>,
    /// The first 20.
    calendars: Vec<Calendar>,
    orders: usize,
    orders_with_due: usize,
    operations: usize,
    resources: usize,
}

impl Summary {
    fn of(request: &Request) -> Self {
        let problem = &request.problem;
        Self {
            name: request.name.clone(),
            time: problem.time.clone(),
            objective: problem.objective.clone(),
            time_limit_s: request.options.time_limit_s,
            calendars: problem.calendars.iter().take(MOST_CALENDARS).cloned().collect(),
            orders: problem.orders.len(),
            orders_with_due: problem.orders.iter().filter(|order| order.due.is_some()).count(),
            operations: problem.operation_count(),
            resources: problem.resources.len(),
        }
    }
}

impl Jobs {
    pub async fn preview(&self, tenant: &Tenant, submission: Submission) -> Result<Preview> {
        let (jobs, owner) = (self.clone(), tenant.clone());
        let previewed = self.read_within_memory(tenant, submission, move |submission, limits, share| {
            let reading = submission.read(limits);
            let summary = reading.as_ref().ok().map(|reading| Summary::of(&reading.request));
            let is_table = reading.as_ref().ok().map(|reading| !reading.columns.is_empty());
            let (warnings, errors) =
                match reading.and_then(|mut reading| jobs.admit(&owner, &mut reading, &limits, share)) {
                    Ok((_, details)) => ([details.file_warnings, details.request_warnings].concat(), Vec::new()),
                    Err(Error::Request(problem::Error::Invalid(faults))) => (Vec::new(), faults),
                    Err(Error::Request(error @ problem::Error::Unreadable { .. })) => {
                        (Vec::new(), vec![Fault::new("", error.to_string())])
                    }
                    Err(error) => return Err(error),
                };
            let TablesPreview { sheets, settings } = submission.with_files(|files| {
                let is_markup = |bytes| matches!(text::first_letter(bytes), Some('{' | '[' | '<'));
                match is_table.unwrap_or_else(|| !files.iter().any(|file| is_markup(file.bytes))) {
                    true => tables::preview(files, &submission.read.tables, &limits, &errors),
                    false => TablesPreview::default(),
                }
            });
            Ok(Preview { summary, sheets, settings, errors, warnings })
        });
        Ok(previewed.await?.0)
    }
}
