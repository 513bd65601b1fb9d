# Sends the records to one back end, and the topics alone to another: as events, as traces and as metrics.

receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:OTLP_GRPC:-localhost:4317}
      http:
        endpoint: ${env:OTLP_HTTP:-localhost:4318}

connectors:
  log_topics:
    title_spans: true

exporters:
  otlp_http:
    endpoint: ${env:BACKEND:-http://localhost:14318}
  otlp_http/topics:
    endpoint: ${env:TOPICS_BACKEND:-http://localhost:24318}
    # log_topics queues and retries events itself, in order, and counts those that it loses.
    sending_queue:
      enabled: false
    retry_on_failure:
      enabled: false

service:
  pipelines:
    logs:
      receivers: [otlp]
      exporters: [otlp_http, log_topics]
    logs/topics:
      receivers: [log_topics]
      exporters: [otlp_http/topics]
    traces/topics:
      receivers: [log_topics]
      exporters: [otlp_http/topics]
    metrics/topics:
      receivers: [log_topics]
      exporters: [otlp_http/topics]
