//! The parts of a request that its job repeats, and changing them.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize};
use utoipa::ToSchema;

use super::{Error, Jobs, Result};
use crate::formats::tables::Cells;
use crate::problem::validate::label_faults;
use crate::problem::{self, Fault, Meta};
use crate::store::{Description, Job, Tenant};

/// Every poll returns a job's details.
pub(crate) const LARGEST_DETAILS: usize = 1 << 20;

#[derive(Serialize, Deserialize)]
pub(super) struct Details {
    pub name: Option<String>,
    pub meta: Option<Meta>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub labels: BTreeMap<String, String>,
    /// From reading the file, which the stored request no longer shows.
    pub file_warnings: Vec<Fault>,
    pub request_warnings: Vec<Fault>,
    /// Where a table's limits stand, for a conflict to name.
    #[serde(default, skip_serializing_if = "Cells::is_empty")]
    pub cells: Cells,
}

impl Details {
    pub fn of(job: &Job) -> Result<Self> {
        Ok(serde_json::from_str(&job.details)?)
    }

    pub fn describe(&self, keep: bool) -> Result<Description> {
        let json = serde_json::to_string(self)?;
        if json.len() > LARGEST_DETAILS {
            let message = format!(
                "the request's name, meta and warnings take more than the limit of {LARGEST_DETAILS} bytes; \
                 put bulky meta on its orders or operations"
            );
            return Err(problem::Error::TooLarge(message).into());
        }
        Ok(Description::new(json, self.name.as_deref(), &self.labels, keep))
    }
}

/// Changes to a job, as in RFC 7396: what is absent stays, and null removes.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = JobChanges)]
pub(crate) struct Changes {
    #[serde(default, deserialize_with = "given")]
    #[schema(value_type = Option<String>)]
    name: Option<Option<String>>,
    /// Merged into the job's labels.
    #[serde(default, deserialize_with = "given")]
    #[schema(value_type = Option<BTreeMap<String, Option<String>>>)]
    labels: Option<Option<BTreeMap<String, Option<String>>>>,
    /// Whether the job outlives the retention.
    #[serde(default, deserialize_with = "given")]
    #[schema(value_type = Option<bool>)]
    keep: Option<Option<bool>>,
}

/// Tells null from absent.
fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(json: D) -> std::result::Result<Option<T>, D::Error> {
    T::deserialize(json).map(Some)
}

impl Changes {
    fn applied_to(&self, job: &Job) -> Result<Description> {
        let mut details = Details::of(job)?;
        details.name = self.name.clone().unwrap_or(details.name);
        if self.labels == Some(None) {
            details.labels.clear();
        }
        for (key, value) in self.labels.iter().flatten().flatten() {
            match value {
                Some(value) => details.labels.insert(key.clone(), value.clone()),
                None => details.labels.remove(key),
            };
        }
        let faults = label_faults(&details.labels);
        if !faults.is_empty() {
            return Err(problem::Error::Invalid(faults).into());
        }
        details.describe(self.keep.map_or(job.keep, Option::unwrap_or_default))
    }
}

impl Jobs {
    /// With `only_as_read`, the job must not have changed in any way since it was read.
    pub async fn change(&self, tenant: &Tenant, mut job: Job, changes: &Changes, only_as_read: bool) -> Result<Job> {
        loop {
            let revision = only_as_read.then_some(job.revision);
            if let Some(changed) = self.store.describe(tenant, &job, revision, changes.applied_to(&job)?).await? {
                return Ok(changed);
            }
            job = self.get(tenant, job.id).await?;
            if only_as_read {
                return Err(Error::Changed);
            }
        }
    }
}
