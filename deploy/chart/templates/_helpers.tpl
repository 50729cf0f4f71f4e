{{- define "takt.name" -}}
{{ ternary .Release.Name (printf "%s-takt" .Release.Name) (contains "takt" .Release.Name) | trunc 55 | trimSuffix "-" }}
{{- end }}

{{- define "takt.selector" -}}
app.kubernetes.io/name: takt
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "takt.labels" -}}
{{ include "takt.selector" . }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ .Chart.Name }}-{{ .Chart.Version }}
{{- end }}

{{/* What every pod's spec has. A Service named takt-api would otherwise add variables that begin with TAKT_. */}}
{{- define "takt.pod" -}}
automountServiceAccountToken: false
enableServiceLinks: false
securityContext: {{- toYaml .Values.podSecurityContext | nindent 2 }}
{{- with .Values.image.pullSecrets }}
imagePullSecrets: {{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}

{{/* What every container has. */}}
{{- define "takt.container" -}}
name: takt
image: "{{ required "image.repository must name takt's image" .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}"
imagePullPolicy: {{ .Values.image.pullPolicy }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- end }}

{{/* The variables of every container. Takes the root and the Secret with the database's URL. */}}
{{- define "takt.env" -}}
- name: TAKT_DATABASE_URL
  valueFrom:
    secretKeyRef: {name: {{ required "database.secret must name the Secret with the database's URL" .secret | quote }}, key: url}
{{- if .root.Values.database.caSecret }}
- {name: PGSSLROOTCERT, value: /secrets/database-ca/ca.crt}
{{- end }}
{{- range $name, $value := .root.Values.env }}
{{- /* Helm reads a whole number as a float, and would write a million as 1e+06. */}}
- {name: {{ $name | quote }}, value: {{ ternary (toJson $value) $value (kindIs "float64" $value) | quote }}}
{{- end }}
{{- end }}

{{/* These two take a folder's name and its Secret's, for each Secret that is mounted. */}}
{{- define "takt.mounts" -}}
{{- range $folder, $secret := . }}{{ if $secret }}
- {name: {{ $folder }}, mountPath: /secrets/{{ $folder }}, readOnly: true}
{{- end }}{{ end }}
{{- end }}

{{- define "takt.volumes" -}}
{{- range $folder, $secret := . }}{{ if $secret }}
- {name: {{ $folder }}, secret: {secretName: {{ $secret | quote }}}}
{{- end }}{{ end }}
{{- end }}
