# Runs a detector for each tenant, named by the X-Tenant header, and each of its environments.
# An event leaves with the request metadata of its tenant. Here that becomes a resource attribute;
# kafka-gateway.yaml hands it to an exporter as a header.

receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:OTLP_GRPC:-localhost:4317}
        include_metadata: true
      http:
        endpoint: ${env:OTLP_HTTP:-localhost:4318}
        include_metadata: true

processors:
  log_topics:
    metadata_keys: [x-tenant]
    partition_by: [deployment.environment.name]
  transform/tenant:
    log_statements:
      - set(resource.attributes["tenant"], otelcol.client.metadata["x-tenant"][0])

exporters:
  otlp_http:
    endpoint: ${env:BACKEND:-http://localhost:14318}

service:
  pipelines:
    logs:
      receivers: [otlp]
      processors: [log_topics, transform/tenant]
      exporters: [otlp_http]
