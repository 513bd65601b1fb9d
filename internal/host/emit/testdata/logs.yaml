resourceLogs:
  - resource:
      attributes:
        - key: service.name
          value:
            stringValue: logtopics
        - key: tenant
          value:
            stringValue: acme
    scopeLogs:
      - logRecords:
          - attributes:
              - key: logtopics.id
                value:
                  stringValue: 00000000000000a1
              - key: logtopics.fingerprint
                value:
                  stringValue: 00000000000000f1
              - key: logtopics.state
                value:
                  stringValue: opened
              - key: logtopics.title
                value:
                  stringValue: redis refused
              - key: logtopics.terms
                value:
                  arrayValue:
                    values:
                      - stringValue: redis
                      - stringValue: refused
              - key: logtopics.examples
                value:
                  arrayValue:
                    values:
                      - stringValue: Redis refused
              - key: logtopics.users
                value:
                  intValue: "214"
              - key: logtopics.expected_users
                value:
                  doubleValue: 0.333
              - key: logtopics.records
                value:
                  intValue: "300"
              - key: logtopics.counted_by
                value:
                  stringValue: user.id
              - key: logtopics.rank
                value:
                  doubleValue: 12.5
              - key: logtopics.recurrences
                value:
                  intValue: "0"
              - key: logtopics.services
                value:
                  arrayValue:
                    values:
                      - stringValue: payment
              - key: logtopics.first_seen
                value:
                  stringValue: "2026-03-02T14:02:10Z"
              - key: logtopics.trace_ids
                value:
                  arrayValue:
                    values:
                      - stringValue: "01020000000000000000000000000000"
              - key: logtopics.confined_to
                value:
                  arrayValue:
                    values:
                      - stringValue: service.version=2.4.1
              - key: logtopics.related
                value:
                  arrayValue:
                    values:
                      - stringValue: 00000000000000a2
              - key: logtopics.split_from
                value:
                  stringValue: 00000000000000a0
              - key: logtopics.held_back
                value:
                  intValue: "3"
            body:
              stringValue: 'payment: redis refused'
            eventName: logtopics.topic
            observedTimeUnixNano: "1772460140000000000"
            severityNumber: 17
            severityText: ERROR
            timeUnixNano: "1772460140000000000"
          - attributes:
              - key: logtopics.id
                value:
                  stringValue: 00000000000000a2
              - key: logtopics.fingerprint
                value:
                  stringValue: 00000000000000f1
              - key: logtopics.state
                value:
                  stringValue: merged
              - key: logtopics.title
                value:
                  stringValue: redis refused
              - key: logtopics.terms
                value:
                  arrayValue:
                    values:
                      - stringValue: redis
                      - stringValue: refused
              - key: logtopics.users
                value:
                  intValue: "214"
              - key: logtopics.expected_users
                value:
                  doubleValue: 0.333
              - key: logtopics.records
                value:
                  intValue: "300"
              - key: logtopics.counted_by
                value:
                  stringValue: user.id
              - key: logtopics.rank
                value:
                  doubleValue: 12.5
              - key: logtopics.recurrences
                value:
                  intValue: "0"
              - key: logtopics.first_seen
                value:
                  stringValue: "2026-03-02T14:02:10Z"
              - key: logtopics.merged_into
                value:
                  stringValue: 00000000000000a1
            body:
              stringValue: 'payment: redis refused'
            eventName: logtopics.topic
            observedTimeUnixNano: "1772460190000000000"
            severityNumber: 13
            severityText: WARN
            timeUnixNano: "1772460190000000000"
          - attributes:
              - key: logtopics.id
                value:
                  stringValue: 00000000000000a1
              - key: logtopics.fingerprint
                value:
                  stringValue: 00000000000000f1
              - key: logtopics.state
                value:
                  stringValue: resolved
              - key: logtopics.title
                value:
                  stringValue: redis refused
              - key: logtopics.terms
                value:
                  arrayValue:
                    values:
                      - stringValue: redis
                      - stringValue: refused
              - key: logtopics.users
                value:
                  intValue: "214"
              - key: logtopics.expected_users
                value:
                  doubleValue: 0.333
              - key: logtopics.records
                value:
                  intValue: "300"
              - key: logtopics.counted_by
                value:
                  stringValue: user.id
              - key: logtopics.rank
                value:
                  doubleValue: 12.5
              - key: logtopics.recurrences
                value:
                  intValue: "0"
              - key: logtopics.first_seen
                value:
                  stringValue: "2026-03-02T14:02:10Z"
              - key: logtopics.duration_s
                value:
                  doubleValue: 150
              - key: logtopics.peak_users
                value:
                  intValue: "250"
              - key: logtopics.reason
                value:
                  stringValue: ended
              - key: logtopics.spurious
                value:
                  boolValue: false
            body:
              stringValue: 'payment: redis refused'
            eventName: logtopics.topic
            observedTimeUnixNano: "1772460430000000000"
            severityNumber: 17
            severityText: ERROR
            timeUnixNano: "1772460430000000000"
        scope:
          name: github.com/logtopics/logtopicsprocessor
