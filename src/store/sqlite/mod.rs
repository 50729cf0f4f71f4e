//! SQLite in WAL mode: a pool of readers, and one writer.

mod log;
mod presence;
mod writer;

use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection, SqlitePool};

use super::statement::{Dialect, Row, Statement};
use super::{Error, Result, migrations};
use log::Log;
use presence::Presence;
use writer::Writer;

const DIALECT: Dialect = Dialect {
    now: "CAST(unixepoch('subsec') * 1000 AS INTEGER)",
    skip_locked: "",
    index: |name| format!("INDEXED BY {name}"),
    queue_has_room: "(SELECT count(*) FROM {waiting_jobs} AND tenant = $2) < $3",
    // There is one writer at a time.
    may_run_another: "TRUE",
    id_is_listed: "id IN (SELECT value FROM json_each($1))",
    name_contains: "instr(folded_name, $6) > 0",
};

/// Each is a thread. A few let polls pass the reading of a large document.
const READERS: u32 = 4;
/// How long to wait for another process's write.
const BUSY_TIMEOUT: Duration = Duration::from_secs(10);

pub(super) struct Sqlite {
    readers: SqlitePool,
    pub writer: Writer,
    pub presence: Presence,
}

impl Sqlite {
    pub async fn open(url: &str, readers: Option<u32>) -> Result<Self> {
        if url.contains(":memory:") || url.contains("mode=memory") {
            return Err(Error::Setup("a database in memory would lose its jobs: name a file".into()));
        }
        // In WAL mode, anything below FULL may lose the last commits in a power cut.
        let options = SqliteConnectOptions::from_str(url)?
            .create_if_missing(true)
            .synchronous(SqliteSynchronous::Full)
            .pragma("fullfsync", "ON")
            .busy_timeout(BUSY_TIMEOUT)
            .disable_statement_logging();
        let path = options.get_filename();
        let presence = create_privately(path)
            .and_then(|()| Presence::join(path))
            .map_err(|error| Error::Setup(format!("cannot use the file {path:?}: {error}")))?;

        let mut connection = options.connect().await?;
        let log = Log::begin(&mut connection).await?;
        // sqlx takes no lock for migrations on SQLite.
        let mut transaction = connection.begin_with("BEGIN IMMEDIATE").await?;
        migrations::sqlite().run(&mut *transaction).await?;
        transaction.commit().await?;

        let readers = SqlitePoolOptions::new().max_connections(readers.unwrap_or(READERS)).test_before_acquire(false);
        let readers = readers.connect_lazy_with(options.pragma("query_only", "ON"));
        Ok(Self { readers, writer: Writer::start(connection, log), presence })
    }

    pub async fn read(&self, statement: Statement) -> Result<Vec<Row>> {
        let rows = statement.for_sqlite(statement.sql(&DIALECT)).fetch_all(&self.readers).await?;
        Ok(rows.into_iter().map(Row::Sqlite).collect())
    }

    /// The last connection to close folds the log into the database file.
    pub async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
    }
}

/// The file holds the callbacks' secrets, and SQLite gives its log the same mode.
fn create_privately(path: &Path) -> std::io::Result<()> {
    if path.exists() {
        return Ok(());
    }
    let mut options = std::fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.append(true).create(true).open(path).map(drop)
}
