-- Instants are milliseconds since 1970, by the database's clock.

CREATE TABLE jobs (
    id                TEXT    NOT NULL PRIMARY KEY,
    tenant            TEXT    NOT NULL,
    status            TEXT    NOT NULL DEFAULT 'queued',
    priority          INTEGER NOT NULL,
    -- JSON: the name, meta and warnings.
    labels            TEXT    NOT NULL,
    -- Rises whenever a client could see a difference.
    revision          INTEGER NOT NULL DEFAULT 1,
    created_at        INTEGER NOT NULL,
    started_at        INTEGER,
    finished_at       INTEGER,

    outcome           TEXT,
    stop_reason       TEXT,
    objective         INTEGER,
    makespan          INTEGER,
    lower_bound       INTEGER,
    gap               REAL,
    error             TEXT,

    -- Rises with every claim, and fences the writes of earlier ones.
    attempt           INTEGER NOT NULL DEFAULT 0,
    -- Attempts that count towards giving up, the running one included.
    strikes           INTEGER NOT NULL DEFAULT 0,
    spent_ms          INTEGER NOT NULL DEFAULT 0,
    -- The place of its latest claim among all claims, by which tenants take turns.
    turn              INTEGER,
    -- Set exactly while the job is running.
    lease_until       INTEGER,
    cancel_requested  INTEGER NOT NULL DEFAULT FALSE,

    idempotency_key   TEXT,
    fingerprint       BLOB,

    callback_url      TEXT,
    callback_due      INTEGER,
    callback_attempts INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE INDEX jobs_queued ON jobs (tenant, priority DESC, created_at, id) WHERE status = 'queued';
CREATE INDEX jobs_running ON jobs (tenant) WHERE status = 'running';
CREATE INDEX jobs_by_turn ON jobs (turn) WHERE turn IS NOT NULL;
CREATE INDEX jobs_by_tenant_turn ON jobs (tenant, turn) WHERE turn IS NOT NULL;
CREATE INDEX jobs_by_age ON jobs (tenant, created_at, (id || ''));
CREATE INDEX jobs_ended ON jobs (tenant, status, created_at, (id || '')) WHERE finished_at IS NOT NULL;
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;
CREATE INDEX jobs_by_callback ON jobs (callback_due) WHERE callback_due IS NOT NULL;
CREATE UNIQUE INDEX jobs_by_idempotency_key ON jobs (tenant, idempotency_key) WHERE idempotency_key IS NOT NULL;

-- A job's request, schedule and progress as JSON, kept apart so that polling reads a small row.
CREATE TABLE documents (
    job_id TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    kind   TEXT NOT NULL,
    body   BLOB NOT NULL,
    PRIMARY KEY (job_id, kind)
) STRICT;

CREATE TABLE callback_secrets (
    tenant TEXT NOT NULL PRIMARY KEY,
    secret BLOB NOT NULL
) STRICT;
