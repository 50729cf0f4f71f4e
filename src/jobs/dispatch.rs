//! Claims a job whenever a worker is free.

use tokio::task::JoinSet;
use tracing::Instrument;

use super::outage::Outage;
use super::pool::Pool;
use super::run::Solve;
use super::{Jobs, attempt, telemetry, vocabulary};
use crate::store::{Abilities, Topic};

/// A worker is free as soon as it has solved, while its result is being stored. This many results may wait so.
const MOST_UNSTORED: usize = 8;

pub(super) async fn run(jobs: Jobs, pool: Pool, solve: Solve) {
    let mut attempts = JoinSet::new();
    let mut queue = jobs.store.subscribe(Topic::Queue);
    let mut outage = Outage::of("claiming a job");
    while let Some(worker) = jobs.shutdown.or(pool.free_worker()).await {
        while attempts.try_join_next().is_some() {}
        if attempts.len() >= jobs.settings.workers + MOST_UNSTORED {
            attempts.join_next().await;
            continue;
        }
        let abilities = Abilities {
            is_idle: attempts.is_empty(),
            free_bytes: jobs.memory.room(),
            vocabulary: *vocabulary::KNOWN,
            max_running_per_tenant: jobs.settings.max_running_per_tenant,
        };
        let is_constrained =
            abilities.max_running_per_tenant.is_some() || abilities.free_bytes < jobs.memory.largest() / 2;
        let Some(claim) = outage.watch(jobs.store.claim(&abilities).await).flatten() else {
            // An attempt that ends frees memory, and a place under its tenant's limit.
            let news = async {
                tokio::select! {
                    () = queue.changed() => {}
                    Some(_) = attempts.join_next(), if is_constrained => {}
                }
            };
            jobs.shutdown.or(news).await;
            continue;
        };
        // At once, so that the next claim counts it.
        let mut share = jobs.memory.empty_share();
        let _ = share.try_resize(claim.memory_bytes);
        telemetry::claimed(&claim.job);
        let alone = claim.is_last_attempt;
        let span = tracing::info_span!("attempt", job = %claim.job.id, number = claim.lease.attempt);
        attempts.spawn(attempt::run(jobs.clone(), claim, share, worker, solve).instrument(span));
        if alone {
            attempts.join_next().await;
        }
    }
    while attempts.join_next().await.is_some() {}
}
