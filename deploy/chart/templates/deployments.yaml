{{- if not (or .Values.access.keysSecret .Values.env.TAKT_OIDC_ISSUER .Values.env.TAKT_BEHIND_PROXY) }}
{{- fail "say who may call: access.keysSecret, env.TAKT_OIDC_ISSUER or env.TAKT_BEHIND_PROXY" }}
{{- end }}
{{- range $component := list "api" "worker" }}
{{- $isApi := eq $component "api" }}
{{- $own := index $.Values $component }}
{{- $drain := int ($own.drainSeconds | default 0) }}
{{- $secrets := dict "database-ca" $.Values.database.caSecret }}
{{- if $isApi }}
{{- $secrets = merge $secrets (dict "keys" $.Values.access.keysSecret "tls" $.Values.access.tlsSecret) }}
{{- end }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "takt.name" $ }}-{{ $component }}
  labels: {{- include "takt.labels" $ | nindent 4 }}
    app.kubernetes.io/component: {{ $component }}
spec:
  {{- if or $isApi (not $own.autoscaling.enabled) }}
  replicas: {{ $own.replicas }}
  {{- end }}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 25%}
  selector:
    matchLabels: {{- include "takt.selector" $ | nindent 6 }}
      app.kubernetes.io/component: {{ $component }}
  template:
    metadata:
      labels: {{- include "takt.labels" $ | nindent 8 }}
        app.kubernetes.io/component: {{ $component }}
      {{- if not $.Values.monitoring.podMonitor }}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8081"}
      {{- end }}
    spec:
      {{- include "takt.pod" $ | nindent 6 }}
      # takt exits within 5 s of the drain's end.
      terminationGracePeriodSeconds: {{ add $drain 10 }}
      nodeSelector: {{- toYaml $own.nodeSelector | nindent 8 }}
      tolerations: {{- toYaml $own.tolerations | nindent 8 }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "takt.selector" $ | nindent 14 }}
              app.kubernetes.io/component: {{ $component }}
      containers:
        - {{- include "takt.container" $ | nindent 10 }}
          args:
            - serve
            - --probe-listen=0.0.0.0:8081
            {{- if $isApi }}
            - --listen=0.0.0.0:8080
            - --workers=0
            - --drain-time={{ $drain }}s
            {{- if $secrets.keys }}
            - --api-keys-file=/secrets/keys/keys
            {{- end }}
            {{- if $secrets.tls }}
            - --tls-cert=/secrets/tls/tls.crt
            - --tls-key=/secrets/tls/tls.key
            {{- end }}
            {{- else }}
            - --listen=127.0.0.1:8080
            - --workers={{ $own.jobs }}
            {{- end }}
          env: {{- include "takt.env" (dict "root" $ "secret" $.Values.database.secret) | nindent 12 }}
          ports:
            - {name: probes, containerPort: 8081}
            {{- if $isApi }}
            - {name: api, containerPort: 8080}
            {{- end }}
          startupProbe:
            httpGet: {path: /healthz, port: probes}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: probes}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: probes}
            periodSeconds: 5
            timeoutSeconds: 3
          resources: {{- toYaml $own.resources | nindent 12 }}
          volumeMounts:
            # Large workbooks are written through temporary files.
            - {name: tmp, mountPath: /tmp}
            {{- include "takt.mounts" $secrets | indent 12 }}
      volumes:
        - {name: tmp, emptyDir: {}}
        {{- include "takt.volumes" $secrets | indent 8 }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ include "takt.name" $ }}-{{ $component }}
  labels: {{- include "takt.labels" $ | nindent 4 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {{- include "takt.selector" $ | nindent 6 }}
      app.kubernetes.io/component: {{ $component }}
{{- end }}
