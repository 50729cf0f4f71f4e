//! From a posted file to a queued job.

use std::mem::take;
use std::sync::atomic::Ordering;

use sha2::{Digest, Sha256};
use tokio::runtime::Handle;

use super::details::Details;
use super::memory::{Share, Size, estimate};
use super::{Error, Input, Jobs, Posted, Replanning, Result, blocking, callbacks, telemetry, vocabulary};
use crate::formats::tables::ColumnUse;
use crate::formats::{self, ReadOptions, Reading};
use crate::planning;
use crate::problem::{self, Fault, Hint, Limits, Options, Request};
use crate::schedule::Schedule;
use crate::store::{Document, Idempotency, Job, JobId, NewJob, Tenant};

/// A job's details are read at every poll, so few of a table's cells are kept with it.
const MOST_STORED_CELLS: usize = 300;
/// From this size on, it pays to ask whether the queue is full before reading the body.
const LARGE_BODY: usize = 64 << 10;

pub(crate) struct Submission {
    pub files: Vec<Posted>,
    pub read: ReadOptions,
    pub overrides: Overrides,
    /// The settings in `read` and `overrides` as the client gave them, in an order that does not depend on the client.
    pub parameters: Vec<(String, String)>,
    /// The parent of the job's spans.
    pub traceparent: Option<String>,
    pub replanning: Option<Replanning>,
}

/// What replaces the body's own values, which most formats cannot state.
#[derive(Default)]
pub(crate) struct Overrides {
    pub name: Option<String>,
    pub priority: Option<i64>,
    pub callback_url: Option<String>,
    pub options: Options,
}

impl Overrides {
    pub(super) fn apply_to(&self, request: &mut Request) {
        request.name = self.name.clone().or(request.name.take());
        request.priority = self.priority.or(request.priority);
        request.callback_url = self.callback_url.clone().or(request.callback_url.take());
        request.options.override_with(&self.options);
    }
}

impl Input for Submission {
    fn files(&self) -> impl Iterator<Item = &[u8]> {
        self.files.iter().map(Posted::as_sent)
    }
}

impl Submission {
    /// Stored, so it must come out the same in every release.
    fn fingerprint(&self) -> [u8; 32] {
        let mut digest = Sha256::new();
        let parameters = self.parameters.iter().flat_map(|(name, value)| [name.as_bytes(), value.as_bytes()]);
        let files = self.files.iter().flat_map(|file| file.name.iter().map(String::as_bytes).chain([file.as_sent()]));
        for part in parameters.chain(files) {
            digest.update((part.len() as u64).to_le_bytes());
            digest.update(part);
        }
        digest.finalize().into()
    }

