rule_files: [../../../examples/prometheus/rules.yml]
evaluation_interval: 1m

tests:
  - name: an error topic alerts while it is open, and a warning does not
    interval: 1m
    input_series:
      - series: logtopics_topic_users{job="logtopics", instance="a", fingerprint="00ff", severity="error", service="shop"}
        values: 12 0 stale
      - series: logtopics_topic_users{job="logtopics", instance="a", fingerprint="11ee", severity="warn", service="shop"}
        values: 30 30 30
    alert_rule_test:
      - alertname: LogTopicOpen
        eval_time: 0m
        exp_alerts:
          - exp_labels: {job: logtopics, fingerprint: 00ff, severity: error, service: shop}
            exp_annotations:
              summary: New errors in the logs touch 12 users
              description: Look for logtopics.fingerprint=00ff in the events, which quote the lines.
      - alertname: LogTopicOpen
        eval_time: 1m

  - name: a collector that stays away alerts, and one that restarts does not
    interval: 1m
    input_series:
      - series: up{job="logtopics", instance="a"}
        values: 1 0 0 0
      - series: up{job="logtopics", instance="b"}
        values: 1 1 1 0
    alert_rule_test:
      - alertname: LogTopicsCollectorDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {job: logtopics, instance: a}
            exp_annotations:
              summary: The collector at a does not answer, so it reports no topics
