# An agent, or one of several gateways: sends its records to the log store, and digests of them to digest-detector.yaml.

receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:OTLP_GRPC:-localhost:4317}
      http:
        endpoint: ${env:OTLP_HTTP:-localhost:4318}

connectors:
  log_topics:
    mode: digest

exporters:
  otlp_http:
    endpoint: ${env:BACKEND:-http://localhost:14318}
  otlp_http/detector:
    endpoint: ${env:DETECTOR:-http://localhost:34318}
    # Digests wait here, in their order, while the detector is away.
    sending_queue:
      num_consumers: 1
      sizer: bytes
      queue_size: 67108864
    retry_on_failure:
      max_interval: 10s
      max_elapsed_time: 0s

service:
  pipelines:
    logs:
      receivers: [otlp]
      exporters: [otlp_http, log_topics]
    logs/digests:
      receivers: [log_topics]
      exporters: [otlp_http/detector] # for a second detector, add a second exporter like it
