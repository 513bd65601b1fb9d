resourceLogs:
  - resource:
      attributes:
        - key: service.name
          value:
            stringValue: logtopics
    scopeLogs:
      - logRecords:
          - attributes:
              - key: logtopics.id
                value:
                  stringValue: dde4279fc2ca8b8a
              - key: logtopics.fingerprint
                value:
                  stringValue: fc5b7d4800fb3c16
              - key: logtopics.state
                value:
                  stringValue: opened
              - key: logtopics.title
                value:
                  stringValue: connection refused by redis pool
              - key: logtopics.terms
                value:
                  arrayValue:
                    values:
                      - stringValue: connection
                      - stringValue: refused
                      - stringValue: redis
                      - stringValue: pool
              - key: logtopics.examples
                value:
                  arrayValue:
                    values:
                      - stringValue: connection refused by redis pool
              - key: logtopics.users
                value:
                  intValue: "40"
              - key: logtopics.expected_users
                value:
                  doubleValue: 0
              - key: logtopics.records
                value:
                  intValue: "40"
              - key: logtopics.counted_by
                value:
                  stringValue: user.id
              - key: logtopics.rank
                value:
                  doubleValue: 160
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
                  stringValue: "2026-03-02T14:04:00Z"
              - key: logtopics.trace_ids
                value:
                  arrayValue:
                    values:
                      - stringValue: c3dd1985068cbd1a692a6f12ab6f24fd
                      - stringValue: 145a50e2ec97a672f678690e22f0bd38
            body:
              stringValue: 'payment: connection refused by redis pool, 40 users (0 expected) since 14:04:00'
            eventName: logtopics.topic
            observedTimeUnixNano: "1772460250000000000"
            severityNumber: 17
            severityText: ERROR
            timeUnixNano: "1772460250000000000"
        scope:
          name: github.com/logtopics/logtopicsprocessor
  - resource:
      attributes:
        - key: service.name
          value:
            stringValue: logtopics
    scopeLogs:
      - logRecords:
          - attributes:
              - key: logtopics.id
                value:
                  stringValue: dde4279fc2ca8b8a
              - key: logtopics.fingerprint
                value:
                  stringValue: fc5b7d4800fb3c16
              - key: logtopics.state
                value:
                  stringValue: updated
              - key: logtopics.title
                value:
                  stringValue: connection refused by redis pool
              - key: logtopics.terms
                value:
                  arrayValue:
                    values:
                      - stringValue: connection
                      - stringValue: refused
                      - stringValue: redis
                      - stringValue: pool
              - key: logtopics.examples
                value:
                  arrayValue:
                    values:
                      - stringValue: connection refused by redis pool
              - key: logtopics.users
                value:
                  intValue: "200"
              - key: logtopics.expected_users
                value:
                  doubleValue: 0
              - key: logtopics.records
                value:
                  intValue: "200"
              - key: logtopics.counted_by
                value:
                  stringValue: user.id
              - key: logtopics.rank
                value:
                  doubleValue: 800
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
                  stringValue: "2026-03-02T14:04:00Z"
              - key: logtopics.trace_ids
                value:
                  arrayValue:
                    values:
                      - stringValue: 1c5c1290fbdfd3b947e3fb598f8d50e2
                      - stringValue: e4c0c71eb17ca516429811d2cec6bc2b
                      - stringValue: 95a131057539d666efce67ae13d6bafa
                      - stringValue: e6e28dcd5aba5ccd600f41762f59faa5
                      - stringValue: 779811c4c001905f45a778b34159ce08
            body:
              stringValue: 'payment: connection refused by redis pool, 200 users (0 expected) since 14:04:00'
            eventName: logtopics.topic
            observedTimeUnixNano: "1772460290000000000"
            severityNumber: 17
            severityText: ERROR
            timeUnixNano: "1772460290000000000"
        scope:
          name: github.com/logtopics/logtopicsprocessor
  - resource:
      attributes:
        - key: service.name
          value:
            stringValue: logtopics
    scopeLogs:
      - logRecords:
          - attributes:
              - key: logtopics.id
                value:
                  stringValue: dde4279fc2ca8b8a
              - key: logtopics.fingerprint
                value:
                  stringValue: fc5b7d4800fb3c16
              - key: logtopics.state
                value:
                  stringValue: resolved
              - key: logtopics.title
                value:
                  stringValue: connection refused by redis pool
              - key: logtopics.terms
                value:
                  arrayValue:
                    values:
                      - stringValue: connection
                      - stringValue: refused
                      - stringValue: redis
                      - stringValue: pool
              - key: logtopics.examples
                value:
                  arrayValue:
                    values:
                      - stringValue: connection refused by redis pool
              - key: logtopics.users
                value:
                  intValue: "240"
              - key: logtopics.expected_users
                value:
                  doubleValue: 0
              - key: logtopics.records
                value:
                  intValue: "240"
              - key: logtopics.counted_by
                value:
                  stringValue: user.id
              - key: logtopics.rank
                value:
                  doubleValue: 960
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
                  stringValue: "2026-03-02T14:04:00Z"
              - key: logtopics.trace_ids
                value:
                  arrayValue:
                    values:
                      - stringValue: f311ed23092b87606d1564044b3e81b5
                      - stringValue: 27bbdc3147eb4fde2cb5090af6f9080d
                      - stringValue: 1c5c1290fbdfd3b947e3fb598f8d50e2
                      - stringValue: e4c0c71eb17ca516429811d2cec6bc2b
                      - stringValue: 95a131057539d666efce67ae13d6bafa
              - key: logtopics.duration_s
                value:
                  doubleValue: 59
              - key: logtopics.peak_users
                value:
                  intValue: "240"
              - key: logtopics.reason
                value:
                  stringValue: ended
              - key: logtopics.spurious
                value:
                  boolValue: false
            body:
              stringValue: 'payment: connection refused by redis pool, ended after 59s, 240 users at the peak'
            eventName: logtopics.topic
            observedTimeUnixNano: "1772460450000000000"
            severityNumber: 17
            severityText: ERROR
            timeUnixNano: "1772460450000000000"
        scope:
          name: github.com/logtopics/logtopicsprocessor
