//! The blocking side of an attempt: resume, solve, and turn what the solver reports into checkpoints.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::Notify;

use super::details::Details;
use super::memory::{Share, Size, estimate};
use super::{Error, History, Result, Settings, telemetry};
use crate::formats;
use crate::planning::{Context, Observer, Progress};
use crate::problem::{self, Limits, Options, Request};
use crate::schedule::{Schedule, StopReason};
use crate::solver::Reserve;
use crate::store::{Checkpoint, Job, Standing};

/// Both databases refuse a value of about 1 GB.
const LARGEST_SCHEDULE: usize = 990_000_000;

/// The signature of [`crate::planning::solve`].
pub(super) type Solve = fn(Arc<Request>, Context, &dyn Observer) -> std::result::Result<Schedule, problem::Error>;

pub(super) struct Inputs {
    pub job: Job,
    pub request: Vec<u8>,
    /// An earlier attempt's best.
    pub schedule: Option<Vec<u8>>,
}

pub(super) struct Run {
    spent_before: Duration,
    began: OnceLock<Instant>,
    stopped: AtomicBool,
    unsaved: Notify,
    seen: Mutex<Seen>,
    share: Mutex<Share>,
}

#[derive(Default)]
struct Seen {
    latest: Option<Progress>,
    history: History,
    /// What is stored already. Nothing worse may replace it.
    resumed_objective: Option<i64>,
}

impl Seen {
    fn is_setback(&self, objective: Option<i64>) -> bool {
        self.resumed_objective.is_some_and(|resumed| objective.is_none_or(|objective| objective > resumed))
    }
}

impl Run {
    pub fn after(spent_before: Duration, share: Share) -> Self {
        let (began, stopped, unsaved, seen) = Default::default();
        Self { spent_before, began, stopped, unsaved, seen, share: share.into() }
    }

    pub fn share(&self) -> MutexGuard<'_, Share> {
        self.share.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// As many of the wanted threads as there is memory for.
    fn afford_threads(&self, wanted: u64) -> u64 {
        let mut share = self.share();
        let each = estimate::further_thread(share.bytes());
        let threads = 1 + (1..wanted).take_while(|_| share.try_add_spare(each)).count() as u64;
        if threads < wanted {
            tracing::info!(threads, wanted, "solving on fewer threads, for want of memory");
        }
        threads
    }

    /// Like a further thread, a search that needs much memory runs only where that can be spared.
    fn reserve(&self) -> Reserve {
        let (memory, span) = (self.share().memory().clone(), tracing::Span::current());
        Reserve::of(move |bytes| {
            let mut share = memory.empty_share();
            if share.try_add_spare(bytes) {
                return Some(Box::new(share));
            }
            tracing::info!(parent: &span, needs = %Size(bytes), "solving without a search for proofs, for want of memory");
            None
        })
    }

    /// Over all attempts.
    pub fn spent(&self) -> Duration {
        self.spent_before + self.began.get().map_or(Duration::ZERO, Instant::elapsed)
    }

    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    pub fn continue_history(&self, history: History) {
        self.seen().history = history;
    }

    pub async fn improvement(&self) {
        self.unsaved.notified().await;
    }

    pub fn mark_unsaved(&self) {
        self.unsaved.notify_one();
    }

    pub fn solve(&self, inputs: Inputs, settings: &Settings, solve: Solve) -> Result<Checkpoint> {
        let Inputs { job, request: json, schedule: stored } = inputs;
        // It was admitted once, perhaps under other limits.
        let mut request = formats::json::read_request(&json, &Limits::NONE)?;
        drop(json);
        request.options.threads =
            Some(self.afford_threads(request.options.threads.unwrap_or(settings.threads_per_job as u64)));
        let read_stored = || stored.as_deref().map(serde_json::from_slice::<Schedule>).transpose();
        let default_limit = Options::DEFAULT_TIME_LIMIT_S.min(settings.max_time_limit.as_secs_f64());
        let limit = Duration::try_from_secs_f64(request.options.time_limit_s.unwrap_or(default_limit));
        let Details { file_warnings, cells, .. } = Details::of(&job)?;
        let context = Context {
            limits: Limits::NONE,
            threads: None,
            time_left: limit.ok().map(|limit| limit.saturating_sub(self.spent_before)),
            incumbent: read_stored()?.filter(|stored| stored.operations.is_some()).map(|stored| stored.entries()),
            proved_bound: job.standing.lower_bound,
            warnings: file_warnings,
            statistics: Arc::default(),
            reserve: self.reserve(),
        };
        let statistics = Arc::clone(&context.statistics);
        self.seen().resumed_objective = job.standing.objective;
        self.began.get_or_init(Instant::now);
        let mut schedule = solve(Arc::new(request), context, self)?;
        cells.name_in_schedule(&mut schedule);
        statistics.false_bounds().into_iter().for_each(|false_bound| telemetry::false_bound(&job, false_bound));

        let stop_reason = schedule.stop_reason;
        let is_setback = self.seen().is_setback(schedule.objective);
        if is_setback && let Some(stored) = read_stored()? {
            schedule = stored;
        }
        if let Some(bound) = schedule.lower_bound {
            self.seen().history.record(self.spent(), schedule.objective, bound);
        }
        // An interrupted job may go on elsewhere, and until then its schedule has no reason to show.
        schedule.stop_reason = stop_reason.filter(|&reason| reason != StopReason::Cancelled);
        self.checkpoint(&schedule)
    }

    /// Builds and checks the latest schedule.
    pub fn incumbent(&self) -> Result<Checkpoint> {
        let latest = self.seen().latest.clone();
        latest.map_or_else(|| Ok(self.time_alone()), |progress| self.checkpoint(&progress.schedule()?))
    }

    pub fn time_alone(&self) -> Checkpoint {
        Checkpoint { spent: self.spent(), ..Checkpoint::default() }
    }

    fn checkpoint(&self, schedule: &Schedule) -> Result<Checkpoint> {
        let progress = serde_json::to_vec(&self.seen().history)?;
        let json = serde_json::to_vec(schedule)?;
        if json.len() > LARGEST_SCHEDULE {
            return Err(Error::Internal(format!("the schedule is too large to store: {} bytes", json.len())));
        }
        let Schedule { outcome, stop_reason, objective, makespan, lower_bound, gap, .. } = *schedule;
        Ok(Checkpoint {
            spent: self.spent(),
            standing: Standing { outcome: Some(outcome), stop_reason, objective, makespan, lower_bound, gap },
            schedule: Some(json.into()),
            progress: Some(progress.into()),
        })
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Run {
    fn improved(&self, progress: &Progress) {
        let mut seen = self.seen();
        if !seen.is_setback(progress.objective) {
            seen.history.record(self.spent(), progress.objective, progress.lower_bound);
            seen.latest = Some(progress.clone());
            self.mark_unsaved();
        }
    }

    fn is_cancelled(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }
}
