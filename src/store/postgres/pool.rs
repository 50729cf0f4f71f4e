//! Connections on which no wait is endless.
//!
//! A server can vanish without closing its connections, as in a failover, and sqlx sets no timeout on its sockets.

use std::time::Duration;

use sqlx::pool::PoolConnection;
use sqlx::postgres::{PgArguments, PgConnectOptions, PgPoolOptions, PgRow};
use sqlx::query::Query;
use sqlx::{Connection, Executor, PgPool, Postgres};
use tokio::time::timeout;

use super::STATEMENT_TIMEOUT;
use crate::store::{Error, Result};

/// A queue outruns the planner's statistics, and a plan made for an empty table stays cached. Every statement has
/// its index, so other scans, and joins that read a whole index, are ruled out. The statements rely on READ COMMITTED,
/// and a 202 on a synchronous commit.
const SESSION: &str = "
    SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off;
    SET jit = off; SET plan_cache_mode = force_generic_plan; SET default_transaction_isolation = 'read committed';
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";

/// Or else a statement that waits for a lock outlives a connection given up. Not every server has the setting.
const NOTICE_HANG_UPS: &str =
    "DO $$ BEGIN SET client_connection_check_interval = '1s'; EXCEPTION WHEN OTHERS THEN NULL; END $$";

/// With the one that listens, nine processes fit PostgreSQL's default limit.
const CONNECTIONS: u32 = 9;
/// sqlx retries a refused connection for this long, so it is also how long a 503 takes while the server is down.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(3);
/// Less than that, so that a connection given up makes room for whoever waits.
const RELEASE_TIMEOUT: Duration = Duration::from_secs(2);
/// A connection idle for longer is tested before use.
const TRUSTED_IDLE: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(super) struct Pool(PgPool);

impl Pool {
    pub fn new(options: PgConnectOptions) -> Self {
        let pool = PgPoolOptions::new()
            .max_connections(CONNECTIONS)
            .acquire_timeout(ACQUIRE_TIMEOUT)
            .test_before_acquire(false)
            .before_acquire(|connection, age| {
                Box::pin(async move { Ok(age.idle_for < TRUSTED_IDLE || connection.ping().await.is_ok()) })
            })
            .after_connect(|connection, _| {
                Box::pin(async move {
                    connection.execute(SESSION).await?;
                    connection.execute(NOTICE_HANG_UPS).await.map(drop)
                })
            });
        Self(pool.connect_lazy_with(options))
    }

    pub async fn fetch(&self, query: Query<'_, Postgres, PgArguments>) -> Result<Vec<PgRow>> {
        let mut lent = Lent(self.0.acquire().await?);
        Ok(timeout(STATEMENT_TIMEOUT, query.fetch_all(&mut *lent.0)).await.map_err(|_| Error::Timeout)??)
    }

    pub async fn close(&self) {
        self.0.close().await;
    }

    pub async fn closed(&self) {
        self.0.close_event().await;
    }
}

/// sqlx takes a connection back only once the server has answered on it, and keeps its place in the pool till then.
struct Lent(PoolConnection<Postgres>);

impl Drop for Lent {
    fn drop(&mut self) {
        tokio::spawn(timeout(RELEASE_TIMEOUT, self.0.return_to_pool()));
    }
}
