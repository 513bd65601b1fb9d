groups:
  - name: logtopics
    rules:
      # No `for`: a topic opens only after its burst has been tested against the baseline.
      - alert: LogTopicOpen
        expr: max without (instance) (logtopics_topic_users{severity="error"}) > 0
        annotations:
          summary: New errors in the logs touch {{ $value }} users
          description: Look for logtopics.fingerprint={{ $labels.fingerprint }} in the events, which quote the lines.

      # When the collector goes away, LogTopicOpen ends as if all were well.
      - alert: LogTopicsCollectorDown
        expr: up{job="logtopics"} == 0
        for: 2m
        annotations:
          summary: The collector at {{ $labels.instance }} does not answer, so it reports no topics
