# Keeps an alert firing in Alertmanager for each open topic, also through a restart. Alertmanager's file is in alertmanager/.

receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:OTLP_GRPC:-localhost:4317}
      http:
        endpoint: ${env:OTLP_HTTP:-localhost:4318}

connectors:
  log_topics:
    storage: file_storage

exporters:
  log_topics/alertmanager:
    format: alertmanager
    endpoint: ${env:ALERTMANAGER:-http://localhost:9093}
    page_url: http://${env:TOPICS_PAGE:-localhost:55690}
    storage: file_storage

extensions:
  log_topics:
    endpoint: ${env:TOPICS_PAGE:-localhost:55690}
  file_storage:
    directory: ${env:STATE_DIR:-/var/lib/otelcol/log_topics}
    create_directory: true

service:
  extensions: [log_topics, file_storage]
  pipelines:
    logs:
      receivers: [otlp]
      exporters: [log_topics] # and the exporter to your log store
    logs/topics:
      receivers: [log_topics]
      exporters: [log_topics/alertmanager]
