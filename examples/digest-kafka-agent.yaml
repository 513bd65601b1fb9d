# As digest-agent.yaml, but the digests go to Kafka, for digest-kafka-detector.yaml. Needs `make fleet`.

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
  kafka:
    brokers: ["${env:KAFKA_BROKER:-localhost:9092}"]
    logs:
      topic: log_digests # of one partition, which keeps the agents' digests in the order of their time
    producer:
      required_acks: all
    # log_topics queues and retries digests itself, and keeps each request within a Kafka message.
    sending_queue:
      enabled: false
    retry_on_failure:
      enabled: false

service:
  pipelines:
    logs:
      receivers: [otlp]
      exporters: [otlp_http, log_topics]
    logs/digests:
      receivers: [log_topics]
      exporters: [kafka]
