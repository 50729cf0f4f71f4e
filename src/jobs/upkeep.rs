//! What every process does now and then: take back abandoned jobs, and remove old ones.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use tokio::time::sleep;
use uuid::Uuid;

use super::outage::Outage;
use super::{Jobs, telemetry};
use crate::store::{PRESENCE, Provisions};

/// Small beside a lease, to which it adds in a takeover.
const REAP_INTERVAL: Duration = Duration::from_secs(1);
/// While the database is away, living workers cannot renew their leases. They get this long once it is back.
const GRACE: Duration = Duration::from_secs(5);
/// A third of [`PRESENCE`].
const REPORT_INTERVAL: Duration = Duration::from_secs(10);

pub(super) async fn reap(jobs: Jobs) {
    let mut outage = Outage::of("reaching the database");
    let mut reaping = Outage::of("taking back abandoned jobs");
    let mut in_touch_since = Instant::now();
    let mut last_touch = Instant::now();
    while jobs.shutdown.or(sleep(REAP_INTERVAL)).await.is_some() {
        let now = outage.watch(jobs.store.now().await);
        if now.is_none() || last_touch.elapsed() > GRACE {
            in_touch_since = Instant::now();
        }
        last_touch = Instant::now();
        if let Some(now) = now.filter(|_| in_touch_since.elapsed() >= GRACE) {
            for job in reaping.watch(jobs.store.reap(now).await).unwrap_or_default() {
                telemetry::reaped(&job);
            }
        }
    }
}

/// Also tells the other processes of this one. Removing cannot be undone, so the longest retention among the
/// living processes holds for all.
pub(super) async fn expire(jobs: Jobs) {
    let solving_bytes = (jobs.settings.workers > 0).then(|| jobs.memory.largest());
    let (process, own) = (Uuid::now_v7(), Provisions { retention: jobs.settings.retention, solving_bytes });
    let (mut reporting, mut expiring) = (Outage::of("reporting to the other processes"), Outage::of("expiring jobs"));
    let pause = own.retention.min(REPORT_INTERVAL);
    let work = async {
        // Processes that start together, or that the database was away from, get time to report.
        let mut patient_until = Instant::now() + pause;
        loop {
            let all = reporting.watch(jobs.store.report(process, own).await);
            if let Some(all) = all {
                jobs.largest_worker.store(all.solving_bytes.unwrap_or(u64::MAX), Ordering::Relaxed);
            }
            match all {
                None => patient_until = Instant::now() + PRESENCE,
                Some(_) if Instant::now() < patient_until => {}
                Some(all) if expiring.watch(jobs.store.expire(all.retention).await) == Some(true) => continue,
                Some(_) => {}
            }
            sleep(pause).await;
        }
    };
    jobs.shutdown.or(work).await;
    let _ = jobs.store.leave(process).await;
}
