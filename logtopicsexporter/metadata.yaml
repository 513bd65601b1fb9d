type: log_topics
display_name: Log Topics Exporter

sending_queue:
  support: has_overrides
  rationale: One consumer keeps the events of a topic in order, and an alert waits for no batch.
  overrides:
    enabled: true
    num_consumers: 1
    batch:
      enabled: false

status:
  class: exporter
  disable_codecov_badge: true
  stability:
    alpha: [logs]

tests:
  config:
    endpoint: http://127.0.0.1:1
    format: alertmanager
