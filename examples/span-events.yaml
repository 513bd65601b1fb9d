# Puts an open topic, as a span event, on the spans of the traces that logged its lines.

receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:OTLP_GRPC:-localhost:4317}
      http:
        endpoint: ${env:OTLP_HTTP:-localhost:4318}

processors:
  log_topics: {}

exporters:
  otlp_http:
    endpoint: ${env:BACKEND:-http://localhost:14318}

service:
  pipelines:
    logs:
      receivers: [otlp]
      processors: [log_topics]
      exporters: [otlp_http]
    traces:
      receivers: [otlp]
      processors: [log_topics] # the same id, and so the same detector
      exporters: [otlp_http]
