# Posts the opening of each topic, its escalations and its end to a Slack channel, with a link to the live page.

receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:OTLP_GRPC:-localhost:4317}
      http:
        endpoint: ${env:OTLP_HTTP:-localhost:4318}

connectors:
  log_topics: {}

exporters:
  log_topics/slack:
    format: slack
    endpoint: ${env:SLACK_WEBHOOK:-http://localhost:18080/your-webhook}
    page_url: http://${env:TOPICS_PAGE:-localhost:55690}

extensions:
  log_topics:
    endpoint: ${env:TOPICS_PAGE:-localhost:55690}

service:
  extensions: [log_topics]
  pipelines:
    logs:
      receivers: [otlp]
      exporters: [log_topics] # and the exporter to your log store
    logs/topics:
      receivers: [log_topics]
      exporters: [log_topics/slack]
