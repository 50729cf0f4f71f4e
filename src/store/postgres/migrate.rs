//! Brings the schema up to date, with the table and the lock of sqlx, which release 0.1 used.

use sqlx::migrate::{MigrateError, Migration, Migrator};
use tokio_postgres::Client;
use tokio_postgres::types::Type;

use crate::store::{Error, Result, migrations};

const HISTORY: &str = "CREATE TABLE IF NOT EXISTS _sqlx_migrations (
    version BIGINT PRIMARY KEY, description TEXT NOT NULL, installed_on TIMESTAMPTZ NOT NULL DEFAULT now(),
    success BOOLEAN NOT NULL, checksum BYTEA NOT NULL, execution_time BIGINT NOT NULL)";

/// On a current schema it only reads. After a failure, the connection must be closed.
pub(super) async fn migrate(client: &Client) -> Result<()> {
    let all = migrations::postgres();
    if pending(client, &all).await?.is_empty() {
        return Ok(());
    }
    let failed = |error| Error::Setup(format!("migrating its schema failed: {}", super::describe(&error)));
    // One transaction, which is all that a pooler keeps together.
    client.batch_execute("BEGIN ISOLATION LEVEL READ COMMITTED").await?;
    let name: String = client.query_typed_one("SELECT CAST(current_database() AS TEXT)", &[]).await?.try_get(0)?;
    let lock = 0x3d32_ad9e * i64::from(crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(name.as_bytes()));
    client.batch_execute(&format!("SELECT pg_advisory_xact_lock({lock}); {HISTORY}")).await.map_err(failed)?;
    for migration in pending(client, &all).await? {
        client.batch_execute(migration.sql.as_str()).await.map_err(failed)?;
        let sql = "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
                   VALUES ($1, $2, TRUE, $3, -1)";
        let (description, checksum) = (&*migration.description, &*migration.checksum);
        client
            .query_typed(sql, &[(&migration.version, Type::INT8), (&description, Type::TEXT), (&checksum, Type::BYTEA)])
            .await?;
    }
    Ok(client.batch_execute("COMMIT").await?)
}

async fn pending<'m>(client: &Client, all: &'m Migrator) -> Result<Vec<&'m Migration>> {
    let mut pending: Vec<_> = all.iter().collect();
    if client.query_typed_one("SELECT to_regclass('_sqlx_migrations') IS NULL", &[]).await?.try_get(0)? {
        return Ok(pending);
    }
    for row in client.query_typed("SELECT version, checksum FROM _sqlx_migrations", &[]).await? {
        let (version, checksum): (i64, &[u8]) = (row.try_get(0)?, row.try_get(1)?);
        let known =
            pending.iter().position(|known| known.version == version).ok_or(MigrateError::VersionMissing(version))?;
        if pending.remove(known).checksum != checksum {
            return Err(MigrateError::VersionMismatch(version).into());
        }
    }
    Ok(pending)
}
