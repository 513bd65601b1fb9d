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
          - exp_labels: {job: logtopics, fingerprint: 00ff, severity: error}
            exp_annotations:
              summary: New errors in the logs, 12 users
              description: Look for logtopics.fingerprint=00ff in the events, which quote the lines.
      - alertname: LogTopicOpen
        eval_time: 1m

  - name: an alert gives its tenant's present title, and does not start anew with another title or service
    interval: 1m
    input_series:
      - series: logtopics_topic_users{job="logtopics", instance="a", fingerprint="00ff", severity="error", service="shop"}
        values: 12 0 stale
      - series: logtopics_topic_info{job="logtopics", instance="a", fingerprint="00ff", severity="error", service="shop", title="pool is slow"}
        values: 1 0 stale
      - series: logtopics_topic_users{job="logtopics", instance="a", fingerprint="00ff", severity="error", service="cart"}
        values: _ 40 40
      - series: logtopics_topic_info{job="logtopics", instance="a", fingerprint="00ff", severity="error", service="cart", title="no pool for <*> {{ 1 }}"}
        values: _ 1 1
      - series: logtopics_topic_users{job="logtopics", instance="a", fingerprint="00ff", severity="error", a_tenant="a\"b"}
        values: 7 7 7
      - series: logtopics_topic_info{job="logtopics", instance="a", fingerprint="00ff", severity="error", a_tenant="a\"b", title="pool is theirs"}
        values: 1 1 1
    alert_rule_test:
      - alertname: LogTopicOpen
        eval_time: 1m
        exp_alerts:
          - exp_labels: {job: logtopics, fingerprint: 00ff, severity: error}
            exp_annotations:
              summary: "cart: no pool for <*> {{ 1 }}, 40 users"
              description: Look for logtopics.fingerprint=00ff in the events, which quote the lines.
          - exp_labels: {job: logtopics, fingerprint: 00ff, severity: error, a_tenant: a"b}
            exp_annotations:
              summary: pool is theirs, 7 users
              description: Look for logtopics.fingerprint=00ff in the events, which quote the lines.
    promql_expr_test:
      - expr: count(count_over_time(ALERTS{a_tenant=""}[5m]))
        eval_time: 2m
        exp_samples: [{labels: "{}", value: 1}]

  - name: an alert lasts through a pause, and ends with its topic
    interval: 1m
    input_series:
      - series: logtopics_topic_users{job="logtopics", instance="a", fingerprint="00ff", severity="error"}
        values: 12 0 9 0 0
      - series: logtopics_topic_info{job="logtopics", instance="a", fingerprint="00ff", severity="error", title="pool is slow"}
        values: 1 1 1 0 0
    promql_expr_test:
      - expr: sum(count_over_time(ALERTS{alertstate="firing"}[10m]))
        eval_time: 4m
        exp_samples: [{labels: "{}", value: 3}]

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
