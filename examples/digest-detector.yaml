# Finds the topics of a whole fleet in the digests that each digest-agent.yaml sends.

receivers:
  otlp:
    protocols:
      http:
        endpoint: ${env:OTLP_HTTP:-localhost:34318}

extensions:
  file_storage:
    directory: ${env:STATE_DIR:-/var/lib/otelcol/log_topics}
    create_directory: true
    fsync: true # else a power cut can damage the files
    recreate: true # a damaged file is renamed, and a new one begun

connectors:
  log_topics:
    storage: file_storage

exporters:
  otlp_http/topics:
    endpoint: ${env:TOPICS_BACKEND:-http://localhost:24318}
    # log_topics queues and retries events itself, in order.
    sending_queue:
      enabled: false
    retry_on_failure:
      enabled: false

service:
  extensions: [file_storage]
  pipelines:
    logs:
      receivers: [otlp]
      exporters: [log_topics]
    logs/topics:
      receivers: [log_topics]
      exporters: [otlp_http/topics]
