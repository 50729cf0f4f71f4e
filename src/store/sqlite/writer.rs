//! The one connection that writes. It commits all waiting statements with one sync.

use sqlx::{Connection, SqliteConnection};
use tokio::sync::{mpsc, oneshot};

use super::DIALECT;
use super::log::Log;
use crate::store::statement::{Row, Statement};
use crate::store::{Error, Result};

/// Bounds how long one commit holds the lock against other processes.
const LARGEST_BATCH: usize = 256;
/// The result code once the busy timeout has passed.
const SQLITE_BUSY: &str = "5";

pub(in crate::store) struct Writer(mpsc::Sender<Command>);

enum Command {
    Write(Write),
    Close(oneshot::Sender<()>),
}

struct Write {
    statement: Statement,
    reply: oneshot::Sender<Result<Vec<Row>>>,
}

impl Writer {
    pub(super) fn start(connection: SqliteConnection, log: Log) -> Self {
        let (sender, commands) = mpsc::channel(LARGEST_BATCH);
        tokio::spawn(write_batches(connection, log, commands));
        Self(sender)
    }

    pub async fn write(&self, statement: Statement) -> Result<Vec<Row>> {
        let (reply, answer) = oneshot::channel();
        // A refused command drops `reply`, which `answer` reports.
        let _ = self.0.send(Command::Write(Write { statement, reply })).await;
        answer.await.map_err(|_| sqlx::Error::PoolClosed)?
    }

    pub(super) async fn close(&self) {
        let (done, closed) = oneshot::channel();
        let _ = self.0.send(Command::Close(done)).await;
        let _ = closed.await;
    }
}

async fn write_batches(mut connection: SqliteConnection, mut log: Log, mut commands: mpsc::Receiver<Command>) {
    let mut waiting = Vec::new();
    let mut closing = None;
    while closing.is_none() && commands.recv_many(&mut waiting, LARGEST_BATCH).await > 0 {
        let mut batch = Vec::new();
        for command in waiting.drain(..) {
            match command {
                Command::Write(write) => batch.push(write),
                Command::Close(done) => closing = Some(done),
            }
        }
        answer(&mut connection, batch).await;
        log.shorten(&mut connection).await;
    }
    let _ = connection.close().await;
    drop(closing);
}

async fn answer(connection: &mut SqliteConnection, batch: Vec<Write>) {
    if batch.len() > 1 {
        match commit(connection, &batch).await {
            Ok(answers) => {
                return batch.into_iter().zip(answers).for_each(|(write, rows)| drop(write.reply.send(Ok(rows))));
            }
            // Alone, each would wait as long again.
            Err(error) if is_locked_out(&error) => {
                return batch.into_iter().for_each(|write| drop(write.reply.send(Err(Error::Timeout))));
            }
            Err(_) => {}
        }
    }
    // One by one, so that a write that cannot succeed (too large for the disk, say) fails no other.
    for write in batch.into_iter().filter(|write| !write.reply.is_closed()) {
        let answers = commit(connection, std::slice::from_ref(&write)).await;
        let _ = write.reply.send(answers.map(|mut answers| answers.remove(0)));
    }
}

fn is_locked_out(error: &Error) -> bool {
    matches!(error, Error::Database(sqlx::Error::Database(error)) if error.code().as_deref() == Some(SQLITE_BUSY))
}

/// Uses plain statements, not sqlx's `Transaction`: on a full disk SQLite may roll back by itself, which that does
/// not expect.
async fn commit(connection: &mut SqliteConnection, batch: &[Write]) -> Result<Vec<Vec<Row>>> {
    let answers = async {
        sqlx::query("BEGIN IMMEDIATE").execute(&mut *connection).await?;
        let mut answers = Vec::new();
        for write in batch {
            answers.push(execute(connection, &write.statement).await?);
        }
        sqlx::query("COMMIT").execute(&mut *connection).await?;
        Ok(answers)
    }
    .await;
    if answers.is_err() {
        let _ = sqlx::query("ROLLBACK").execute(connection).await;
    }
    answers
}

async fn execute(connection: &mut SqliteConnection, statement: &Statement) -> Result<Vec<Row>> {
    let rows = statement.for_sqlite(statement.sql(&DIALECT)).fetch_all(&mut *connection).await?;
    let rows: Vec<_> = rows.into_iter().map(Row::Sqlite).collect();
    if let Some(job) = rows.first() {
        for (kind, body) in &statement.documents {
            sqlx::query("INSERT OR REPLACE INTO documents (job_id, kind, body) VALUES ($1, $2, $3)")
                .bind(job.get::<&str>("id")?)
                .bind(kind.name())
                .bind(body.as_slice())
                .execute(&mut *connection)
                .await?;
        }
    }
    Ok(rows)
}
