# Keeps the baseline and the open topics over a restart, a reload or a crash.

receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:OTLP_GRPC:-localhost:4317}
      http:
        endpoint: ${env:OTLP_HTTP:-localhost:4318}

extensions:
  file_storage:
    directory: ${env:STATE_DIR:-/var/lib/otelcol/log_topics}
    create_directory: true
    fsync: true # else a power cut can damage the files
    recreate: true # a damaged file is renamed, and a new one begun

processors:
  log_topics:
    storage: file_storage

exporters:
  otlp_http:
    endpoint: ${env:BACKEND:-http://localhost:14318}
    sending_queue:
      storage: file_storage # else a crash loses the records and events that wait to be sent

service:
  extensions: [file_storage]
  pipelines:
    logs:
      receivers: [otlp]
      processors: [log_topics]
      exporters: [otlp_http]
