groups:
  - name: logtopics
    rules:
      # No `for`: a topic opens only after its burst has been tested against the baseline.
      # An alert starts anew when a label changes, so it keeps none that may change in a topic's life.
      - alert: LogTopicOpen
        # The second line holds the alert while an open topic pauses, and so has no users.
        expr: |
          max without (instance, service, severity) (logtopics_topic_users{severity="error"}) > 0
          or 0 * max without (instance, service, severity, title) (logtopics_topic_info{severity="error"} == 1)
        labels:
          severity: error
        annotations:
          # Looks the title up. absent() makes a series of just the alert's labels, which no other tenant's title matches.
          summary: >-
            {{ $own := "" }}{{ range $name, $text := $labels }}{{ $own = printf "%s%s=%q," $own $name $text }}{{ end -}}
            {{ with printf "logtopics_topic_info{%s} > 0 and ignoring (instance, service, severity, title) absent(nothing{%s})" $own $own | query -}}
            {{ with sortByLabel "severity" . | first }}{{ with .Labels.service }}{{ . }}: {{ end }}{{ .Labels.title }}{{ end -}}
            {{ else }}New errors in the logs{{ end }}, {{ $value }} users
          description: Look for logtopics.fingerprint={{ $labels.fingerprint }} in the events, which quote the lines.

      # When the collector goes away, LogTopicOpen ends as if all were well.
      - alert: LogTopicsCollectorDown
        expr: up{job="logtopics"} == 0
        for: 2m
        annotations:
          summary: The collector at {{ $labels.instance }} does not answer, so it reports no topics
