# Finds topics in all records, and sends on a tenth of the records with all events. Needs `make fleet`.

receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:OTLP_GRPC:-localhost:4317}
      http:
        endpoint: ${env:OTLP_HTTP:-localhost:4318}

processors:
  log_topics: {}
  probabilistic_sampler:
    sampling_percentage: 10
    fail_closed: false # else whatever has no trace id is dropped, and no event has one

exporters:
  otlp_http:
    endpoint: ${env:BACKEND:-http://localhost:14318}

service:
  pipelines:
    logs:
      receivers: [otlp]
      processors: [log_topics, probabilistic_sampler]
      exporters: [otlp_http]
