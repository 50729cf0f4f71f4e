-- Instants are milliseconds since 1970, by the database's clock.

CREATE TABLE jobs (
    id                TEXT    COLLATE "C" NOT NULL PRIMARY KEY,
    tenant            TEXT    COLLATE "C" NOT NULL,
    status            TEXT    NOT NULL DEFAULT 'queued',
    priority          BIGINT  NOT NULL,
    -- JSON: the name, meta and warnings.
    labels            TEXT    NOT NULL,
    -- Rises whenever a client could see a difference.
    revision          BIGINT  NOT NULL DEFAULT 1,
    created_at        BIGINT  NOT NULL,
    started_at        BIGINT,
    finished_at       BIGINT,

    outcome           TEXT,
    stop_reason       TEXT,
    objective         BIGINT,
    makespan          BIGINT,
    lower_bound       BIGINT,
    gap               DOUBLE PRECISION,
    error             TEXT,

    -- Rises with every claim, and fences the writes of earlier ones.
    attempt           BIGINT  NOT NULL DEFAULT 0,
    -- Attempts that count towards giving up, the running one included.
    strikes           BIGINT  NOT NULL DEFAULT 0,
    spent_ms          BIGINT  NOT NULL DEFAULT 0,
    -- The place of its latest claim among all claims, by which tenants take turns.
    turn              BIGINT,
    -- Set exactly while the job is running.
    lease_until       BIGINT,
    cancel_requested  BOOLEAN NOT NULL DEFAULT FALSE,

    idempotency_key   TEXT,
    fingerprint       BYTEA,

    callback_url      TEXT,
    callback_due      BIGINT,
    callback_attempts BIGINT  NOT NULL DEFAULT 0
-- Dead rows slow the queue by their number, not by their share of a table of mostly finished jobs.
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000);

CREATE INDEX jobs_queued ON jobs (tenant, priority DESC, created_at, id) WHERE status = 'queued';
CREATE INDEX jobs_running ON jobs (tenant) WHERE status = 'running';
CREATE INDEX jobs_by_turn ON jobs (turn) WHERE turn IS NOT NULL;
CREATE INDEX jobs_by_tenant_turn ON jobs (tenant, turn) WHERE turn IS NOT NULL;
-- With the plain id, statistics from a tiny table would let these two stand in for the primary key.
CREATE INDEX jobs_by_age ON jobs (tenant, created_at, (id || ''));
CREATE INDEX jobs_ended ON jobs (tenant, status, created_at, (id || '')) WHERE finished_at IS NOT NULL;
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;
CREATE INDEX jobs_by_callback ON jobs (callback_due) WHERE callback_due IS NOT NULL;
CREATE UNIQUE INDEX jobs_by_idempotency_key ON jobs (tenant, idempotency_key) WHERE idempotency_key IS NOT NULL;

-- A job's request, schedule and progress as JSON, kept apart so that polling reads a small row.
CREATE TABLE documents (
    job_id TEXT  COLLATE "C" NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    kind   TEXT  NOT NULL,
    body   BYTEA NOT NULL,
    PRIMARY KEY (job_id, kind)
);

CREATE TABLE callback_secrets (
    tenant TEXT  NOT NULL PRIMARY KEY,
    secret BYTEA NOT NULL
);

-- Concurrent submissions cannot see each other, so near the limit they take turns. Far from it they need not.
CREATE FUNCTION queue_has_room(who TEXT, most BIGINT) RETURNS BOOLEAN VOLATILE LANGUAGE plpgsql AS $$
BEGIN
    IF (SELECT count(*) FROM jobs WHERE status = 'queued' AND tenant = who) + current_setting('max_connections')::BIGINT < most THEN
        RETURN TRUE;
    END IF;
    PERFORM pg_advisory_xact_lock(hashtext('takt queue'), hashtext(who));
    RETURN (SELECT count(*) FROM jobs WHERE status = 'queued' AND tenant = who) < most;
END
$$;