    pub(super) fn with_files<T>(&self, read: impl FnOnce(&[formats::File<'_>]) -> T) -> T {
        // The option wins over a stated charset.
        let is_chosen = self.parameters.iter().any(|(name, _)| name == "encoding");
        let contents: Vec<_> =
            self.files.iter().map(|file| if is_chosen { file.as_sent().into() } else { file.decoded() }).collect();
        let files =
            self.files.iter().zip(&contents).map(|(file, bytes)| formats::File { name: file.name.as_deref(), bytes });
        read(&Vec::from_iter(files))
    }

    pub(super) fn read(&self, limits: Limits) -> Result<Reading> {
        let options = ReadOptions { limits, ..self.read.clone() };
        let mut reading = self.with_files(|files| formats::read_files(files, &options))?;
        self.overrides.apply_to(&mut reading.request);
        Ok(reading)
    }
}

/// The header's specification puts a key in quotes, and most clients do not. Release 0.1 stores it as it is sent.
fn other_spelling(key: &str) -> String {
    match key.strip_prefix('"').and_then(|key| key.strip_suffix('"')) {
        Some(bare) => bare.split(r"\\").map(|part| part.replace("\\\"", "\"")).collect::<Vec<_>>().join("\\"),
        None => format!("\"{}\"", key.replace('\\', r"\\").replace('"', "\\\"")),
    }
}

impl Jobs {
    /// The warnings, or the error, that submitting would get, and how a table's columns were read.
    pub async fn validate(&self, tenant: &Tenant, submission: Submission) -> Result<(Vec<Fault>, Vec<ColumnUse>)> {
        let (jobs, owner) = (self.clone(), tenant.clone());
        let validated = self.read_within_memory(tenant, submission, move |submission, limits, share| {
            let mut reading = submission.read(limits)?;
            let columns = take(&mut reading.columns);
            let (_, details) = jobs.admit(&owner, &mut reading, &limits, share)?;
            Ok(([details.file_warnings, details.request_warnings].concat(), columns))
        });
        Ok(validated.await?.0)
    }

    /// Returns once the job is stored durably.
    pub async fn submit(&self, tenant: &Tenant, submission: Submission, key: Option<String>) -> Result<Job> {
        let (submission, idempotency) = match key {
            None => (submission, None),
            Some(key) => {
                let (fingerprint, submission) = blocking(move || Ok((submission.fingerprint(), submission))).await?;
                (submission, Some(Idempotency { other_spelling: other_spelling(&key), key, fingerprint }))
            }
        };
        // First, because the queue may have filled, or a hinted job or a parent expired, since the original was accepted.
        if let Some(job) = self.replay(tenant, idempotency.as_ref()).await? {
            return Ok(job);
        }
        let max_queued = self.settings.max_queued;
        if submission.length() < LARGE_BODY || self.store.queue_length(tenant).await? < i64::from(max_queued) {
            let (job, _share) = self.prepare(tenant, submission).await?;
            if let Some(job) = self.store.insert(tenant, job, idempotency.as_ref(), max_queued).await? {
                telemetry::submitted();
                tracing::info!(job = %job.id, tenant = tenant.name(), "job queued");
                return Ok(job);
            }
        }
        self.replay(tenant, idempotency.as_ref()).await?.ok_or(Error::QueueFull(max_queued))
    }

    async fn replay(&self, tenant: &Tenant, idempotency: Option<&Idempotency>) -> Result<Option<Job>> {
        let Some(idempotency) = idempotency else { return Ok(None) };
        match self.store.find_by_key(tenant, idempotency).await? {
            Some((_, false)) => Err(Error::KeyReused),
            found => Ok(found.map(|(job, _)| job)),
        }
    }

    async fn prepare(&self, tenant: &Tenant, mut submission: Submission) -> Result<(NewJob, Share)> {
        if let Some(replanning) = submission.replanning.take() {
            return self.prepare_replan(tenant, submission, replanning).await;
        }
        let (jobs, owner) = (self.clone(), tenant.clone());
        self.read_within_memory(tenant, submission, move |submission, limits, share| {
            let (job, _) = jobs.admit(&owner, &mut submission.read(limits)?, &limits, share)?;
            Ok(NewJob { traceparent: submission.traceparent.clone(), ..job })
        })
        .await
    }

    /// Blocks.
    pub(super) fn admit(
        &self,
        tenant: &Tenant,
        reading: &mut Reading,
        limits: &Limits,
        share: &mut Share,
    ) -> Result<(NewJob, Details)> {
        let Reading { request, warnings, cells, .. } = reading;
        let (file_warnings, mut cells) = (take(warnings), take(cells));
        if let Some(hint) = &mut request.hint {
            self.copy_hinted_schedule(tenant, hint, share)?;
        }
        let mut faults = self.faults_against_settings(request);
        let (mut request_warnings, expansion) = match planning::validate_and_count(request, limits) {
            Ok(found) => found,
            Err(problem::Error::Invalid(more)) => {
                faults.retain(|fault| more.iter().all(|other| other.pointer != fault.pointer));
                faults.extend(more);
                (Vec::new(), 0)
            }
            Err(error) => return Err(error.into()),
        };
        if !faults.is_empty() {
            faults.truncate(Fault::MOST);
            return Err(problem::Error::Invalid(faults).into());
        }
        let (name, meta, labels) = (request.name.clone(), request.meta.clone(), request.labels.clone());
        cells.name_in(&mut request_warnings);
        cells.truncate(MOST_STORED_CELLS);
        let details = Details { name, meta, labels, file_warnings, request_warnings, cells };
        Ok((self.new_job(request, expansion, &details)?, details))
    }

    fn new_job(&self, request: &Request, expansion: usize, details: &Details) -> Result<NewJob> {
        let description = details.describe(request.keep.unwrap_or(false))?;
        let json = serde_json::to_vec(request)?;
        let needs = estimate::solving(&json, request.problem.operation_count(), expansion);
        let most = self.largest_worker.load(Ordering::Relaxed);
        if needs > most {
            return Err(Error::NeverFits { needs: Size(needs), most: Size(most) });
        }
        let callback_url =
            request.callback_url.as_ref().map(|url| callbacks::admit(url, &self.settings.callback_hosts));
        Ok(NewJob {
            id: JobId::generate(),
            priority: request.priority.unwrap_or(0),
            description,
            vocabulary: vocabulary::needed_for(&json),
            memory_bytes: needs,
            // In its ASCII form, which any database can store.
            callback_url: callback_url.and_then(|url| url.ok()).map(String::from),
            traceparent: None,
            parent: None,
            request: json,
        })
    }

    fn copy_hinted_schedule(&self, tenant: &Tenant, hint: &mut Hint, share: &mut Share) -> Result<()> {
        let Some(id) = hint.job.take() else { return Ok(()) };
        if !hint.operations.is_empty() {
            return Err(problem::Error::invalid("/hint", "a hint has either `operations` or `job`, not both").into());
        }
        let id = id.parse().map_err(|_| Error::HintNotFound)?;
        let cost = |size| estimate::PARSED_SCHEDULE * size;
        let found =
            Handle::current().block_on(self.document_within_memory(tenant, (id, Document::Schedule), share, cost));
        let (_, schedule) =
            found.map_err(|error| if matches!(error, Error::NotFound) { Error::HintNotFound } else { error })?;
        let schedule = schedule.map(|bytes| serde_json::from_slice::<Schedule>(&bytes)).transpose()?;
        let schedule = schedule.filter(|schedule| schedule.operations.is_some());
        let missing = || problem::Error::invalid("/hint/job", format!("job {id} has no schedule to start from"));
        hint.operations = schedule.ok_or_else(missing)?.entries();
        Ok(())
    }

    fn faults_against_settings(&self, request: &Request) -> Vec<Fault> {
        let settings = &self.settings;
        let mut faults = Vec::new();
        let longest = settings.max_time_limit.as_secs_f64();
        if request.options.time_limit_s.is_some_and(|seconds| seconds > longest) {
            faults.push(Fault::new("/options/time_limit_s", format!("this service allows at most {longest} seconds")));
        }
        if request.options.threads.is_some_and(|threads| threads > settings.max_threads) {
            let message = format!("this service allows at most {} threads", settings.max_threads);
            faults.push(Fault::new("/options/threads", message));
        }
        if let Some(Err(message)) =
            request.callback_url.as_ref().map(|url| callbacks::admit(url, &settings.callback_hosts))
        {
            faults.push(Fault::new("/callback_url", message));
        }
        faults
    }
}
