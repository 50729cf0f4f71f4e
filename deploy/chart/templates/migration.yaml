{{- $secrets := dict "database-ca" .Values.database.caSecret }}
apiVersion: batch/v1
kind: Job
metadata:
  name: {{ include "takt.name" . }}-migrate
  labels: {{- include "takt.labels" . | nindent 4 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
spec:
  backoffLimit: 3
  template:
    metadata:
      labels: {{- include "takt.labels" . | nindent 8 }}
        app.kubernetes.io/component: migration
    spec:
      {{- include "takt.pod" . | nindent 6 }}
      restartPolicy: Never
      nodeSelector: {{- toYaml .Values.api.nodeSelector | nindent 8 }}
      tolerations: {{- toYaml .Values.api.tolerations | nindent 8 }}
      containers:
        - {{- include "takt.container" . | nindent 10 }}
          args: [migrate]
          env: {{- include "takt.env" (dict "root" . "secret" (.Values.database.ownerSecret | default .Values.database.secret)) | nindent 12 }}
          resources:
            requests: {cpu: 100m, memory: 128Mi}
            limits: {memory: 128Mi}
          {{- with include "takt.mounts" $secrets }}
          volumeMounts: {{- . | indent 12 }}
          {{- end }}
      {{- with include "takt.volumes" $secrets }}
      volumes: {{- . | indent 8 }}
      {{- end }}
