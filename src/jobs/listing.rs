//! Pages of a tenant's jobs.

use super::details::Details;
use super::{Jobs, Result};
use crate::store::{Filter, Job, Listed, Position, Tenant, fold_case};

pub(crate) struct Page {
    /// Each needs [`Jobs::with_details`].
    pub jobs: Vec<Job>,
    /// Where another page follows.
    pub next: Option<Position>,
}

impl Jobs {
    pub async fn list(
        &self,
        tenant: &Tenant,
        filter: &Filter,
        mut after: Option<Position>,
        limit: u32,
    ) -> Result<Page> {
        // One more than asked for tells whether there is another page.
        let wanted = limit as usize + 1;
        let mut jobs = Vec::new();
        while jobs.len() < wanted {
            let found = self.store.list(tenant, filter, after, limit + 1).await?;
            let is_last = found.len() < wanted;
            for Listed { job, is_name_checked } in found {
                after = Some(Position::of(&job));
                if is_name_checked || self.has_in_name(tenant, &job, filter).await? {
                    jobs.push(job);
                }
            }
            if is_last {
                break;
            }
        }
        let has_more = jobs.len() >= wanted;
        jobs.truncate(limit as usize);
        Ok(Page { next: jobs.last().filter(|_| has_more).map(Position::of), jobs })
    }

    /// A listed job comes without details that are long. `None` if it is gone since.
    pub async fn with_details(&self, tenant: &Tenant, job: Job) -> Result<Option<Job>> {
        if !job.details.is_empty() {
            return Ok(Some(job));
        }
        Ok(self.store.job(tenant, job.id).await?.map(|whole| Job { details: whole.details, ..job }))
    }

    async fn has_in_name(&self, tenant: &Tenant, job: &Job, filter: &Filter) -> Result<bool> {
        let Some(job) = self.with_details(tenant, job.clone()).await? else { return Ok(false) };
        let name = fold_case(&Details::of(&job)?.name.unwrap_or_default());
        Ok(filter.name.as_deref().is_none_or(|part| name.contains(&fold_case(part))))
    }
}
