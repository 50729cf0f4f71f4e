//! PostgreSQL, shared by any number of processes.
//!
//! Every write is a single statement, so a frozen process never sits in an open transaction, holding locks.

mod notifications;
mod pool;

use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection};
use tokio::sync::mpsc;
use tokio::time::timeout;

use super::changes::{Changes, Topic};
use super::statement::{Dialect, Row, Statement};
use super::{Error, Result, migrations};
use pool::Pool;

const DIALECT: Dialect = Dialect {
    now: "CAST(extract(epoch FROM statement_timestamp()) * 1000 AS BIGINT)",
    skip_locked: "FOR UPDATE SKIP LOCKED",
    index: |_| String::new(),
    queue_has_room: "queue_has_room($2, $3)",
    may_run_another: "may_run_another(tenant, $5)",
    id_is_listed: "id = ANY (ARRAY(SELECT json_array_elements_text(CAST($1 AS JSON))))",
    name_contains: "position($6 IN folded_name) > 0",
};

/// Long enough for the largest document; it ends the wait for a server that vanished without closing the connection.
const STATEMENT_TIMEOUT: Duration = Duration::from_secs(60);

pub(super) struct Postgres {
    pool: Pool,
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

        let pool = Pool::new(options.clone());
        Ok(Self { announcements: notifications::start(&pool, options, changes), pool })
    }

    pub async fn run(&self, statement: Statement) -> Result<Vec<Row>> {
        let mut query = statement.query(with_documents(&statement));
        for (_, body) in &statement.documents {
            query = query.bind(body.as_slice());
        }
        Ok(self.pool.fetch(query).await?.into_iter().map(Row::Postgres).collect())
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
