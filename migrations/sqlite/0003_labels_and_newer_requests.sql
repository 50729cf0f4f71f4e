-- Processes of release 0.1 may still be running on this schema.

-- The fields that a worker must know to read the request, as their number; 0 where those of release 0.1 do.
ALTER TABLE jobs ADD COLUMN vocabulary INTEGER NOT NULL DEFAULT 0;
-- The latest attempt whose claim looked at that.
ALTER TABLE jobs ADD COLUMN cleared_attempt INTEGER NOT NULL DEFAULT 0;
-- The estimate for solving on one thread; 0 where none was made.
ALTER TABLE jobs ADD COLUMN memory_bytes INTEGER NOT NULL DEFAULT 0;
-- The name in lower case, as UTF-8. Null where release 0.1 stored the job.
ALTER TABLE jobs ADD COLUMN folded_name BLOB;
-- A JSON array with a digest of each of the client's labels. Their texts are in `labels`, beside the name.
ALTER TABLE jobs ADD COLUMN label_digests TEXT;
ALTER TABLE jobs ADD COLUMN keep INTEGER NOT NULL DEFAULT FALSE;
ALTER TABLE jobs ADD COLUMN traceparent TEXT;
-- The job that it replans, which may be gone.
ALTER TABLE jobs ADD COLUMN parent TEXT;
ALTER TABLE jobs ADD COLUMN callback_error TEXT;
ALTER TABLE jobs ADD COLUMN callback_abandoned INTEGER NOT NULL DEFAULT FALSE;
-- When a client last asked for the callback to be sent again.
ALTER TABLE jobs ADD COLUMN callback_requested_at INTEGER;

ALTER TABLE callback_secrets ADD COLUMN previous_secret BLOB;
ALTER TABLE callback_secrets ADD COLUMN previous_until INTEGER;

-- The queued jobs, and those that are set aside (see below).
CREATE INDEX jobs_waiting ON jobs (tenant, priority DESC, created_at, id) WHERE finished_at IS NULL AND lease_until IS NULL;
CREATE INDEX jobs_by_parent ON jobs (parent) WHERE parent IS NOT NULL;
-- Kept jobs (see below) are in neither of these.
CREATE INDEX jobs_owing ON jobs (callback_due) WHERE callback_due < 9223372036854775807;
DROP INDEX jobs_by_end;
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL AND callback_due IS NULL;

-- The settings of each process that concern the others.
CREATE TABLE processes (
    id            TEXT NOT NULL PRIMARY KEY,
    seen_at       INTEGER NOT NULL,
    retention_ms  INTEGER NOT NULL,
    -- The most memory that it can give one job; null without workers.
    solving_bytes INTEGER
) STRICT;

-- An index of `label_digests`, which triggers keep.
CREATE TABLE job_labels (
    job_id         TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    digest         TEXT NOT NULL,
    job_tenant     TEXT NOT NULL,
    job_created_at INTEGER NOT NULL,
    PRIMARY KEY (job_id, digest)
) STRICT;
CREATE INDEX job_labels_by_age ON job_labels (job_tenant, digest, job_created_at, job_id);

CREATE TRIGGER index_labels AFTER INSERT ON jobs WHEN NEW.label_digests IS NOT NULL BEGIN
    INSERT INTO job_labels SELECT NEW.id, value, NEW.tenant, NEW.created_at FROM json_each(NEW.label_digests);
END;

CREATE TRIGGER index_changed_labels AFTER UPDATE OF label_digests ON jobs BEGIN
    DELETE FROM job_labels WHERE job_id = NEW.id;
    INSERT INTO job_labels SELECT NEW.id, value, NEW.tenant, NEW.created_at FROM json_each(NEW.label_digests);
END;

-- A worker of release 0.1 claims any queued job, and fails one that it cannot read. Such a claim comes to nothing, and
-- all such jobs are set aside, so that it gets on with the others. They are then 'running' without a lease, which that
-- release neither claims nor takes back, and which later ones read as queued.
CREATE TRIGGER set_aside BEFORE UPDATE OF attempt ON jobs
WHEN OLD.vocabulary > 0 AND NEW.cleared_attempt <> NEW.attempt BEGIN
    UPDATE jobs SET status = 'running' WHERE status = 'queued' AND vocabulary > 0;
    SELECT RAISE(IGNORE);
END;

-- Release 0.1 does not know `keep`, but spares a job that owes a callback. So a kept job owes one at the end of time.
CREATE TRIGGER keep_from_expiry AFTER UPDATE OF keep, finished_at, callback_due ON jobs
WHEN NEW.keep AND NEW.finished_at IS NOT NULL AND NEW.callback_due IS NULL BEGIN
    UPDATE jobs SET callback_due = 9223372036854775807 WHERE id = NEW.id;
END;
