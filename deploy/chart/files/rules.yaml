# Rules for Prometheus: list this file in `rule_files`, or set the chart's `monitoring.rules`.
groups:
  - name: takt
    rules:
      # Every process reports the whole database's figures.
      - record: takt_jobs_unfinished
        expr: max by (namespace) (takt_queue_depth + takt_jobs_running)
      - alert: TaktDatabaseDown
        expr: min by (namespace) (takt_database_up) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: A process cannot reach the database.
      - alert: TaktHasNoWorkers
        expr: sum by (namespace) (takt_workers) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No process solves jobs.
      - alert: TaktQueueIsOld
        expr: max by (namespace) (takt_queue_age_seconds) > 900
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A job has been queued for over 15 minutes. Add workers, or give them more memory.
      - alert: TaktJobFailed
        expr: sum by (namespace) (increase(takt_jobs_ended_total{status="failed"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A job has failed. Its `error` says why.
      - alert: TaktWorkerLost
        expr: sum by (namespace) (increase(takt_leases_expired_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A worker died or froze in the middle of a job.
      - alert: TaktCallbackAbandoned
        expr: sum by (namespace) (increase(takt_callbacks_total{result="abandoned"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A callback was given up, and its receiver has not heard of the job.
      - alert: TaktInternalError
        expr: sum by (namespace) (increase(takt_http_errors_total{status="500"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A request met a defect. The log has its cause.
      - alert: TaktIsRefusing
        expr: sum by (namespace) (rate(takt_http_errors_total{status="503"}[5m])) > 0.1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Requests keep getting a 503, for want of memory, connections or the database.
