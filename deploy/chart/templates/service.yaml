apiVersion: v1
kind: Service
metadata:
  name: {{ include "takt.name" . }}
  labels: {{- include "takt.labels" . | nindent 4 }}
spec:
  type: {{ .Values.service.type }}
  selector: {{- include "takt.selector" . | nindent 4 }}
    app.kubernetes.io/component: api
  ports:
    - name: {{ ternary "http" "https" (empty .Values.access.tlsSecret) }}
      port: {{ .Values.service.port }}
      targetPort: api
