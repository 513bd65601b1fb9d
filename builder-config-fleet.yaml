# The manifest of `make fleet`: the default collector, plus Kafka, Prometheus and a sampler.
dist:
  name: otelcol-logtopics-fleet
  description: OpenTelemetry Collector with log_topics, Kafka and Prometheus
  output_path: ./bin/otelcol-logtopics-fleet.build

receivers:
  - gomod: go.opentelemetry.io/collector/receiver/otlpreceiver v0.165.0
  - gomod: github.com/open-telemetry/opentelemetry-collector-contrib/receiver/filelogreceiver v0.165.0
  - gomod: github.com/open-telemetry/opentelemetry-collector-contrib/receiver/kafkareceiver v0.165.0

processors:
  - gomod: github.com/logtopics/logtopicsprocessor v0.0.0
    path: .
  - gomod: go.opentelemetry.io/collector/processor/memorylimiterprocessor v0.165.0
  - gomod: github.com/open-telemetry/opentelemetry-collector-contrib/processor/probabilisticsamplerprocessor v0.165.0
  - gomod: github.com/open-telemetry/opentelemetry-collector-contrib/processor/transformprocessor v0.165.0

connectors:
  - gomod: github.com/logtopics/logtopicsprocessor v0.0.0
    import: github.com/logtopics/logtopicsprocessor/logtopicsconnector

exporters:
  - gomod: github.com/logtopics/logtopicsprocessor v0.0.0
    import: github.com/logtopics/logtopicsprocessor/logtopicsexporter
  - gomod: go.opentelemetry.io/collector/exporter/debugexporter v0.165.0
  - gomod: go.opentelemetry.io/collector/exporter/nopexporter v0.165.0
  - gomod: go.opentelemetry.io/collector/exporter/otlpexporter v0.165.0
  - gomod: go.opentelemetry.io/collector/exporter/otlphttpexporter v0.165.0
  - gomod: github.com/open-telemetry/opentelemetry-collector-contrib/exporter/fileexporter v0.165.0
  - gomod: github.com/open-telemetry/opentelemetry-collector-contrib/exporter/kafkaexporter v0.165.0
  - gomod: github.com/open-telemetry/opentelemetry-collector-contrib/exporter/prometheusexporter v0.165.0

extensions:
  - gomod: github.com/logtopics/logtopicsprocessor v0.0.0
    import: github.com/logtopics/logtopicsprocessor/logtopicsextension
  - gomod: github.com/open-telemetry/opentelemetry-collector-contrib/extension/storage/filestorage v0.165.0
