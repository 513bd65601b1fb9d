# Gives the records of an open topic the attribute logtopics.id, so that one query lists them.

receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:OTLP_GRPC:-localhost:4317}
      http:
        endpoint: ${env:OTLP_HTTP:-localhost:4318}

processors:
  log_topics:
    tag_records: true

exporters:
  otlp_http:
    endpoint: ${env:BACKEND:-http://localhost:14318}

service:
  pipelines:
    logs:
      receivers: [otlp]
      processors: [log_topics]
      exporters: [otlp_http]
