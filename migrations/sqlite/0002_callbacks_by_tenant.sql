-- Each tenant's callbacks are a queue of their own.
DROP INDEX jobs_by_callback;
CREATE INDEX jobs_by_callback ON jobs (tenant, callback_due) WHERE callback_due IS NOT NULL;
