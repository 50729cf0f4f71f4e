image:
  # Required. Build it from the Dockerfile, and push it to your registry.
  repository: ""
  # Default: the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# The chart makes no Secret. Each of these names one that exists.
database:
  # Required. Its key `url` is the postgres:// URL.
  secret: ""
  # For the migration, if the role in `secret` may not create tables. Its key `url` is the owner's URL.
  ownerSecret: ""
  # Its key `ca.crt` replaces the public authorities. Put sslmode=verify-full in the URL.
  caSecret: ""
access:
  # Its key `keys` is the key file. A change takes effect without a restart.
  keysSecret: ""
  # A kubernetes.io/tls Secret, with which the API speaks HTTPS.
  tlsSecret: ""

# Any other setting of `takt serve`, for both deployments, by its variable: TAKT_OIDC_ISSUER, TAKT_RETENTION and so on.
env:
  TAKT_LOG_FORMAT: json

api:
  replicas: 2
  # After SIGTERM, for load balancers to notice that the pod is going.
  drainSeconds: 10
  # takt reads its limits on memory and CPU from the container.
  resources:
    requests: {cpu: 500m, memory: 2Gi}
    limits: {memory: 2Gi}
  nodeSelector: {}
  tolerations: []

worker:
  # Without autoscaling.
  replicas: 1
  # Jobs that one pod solves at once. They share its cores and its memory.
  jobs: 1
  resources:
    requests: {cpu: "2", memory: 2Gi}
    limits: {cpu: "2", memory: 2Gi}
  nodeSelector: {}
  tolerations: []
  autoscaling:
    enabled: false
    minReplicas: 1
    maxReplicas: 10
    # An external metric: the jobs that are queued or running. The recording rule in files/rules.yaml makes it.
    metric: takt_jobs_unfinished

service:
  type: ClusterIP
  port: 8080

# Both need the Prometheus Operator. Without it, the pods have prometheus.io annotations.
monitoring:
  podMonitor: false
  rules: false
  # For the Operator to select them by.
  labels: {}

# Set runAsUser and runAsGroup to null where the platform assigns them.
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  seccompProfile:
    type: RuntimeDefault
