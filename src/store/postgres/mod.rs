//! PostgreSQL, shared by any number of processes.
//!
//! Every write is a single statement, so a frozen process never sits in an open transaction, holding locks.

mod connection;
mod connector;
mod migrate;
mod notifications;
mod passfile;
mod pool;
mod server;
mod tls;
mod url;

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc;
use tokio_postgres::error::SqlState;
use tokio_postgres::types::Type;

use super::changes::{Changes, Topic};
use super::statement::{Dialect, Row, Statement, Value};
use super::{Error, Result};
use connection::Parameter;
use connector::Connector;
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

/// With the one that listens, nine processes fit PostgreSQL's default limit.
const DEFAULT_CONNECTIONS: u32 = 9;

pub(super) struct Postgres {
    pool: Arc<Pool>,
    announcements: mpsc::Sender<Topic>,
    /// Whether its encoding has every character.
    pub takes_any_text: bool,
}

impl Postgres {
    pub async fn open(url: &str, connections: Option<u32>, changes: &Arc<Changes>) -> Result<Self> {
        let connector = Connector::new(url)?;
        let connection = connector.connect().await.map_err(|failure| Error::Setup(failure.cause))?;
        migrate::migrate(&connection.client).await?;
        let sql = "SELECT current_setting('server_encoding') IN ('UTF8', 'SQL_ASCII')";
        let takes_any_text = connection.client.query_typed_one(sql, &[]).await?.try_get(0)?;
        connection.close().await;

        let pool = Pool::new(connector, connections.unwrap_or(DEFAULT_CONNECTIONS));
        Ok(Self { announcements: notifications::start(&pool, changes), pool, takes_any_text })
    }

    pub async fn run(&self, statement: Statement) -> Result<Vec<Row>> {
        let documents = statement.documents.iter().map(|(_, body)| -> Parameter { (&**body, Type::BYTEA) });
        let parameters: Vec<_> = statement.values.iter().map(parameter).chain(documents).collect();
        let sent_bytes = statement.documents.iter().map(|(_, body)| body.len()).sum();
        Ok(self
            .pool
            .fetch(&with_documents(&statement), &parameters, sent_bytes)
            .await?
            .into_iter()
            .map(Row::Postgres)
            .collect())
    }

    /// Best effort: subscribers also poll.
    pub fn announce(&self, topic: Topic) {
        let _ = self.announcements.try_send(topic);
    }

    pub async fn close(&self) {
        self.pool.close().await;
    }
}

fn parameter(value: &Value) -> Parameter<'_> {
    match value {
        Value::Boolean(value) => (value, Type::BOOL),
        Value::Integer(value) => (value, Type::INT8),
        Value::Real(value) => (value, Type::FLOAT8),
        Value::Text(value) => (value, Type::TEXT),
        Value::Bytes(value) => (value, Type::BYTEA),
    }
}

/// The driver's own message names only the kind of error.
fn describe(error: &tokio_postgres::Error) -> String {
    match (error.as_db_error(), std::error::Error::source(error)) {
        (Some(refusal), _) => refusal.message().to_owned(),
        (None, Some(cause)) => format!("{error}: {cause}"),
        (None, None) => error.to_string(),
    }
}

impl From<tokio_postgres::Error> for Error {
    fn from(error: tokio_postgres::Error) -> Self {
        match error.code() {
            Some(&SqlState::UNTRANSLATABLE_CHARACTER) => Self::Unstorable(describe(&error)),
            _ => Self::Postgres(describe(&error)),
        }
    }
}

fn with_documents(statement: &Statement) -> String {
    let sql = statement.sql(&DIALECT);
    if statement.documents.is_empty() {
        return sql;
    }
    let documents: Vec<_> = (statement.values.len() + 1..)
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
