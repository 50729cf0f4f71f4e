//! PostgreSQL, shared by any number of processes.
//!
//! Every write is a single statement, so a frozen process never sits in an open transaction, holding locks.

use std::collections::HashSet;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgListener, PgPoolOptions};
use sqlx::{AssertSqlSafe, ConnectOptions, Connection, PgPool};
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};
use uuid::Uuid;

use super::changes::{Changes, Topic};
use super::statement::{Dialect, Row, Statement};
use super::{Error, Result, migrations};

const DIALECT: Dialect = Dialect {
    now: "CAST(extract(epoch FROM statement_timestamp()) * 1000 AS BIGINT)",
    skip_locked: "FOR UPDATE SKIP LOCKED",
    queue_has_room: "queue_has_room($2, $3)",
};

/// A queue outruns the planner's statistics, and a plan made for an empty table stays cached. Every statement has
/// its index, so other scans are ruled out. The statements rely on READ COMMITTED, and a 202 on a synchronous commit.
const SESSION: &str = "
    SET enable_seqscan = off; SET enable_bitmapscan = off; SET jit = off; SET plan_cache_mode = force_generic_plan;
    SET default_transaction_isolation = 'read committed';
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";

const CHANNEL: &str = "takt";
const CONNECTIONS: u32 = 10;
/// sqlx retries a refused connection for this long, so it is also how long a 503 takes while the server is down.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(3);
/// Long enough for the largest document; it ends the wait for a server that vanished without closing the connection.
const STATEMENT_TIMEOUT: Duration = Duration::from_secs(60);
/// A connection idle for longer is tested before use.
const TRUSTED_IDLE: Duration = Duration::from_secs(1);
/// Keeps a payload far below PostgreSQL's 8,000 bytes.
const TOPICS_PER_NOTIFICATION: usize = 1000;
const NOTIFICATION_PAUSE: Duration = Duration::from_millis(5);
const RELISTEN_PAUSE: Duration = Duration::from_secs(1);
/// After this much silence, the listening connection is tested by listening again, which changes nothing.
const QUIET: Duration = Duration::from_secs(30);

pub(super) struct Postgres {
    pool: PgPool,
    announcements: mpsc::Sender<Topic>,
}

impl Postgres {
    pub async fn open(url: &str, changes: &Arc<Changes>) -> Result<Self> {
        let mut options = PgConnectOptions::from_str(url)?.disable_statement_logging();
        if options.get_application_name().is_none() {
            options = options.application_name("takt");
        }
        // On a connection of its own, which names the cause where a pool would only time out, and whose end releases
        // the migrator's lock even after a failure.
        let mut connection = timeout(STATEMENT_TIMEOUT, options.connect()).await.map_err(|_| Error::Timeout)??;
        migrations::postgres().run(&mut connection).await?;
        connection.close().await?;

        let pool = PgPoolOptions::new()
            .max_connections(CONNECTIONS)
            .acquire_timeout(ACQUIRE_TIMEOUT)
            .test_before_acquire(false)
            .before_acquire(|connection, age| {
                Box::pin(async move { Ok(age.idle_for < TRUSTED_IDLE || connection.ping().await.is_ok()) })
            })
            .after_connect(|connection, _| {
                Box::pin(async move { sqlx::Executor::execute(connection, SESSION).await.map(drop) })
            })
            .connect_lazy_with(options);
        let process = Uuid::now_v7().to_string();
        let (announcements, topics) = mpsc::channel(TOPICS_PER_NOTIFICATION);
        tokio::spawn(notify(pool.clone(), process.clone(), topics));
        tokio::spawn(listen(pool.clone(), process, changes.clone()));
        Ok(Self { pool, announcements })
    }

    pub async fn run(&self, statement: Statement) -> Result<Vec<Row>> {
        let mut query = statement.query(with_documents(&statement));
        for (_, body) in &statement.documents {
            query = query.bind(body.as_slice());
        }
        let mut connection = self.pool.acquire().await?;
        match timeout(STATEMENT_TIMEOUT, query.fetch_all(&mut *connection)).await {
            Ok(rows) => Ok(rows?.into_iter().map(Row::Postgres).collect()),
            Err(_) => {
                drop(connection.detach());
                Err(Error::Timeout)
            }
        }
    }

    /// Best effort: subscribers also poll.
    pub fn announce(&self, topic: Topic) {
        let _ = self.announcements.try_send(topic);
    }

    pub async fn close(&self) {
        self.pool.close().await;
    }
}

fn with_documents(statement: &Statement) -> String {
    let sql = statement.sql(&DIALECT);
    if statement.documents.is_empty() {
        return sql;
    }
    let documents: Vec<_> = (statement.parameters() + 1..)
        .zip(&statement.documents)
        .map(|(parameter, (kind, _))| format!("SELECT id, '{}', ${parameter} FROM job", kind.name()))
        .collect();
    format!(
        "WITH job AS ({sql}), attached AS (
             INSERT INTO documents (job_id, kind, body) {} ON CONFLICT (job_id, kind) DO UPDATE SET body = excluded.body)
         SELECT * FROM job",
        documents.join(" UNION ALL ")
    )
}

/// A transaction that notifies holds a server-wide lock while it commits. Notifying afterwards, and in batches, lets
/// the writes share their syncs.
async fn notify(pool: PgPool, process: String, mut topics: mpsc::Receiver<Topic>) {
    let mut batch = Vec::new();
    while topics.recv_many(&mut batch, TOPICS_PER_NOTIFICATION).await > 0 {
        let slots: HashSet<_> = batch.drain(..).map(|topic| topic.slot().to_string()).collect();
        let payload = format!("{process} {}", Vec::from_iter(slots).join(" "));
        let sent = sqlx::query("SELECT pg_notify($1, $2)").bind(CHANNEL).bind(payload).execute(&pool);
        let _ = timeout(STATEMENT_TIMEOUT, sent).await;
        sleep(NOTIFICATION_PAUSE).await;
    }
}

async fn listen(pool: PgPool, process: String, changes: Arc<Changes>) {
    while !pool.is_closed() {
        if let Err(error) = relay(&pool, &process, &changes).await {
            tracing::debug!(%error, "not listening to the database");
        }
        sleep(RELISTEN_PAUSE).await;
    }
}

/// Returns when the connection is lost.
async fn relay(pool: &PgPool, process: &str, changes: &Changes) -> Result<()> {
    let mut listener = PgListener::connect_with(pool).await?;
    listener.eager_reconnect(false);
    listener.listen(CHANNEL).await?;
    // What was sent while nobody listened is gone.
    changes.wake_all();
    loop {
        let Ok(received) = timeout(QUIET, listener.try_recv()).await else {
            let tested = timeout(QUIET, sqlx::query(AssertSqlSafe(format!("LISTEN {CHANNEL}"))).execute(&mut listener));
            tested.await.map_err(|_| Error::Timeout)??;
            continue;
        };
        let Some(notification) = received? else { return Ok(()) };
        let mut words = notification.payload().split(' ');
        if words.next() != Some(process) {
            words.filter_map(|slot| slot.parse().ok()).for_each(|slot| changes.wake_slot(slot));
        }
    }
}
