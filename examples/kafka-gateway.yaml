# One member of a consumer group that finds topics in what kafka-agent.yaml writes. Needs `make fleet`.
# The events go to the Kafka topic log_topics, with their tenant as key and as header.

receivers:
  kafka:
    brokers: ["${env:KAFKA_BROKER:-localhost:9092}"]
    logs:
      topics: [otlp_logs]
    group_id: log_topics
    initial_offset: earliest
    # A gateway that is back under its name within session_timeout keeps its tenants, whose state is on its disk.
    group_instance_id: ${env:GATEWAY_NAME:-gateway-0}
    session_timeout: ${env:SESSION_TIMEOUT:-2m}
    message_marking:
      after: true
      on_permanent_error: true # a message that cannot be decoded must not stall its partition
    # Without this, one refusal by memory_limiter pauses a Kafka partition until the group next rebalances.
    error_backoff:
      enabled: true
      initial_interval: 500ms
      max_interval: 10s
      multiplier: 2
      max_elapsed_time: 1m

processors:
  memory_limiter:
    check_interval: 1s
    limit_mib: 1024

extensions:
  file_storage:
    directory: ${env:STATE_DIR:-/var/lib/otelcol/log_topics}
    create_directory: true
    fsync: true # else a power cut can damage the files
    recreate: true # a damaged file is renamed, and a new one begun

connectors:
  log_topics:
    metadata_keys: [x-tenant] # the receiver turns Kafka headers into request metadata
    storage: file_storage

exporters:
  kafka:
    brokers: ["${env:KAFKA_BROKER:-localhost:9092}"]
    logs:
      topic: log_topics
      message_key_from_metadata_key: x-tenant
    include_metadata_keys: [x-tenant]
    sending_queue:
      enabled: false # log_topics keeps refused events itself, and sends them in order

service:
  extensions: [file_storage]
  pipelines:
    logs:
      receivers: [kafka]
      processors: [memory_limiter]
      exporters: [log_topics]
    logs/topics:
      receivers: [log_topics]
      exporters: [kafka]
