# Offers the open topics to Prometheus, whose files are in prometheus/. Needs `make fleet`.

receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:OTLP_GRPC:-localhost:4317}
      http:
        endpoint: ${env:OTLP_HTTP:-localhost:4318}

connectors:
  log_topics: {}

exporters:
  prometheus:
    endpoint: ${env:METRICS:-localhost:8889}
    without_scope_info: true

service:
  pipelines:
    logs:
      receivers: [otlp]
      exporters: [log_topics] # and the exporter to your log store
    metrics:
      receivers: [log_topics]
      exporters: [prometheus]
