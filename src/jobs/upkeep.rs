//! What every process does now and then: take back abandoned jobs, and remove old ones.

use std::time::{Duration, Instant};

use tokio::time::sleep;

use super::outage::Outage;
use super::{Jobs, telemetry};

/// Small beside a lease, to which it adds in a takeover.
const REAP_INTERVAL: Duration = Duration::from_secs(1);
/// While the database is away, living workers cannot renew their leases. They get this long once it is back.
const GRACE: Duration = Duration::from_secs(5);
const LONGEST_EXPIRY_INTERVAL: Duration = Duration::from_secs(60);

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

pub(super) async fn expire(jobs: Jobs) {
    let retention = jobs.settings.retention;
    let mut outage = Outage::of("expiring jobs");
    while jobs.shutdown.or(sleep(retention.min(LONGEST_EXPIRY_INTERVAL))).await.is_some() {
        while !jobs.shutdown.has_begun() && outage.watch(jobs.store.expire(retention).await) == Some(true) {}
    }
}
