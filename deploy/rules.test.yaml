# For `promtool test rules`: each alert is silent while all is well, and fires at its fault.
rule_files: [chart/files/rules.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'takt_queue_depth{pod="a"}', values: "3"}
      - {series: 'takt_queue_depth{pod="b"}', values: "3"}
      - {series: 'takt_jobs_running{pod="a"}', values: "2"}
      - {series: 'takt_jobs_running{pod="b"}', values: "2"}
    promql_expr_test:
      - {expr: takt_jobs_unfinished, eval_time: 0m, exp_samples: [{labels: takt_jobs_unfinished, value: 5}]}
  - interval: 1m
    input_series: [{series: 'takt_database_up', values: 1x5 0x30}]
    alert_rule_test:
      - {alertname: TaktDatabaseDown, eval_time: 5m}
      - alertname: TaktDatabaseDown
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: A process cannot reach the database.
  - interval: 1m
    input_series: [{series: 'takt_workers', values: 1x5 0x30}]
    alert_rule_test:
      - {alertname: TaktHasNoWorkers, eval_time: 5m}
      - alertname: TaktHasNoWorkers
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No process solves jobs.
  - interval: 1m
    input_series: [{series: 'takt_queue_age_seconds', values: 60x5 1000x30}]
    alert_rule_test:
      - {alertname: TaktQueueIsOld, eval_time: 5m}
      - alertname: TaktQueueIsOld
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A job has been queued for over 15 minutes. Add workers, or give them more memory.
  - interval: 1m
    input_series: [{series: 'takt_jobs_ended_total{status="failed"}', values: 0x10 1x30}]
    alert_rule_test:
      - {alertname: TaktJobFailed, eval_time: 5m}
      - alertname: TaktJobFailed
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A job has failed. Its `error` says why.
  - interval: 1m
    input_series: [{series: 'takt_leases_expired_total', values: 0x10 1x30}]
    alert_rule_test:
      - {alertname: TaktWorkerLost, eval_time: 5m}
      - alertname: TaktWorkerLost
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A worker died or froze in the middle of a job.
  - interval: 1m
    input_series: [{series: 'takt_callbacks_total{result="abandoned"}', values: 0x10 1x30}]
    alert_rule_test:
      - {alertname: TaktCallbackAbandoned, eval_time: 5m}
      - alertname: TaktCallbackAbandoned
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A callback was given up, and its receiver has not heard of the job.
  - interval: 1m
    input_series: [{series: 'takt_http_errors_total{status="500"}', values: 0x10 1x30}]
    alert_rule_test:
      - {alertname: TaktInternalError, eval_time: 5m}
      - alertname: TaktInternalError
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A request met a defect. The log has its cause.
  - interval: 1m
    input_series: [{series: 'takt_http_errors_total{status="503"}', values: 0x5 0+60x30}]
    alert_rule_test:
      - {alertname: TaktIsRefusing, eval_time: 5m}
      - alertname: TaktIsRefusing
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Requests keep getting a 503, for want of memory, connections or the database.
