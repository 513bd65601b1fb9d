type: log_topics
display_name: Log Topics Extension

status:
  class: extension
  disable_codecov_badge: true
  stability:
    alpha: [extension]

tests:
  config:
    endpoint: localhost:0
