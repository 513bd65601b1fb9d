# Writes logs to Kafka, all of a tenant to one Kafka partition, for kafka-gateway.yaml. Needs `make fleet`.
# Senders name their tenant, or their system, in the X-Tenant header.

receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:OTLP_GRPC:-localhost:4317}
        include_metadata: true
      http:
        endpoint: ${env:OTLP_HTTP:-localhost:4318}
        include_metadata: true

exporters:
  kafka:
    brokers: ["${env:KAFKA_BROKER:-localhost:9092}"]
    logs:
      topic: otlp_logs
      # Not partition_logs_by_resource_attributes: it hashes every attribute, and so scatters a tenant's hosts.
      message_key_from_metadata_key: x-tenant
    include_metadata_keys: [x-tenant]
    producer:
      compression: zstd
      required_acks: all
    sending_queue:
      wait_for_result: true # the sender is answered once Kafka has the records
      batch:
        sizer: bytes
        max_size: 900000 # under Kafka's limit for a message
        min_size: 0
        partition:
          metadata_keys: [x-tenant]

service:
  pipelines:
    logs:
      receivers: [otlp]
      exporters: [kafka]
