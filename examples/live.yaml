# `make run`: reads OTLP logs on localhost and prints one line for each event of a topic.
# The page at http://localhost:55690 shows the topics, and what the detector sees. The records go nowhere.

extensions:
  log_topics:
    endpoint: ${env:TOPICS_PAGE:-localhost:55690}

receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:OTLP_GRPC:-localhost:4317}
      http:
        endpoint: ${env:OTLP_HTTP:-localhost:4318}

connectors:
  log_topics: {}

processors:
  # The debug exporter escapes nothing, so attributes that quote the logs are kept out of the terminal.
  transform/brief:
    log_statements:
      - keep_keys(log.attributes, ["logtopics.state", "logtopics.id", "logtopics.users"])

exporters:
  debug:
    verbosity: normal
    use_internal_logger: false

service:
  extensions: [log_topics]
  pipelines:
    logs:
      receivers: [otlp]
      exporters: [log_topics]
    logs/topics:
      receivers: [log_topics]
      processors: [transform/brief]
      exporters: [debug]
