type: log_topics
display_name: Log Topics Connector

status:
  class: connector
  disable_codecov_badge: true
  stability:
    alpha: [logs_to_logs, logs_to_traces, logs_to_metrics]

tests:
  config:
