//! Tells the other processes what changed, by `NOTIFY`. A payload is the sender's id, then the topics' slots.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use sqlx::AssertSqlSafe;
use sqlx::postgres::{PgConnectOptions, PgListener, PgPoolOptions};
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};
use uuid::Uuid;

use super::pool::Pool;
use crate::store::changes::{Changes, Topic};
use crate::store::{Error, Result};

const CHANNEL: &str = "takt";
/// Keeps a payload below PostgreSQL's 8,000 bytes.
const TOPICS_PER_NOTIFICATION: usize = 1000;
/// Lets a batch gather.
const NOTIFICATION_PAUSE: Duration = Duration::from_millis(5);
const RELISTEN_PAUSE: Duration = Duration::from_secs(1);
/// After this much silence, the listening connection is tested by listening again, which changes nothing.
const QUIET: Duration = Duration::from_secs(30);

/// Sends what goes into the channel, and wakes `changes` for what others send, until the pool closes.
pub(super) fn start(pool: &Pool, options: PgConnectOptions, changes: &Arc<Changes>) -> mpsc::Sender<Topic> {
    let process = Uuid::now_v7().to_string();
    let (announcements, topics) = mpsc::channel(TOPICS_PER_NOTIFICATION);
    tokio::spawn(notify(pool.clone(), process.clone(), topics));
    let (pool, changes) = (pool.clone(), changes.clone());
    tokio::spawn(async move {
        tokio::select! {
            () = pool.closed() => {}
            () = listen(&options, &process, &changes) => {}
        }
    });
    announcements
}

/// A transaction that notifies holds a server-wide lock while it commits. Notifying afterwards, and in batches, lets
/// the writes share their syncs.
async fn notify(pool: Pool, process: String, mut topics: mpsc::Receiver<Topic>) {
    let mut batch = Vec::new();
    while topics.recv_many(&mut batch, TOPICS_PER_NOTIFICATION).await > 0 {
        let slots: HashSet<_> = batch.drain(..).map(|topic| topic.slot().to_string()).collect();
        let payload = format!("{process} {}", Vec::from_iter(slots).join(" "));
        let _ = pool.fetch(sqlx::query("SELECT pg_notify($1, $2)").bind(CHANNEL).bind(payload)).await;
        sleep(NOTIFICATION_PAUSE).await;
    }
}

async fn listen(options: &PgConnectOptions, process: &str, changes: &Changes) {
    loop {
        if let Err(error) = relay(options, process, changes).await {
            tracing::debug!(%error, "not listening to the database");
        }
        sleep(RELISTEN_PAUSE).await;
    }
}

/// Returns when the connection is lost.
async fn relay(options: &PgConnectOptions, process: &str, changes: &Changes) -> Result<()> {
    // A pool of its own, since a dropped listener keeps its place there until the server answers.
    let own = PgPoolOptions::new().max_connections(1).connect_lazy_with(options.clone());
    let mut listener = PgListener::connect_with(&own).await?;
    listener.eager_reconnect(false);
    subscribe(&mut listener).await?;
    // What was sent while nobody listened is gone.
    changes.wake_all();
    loop {
        let Ok(received) = timeout(QUIET, listener.try_recv()).await else {
            subscribe(&mut listener).await?;
            continue;
        };
        let Some(notification) = received? else { return Ok(()) };
        let mut words = notification.payload().split(' ');
        if words.next() != Some(process) {
            words.filter_map(|slot| slot.parse().ok()).for_each(|slot| changes.wake_slot(slot));
        }
    }
}

/// Not `PgListener::listen`, which would add the channel to a list each time.
async fn subscribe(listener: &mut PgListener) -> Result<()> {
    let listening = sqlx::query(AssertSqlSafe(format!("LISTEN {CHANNEL}"))).execute(listener);
    timeout(QUIET, listening).await.map_err(|_| Error::Timeout)??;
    Ok(())
}
