//! The schema's history. A released migration never changes: add the next one to both lists.

use sqlx::SqlSafeStr;
use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};

use super::Error;

pub(super) fn sqlite() -> Migrator {
    migrator(&[
        ("jobs", include_str!("../../migrations/sqlite/0001_jobs.sql")),
        ("callbacks by tenant", include_str!("../../migrations/sqlite/0002_callbacks_by_tenant.sql")),
        ("labels and newer requests", include_str!("../../migrations/sqlite/0003_labels_and_newer_requests.sql")),
    ])
}

pub(super) fn postgres() -> Migrator {
    migrator(&[
        ("jobs", include_str!("../../migrations/postgres/0001_jobs.sql")),
        ("callbacks by tenant", include_str!("../../migrations/postgres/0002_callbacks_by_tenant.sql")),
        ("labels and newer requests", include_str!("../../migrations/postgres/0003_labels_and_newer_requests.sql")),
    ])
}

// sqlx's `migrate!` would do this too, at the price of compiling both drivers a second time, for the macro.
fn migrator(steps: &[(&'static str, &'static str)]) -> Migrator {
    let migrations = (1..).zip(steps).map(|(version, &(name, sql))| {
        Migration::new(version, name.into(), MigrationType::Simple, sql.into_sql_str(), false)
    });
    Migrator::with_migrations(migrations.collect())
}

impl From<MigrateError> for Error {
    fn from(error: MigrateError) -> Self {
        Self::Setup(match error {
            MigrateError::VersionMissing(version) => {
                format!("its schema (version {version}) is newer than this release of takt: upgrade takt")
            }
            error => format!("migrating its schema failed: {error}"),
        })
    }
}
