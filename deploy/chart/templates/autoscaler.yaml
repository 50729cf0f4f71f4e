{{- with .Values.worker.autoscaling }}{{ if .enabled }}
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: {{ include "takt.name" $ }}-worker
  labels: {{- include "takt.labels" $ | nindent 4 }}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: {{ include "takt.name" $ }}-worker}
  minReplicas: {{ .minReplicas }}
  maxReplicas: {{ .maxReplicas }}
  metrics:
    # By the queue alone, it would remove the pods that have just emptied it.
    - type: External
      external:
        metric: {name: {{ .metric | quote }}}
        target: {type: AverageValue, averageValue: {{ $.Values.worker.jobs | quote }}}
{{- end }}{{ end }}
