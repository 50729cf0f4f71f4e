//! Tells the other processes what changed, by `NOTIFY`. A payload is the sender's id, then the topics' slots.

use std::collections::HashSet;
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};
use tokio_postgres::types::Type;
use uuid::Uuid;

use super::connection::Connection;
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
pub(super) fn start(pool: &Arc<Pool>, changes: &Arc<Changes>) -> mpsc::Sender<Topic> {
    let process = Uuid::now_v7().to_string();
    let (announcements, topics) = mpsc::channel(TOPICS_PER_NOTIFICATION);
    tokio::spawn(notify(pool.clone(), process.clone(), topics));
    tokio::spawn(listen(pool.clone(), process, changes.clone()));
    announcements
}

/// A transaction that notifies holds a server-wide lock while it commits. Notifying afterwards, and in batches, lets
/// the writes share their syncs.
async fn notify(pool: Arc<Pool>, process: String, mut topics: mpsc::Receiver<Topic>) {
    let mut batch = Vec::new();
    while topics.recv_many(&mut batch, TOPICS_PER_NOTIFICATION).await > 0 {
        let slots: HashSet<_> = batch.drain(..).map(|topic| topic.slot().to_string()).collect();
        let payload = format!("{process} {}", Vec::from_iter(slots).join(" "));
        let _ = pool
            .fetch("SELECT pg_notify($1, $2)", &[(&CHANNEL, Type::TEXT), (&payload, Type::TEXT)], payload.len())
            .await;
        sleep(NOTIFICATION_PAUSE).await;
    }
}

async fn listen(pool: Arc<Pool>, process: String, changes: Arc<Changes>) {
    while !pool.is_closed() {
        let mut generation = pool.generation.subscribe();
        match pool.connector.connect().await {
            Err(failure) => tracing::debug!(cause = failure.cause, "not listening to the database"),
            Ok(connection) if !connection.has_session => {
                tracing::info!("the database is behind a pooler, so what other processes change is found by polling");
                return connection.close().await;
            }
            Ok(mut connection) => {
                tokio::select! {
                    _ = generation.changed() => {}
                    Err(error) = relay(&mut connection, &process, &changes) => {
                        tracing::debug!(%error, "not listening to the database");
                    }
                }
                let _ = timeout(RELISTEN_PAUSE, connection.close()).await;
            }
        }
        sleep(RELISTEN_PAUSE).await;
    }
}

/// Returns when the connection is lost.
async fn relay(connection: &mut Connection, process: &str, changes: &Changes) -> Result<Infallible> {
    subscribe(connection).await?;
    // What was sent while nobody listened is gone.
    changes.wake_all();
    loop {
        let Ok(received) = timeout(QUIET, connection.notifications.recv()).await else {
            subscribe(connection).await?;
            continue;
        };
        let notification = received.ok_or_else(|| Error::Postgres("the connection is closed".into()))?;
        let mut words = notification.payload().split(' ');
        if words.next() != Some(process) {
            words.filter_map(|slot| slot.parse().ok()).for_each(|slot| changes.wake_slot(slot));
        }
    }
}

async fn subscribe(connection: &Connection) -> Result<()> {
    Ok(timeout(QUIET, connection.client.batch_execute(&format!("LISTEN {CHANNEL}")))
        .await
        .map_err(|_| Error::Timeout)??)
}
