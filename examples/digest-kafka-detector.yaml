# Finds the topics of a whole fleet in what each digest-kafka-agent.yaml writes. Needs `make fleet`.

receivers:
  kafka:
    brokers: ["${env:KAFKA_BROKER:-localhost:9092}"]
    logs:
      topics: [log_digests]
    group_id: ${env:DETECTOR_NAME:-detector-0} # each detector needs all digests, so it is a group of its own
    initial_offset: earliest
    message_marking:
      after: true
      on_permanent_error: true # a message that cannot be decoded must not stall the others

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
      receivers: [kafka]
      exporters: [log_topics]
    logs/topics:
      receivers: [log_topics]
      exporters: [otlp_http/topics]
