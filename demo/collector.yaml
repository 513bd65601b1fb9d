# `make demo`: plays the recording through the processor, and writes all that comes out to standard output.

receivers:
  file_log:
    include: [demo/recording.jsonl.gz]
    compression: gzip
    start_at: beginning
    operators:
      - type: json_parser
        timestamp:
          parse_from: attributes.time
          layout_type: gotime
          layout: "2006-01-02T15:04:05.999999Z07:00"
      - type: move
        from: attributes.service
        to: resource["service.name"]
      - type: move
        from: attributes.message
        to: body
      - type: remove
        field: attributes.time

processors:
  log_topics: {}

exporters:
  file:
    path: /dev/stdout
    flush_interval: 100ms

service:
  telemetry:
    logs:
      level: warn
    metrics:
      level: none # opens no port
  pipelines:
    logs:
      receivers: [file_log]
      processors: [log_topics]
      exporters: [file]
