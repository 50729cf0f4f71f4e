//! SQLite in WAL mode: a pool of readers, and one writer that commits all waiting statements with one sync.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection, SqliteConnection, SqlitePool};
use tokio::sync::{mpsc, oneshot};

use super::statement::{Dialect, Row, Statement};
use super::{Error, Result, migrations};

const DIALECT: Dialect = Dialect {
    now: "CAST(unixepoch('subsec') * 1000 AS INTEGER)",
    skip_locked: "",
    queue_has_room: "(SELECT count(*) FROM jobs WHERE status = 'queued' AND tenant = $2) < $3",
};

const READERS: u32 = 4;
const LARGEST_BATCH: usize = 256;
/// How long to wait for another process's write.
const BUSY_TIMEOUT: Duration = Duration::from_secs(10);
/// The log never shrinks by itself, so one huge job would otherwise leave it huge.
const KEPT_LOG_BYTES: &str = "67108864";

pub(super) struct Sqlite {
    readers: SqlitePool,
    writer: mpsc::Sender<Command>,
    /// Every process holds a lock on this file while it lives. It is not the database itself, because closing any
    /// descriptor of that drops SQLite's own locks.
    presence: File,
    alone: bool,
}

enum Command {
    Write(Write),
    Close(oneshot::Sender<()>),
}

struct Write {
    statement: Statement,
    reply: oneshot::Sender<Result<Vec<Row>>>,
}

impl Sqlite {
    pub async fn open(url: &str) -> Result<Self> {
        if url.contains(":memory:") || url.contains("mode=memory") {
            return Err(Error::Setup("a database in memory would lose its jobs: name a file".into()));
        }
        // In WAL mode, anything below FULL may lose the last commits in a power cut.
        let options = SqliteConnectOptions::from_str(url)?
            .create_if_missing(true)
            .synchronous(SqliteSynchronous::Full)
            .pragma("fullfsync", "ON")
            .pragma("journal_size_limit", KEPT_LOG_BYTES)
            .busy_timeout(BUSY_TIMEOUT)
            .disable_statement_logging();
        let path = options.get_filename();
        let (presence, alone) =
            join(path).map_err(|error| Error::Setup(format!("cannot use the file {path:?}: {error}")))?;

        let mut connection = options.clone().journal_mode(SqliteJournalMode::Wal).connect().await?;
        // sqlx takes no lock for migrations on SQLite.
        let mut transaction = connection.begin_with("BEGIN IMMEDIATE").await?;
        migrations::sqlite().run(&mut *transaction).await?;
        transaction.commit().await?;

        let (writer, commands) = mpsc::channel(LARGEST_BATCH);
        tokio::spawn(write_batches(connection, commands));
        let readers = SqlitePoolOptions::new().max_connections(READERS).test_before_acquire(false);
        Ok(Self { readers: readers.connect_lazy_with(options.pragma("query_only", "ON")), writer, presence, alone })
    }

    /// Whether no other process had the database open. If so, none can open it before [`Self::admit_others`].
    pub fn is_alone(&self) -> bool {
        self.alone
    }

    pub fn admit_others(&self) -> Result<()> {
        self.presence.unlock().and_then(|()| self.presence.lock_shared()).map_err(|error| sqlx::Error::Io(error).into())
    }

    pub async fn read(&self, statement: Statement) -> Result<Vec<Row>> {
        let rows = statement.query(statement.sql(&DIALECT)).fetch_all(&self.readers).await?;
        Ok(rows.into_iter().map(Row::Sqlite).collect())
    }

    pub async fn write(&self, statement: Statement) -> Result<Vec<Row>> {
        let (reply, answer) = oneshot::channel();
        // A refused command drops `reply`, which `answer` reports.
        let _ = self.writer.send(Command::Write(Write { statement, reply })).await;
        answer.await.map_err(|_| sqlx::Error::PoolClosed)?
    }

    /// The last connection to close folds the log into the database file.
    pub async fn close(&self) {
        self.readers.close().await;
        let (done, closed) = oneshot::channel();
        let _ = self.writer.send(Command::Close(done)).await;
        let _ = closed.await;
    }
}

fn join(database: &Path) -> std::io::Result<(File, bool)> {
    let file = File::options().read(true).append(true).create(true).open(database.with_added_extension("lock"))?;
    match file.try_lock() {
        Ok(()) => Ok((file, true)),
        Err(TryLockError::WouldBlock) => file.lock_shared().map(|()| (file, false)),
        Err(TryLockError::Error(error)) => Err(error),
    }
}

async fn write_batches(mut connection: SqliteConnection, mut commands: mpsc::Receiver<Command>) {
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
    }
    let _ = connection.close().await;
    drop(closing);
}

async fn answer(connection: &mut SqliteConnection, batch: Vec<Write>) {
    if batch.len() > 1
        && let Ok(answers) = commit(connection, &batch).await
    {
        for (write, rows) in batch.into_iter().zip(answers) {
            let _ = write.reply.send(Ok(rows));
        }
        return;
    }
    // One by one, so that a write that cannot succeed (too large for the disk, say) fails no other.
    for write in batch.into_iter().filter(|write| !write.reply.is_closed()) {
        let answers = commit(connection, std::slice::from_ref(&write)).await;
        let _ = write.reply.send(answers.map(|mut answers| answers.remove(0)));
    }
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
    let rows = statement.query(statement.sql(&DIALECT)).fetch_all(&mut *connection).await?;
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
