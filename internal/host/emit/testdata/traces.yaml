resourceSpans:
  - resource:
      attributes:
        - key: service.name
          value:
            stringValue: logtopics
        - key: tenant
          value:
            stringValue: acme
    scopeSpans:
      - scope:
          name: github.com/logtopics/logtopicsprocessor
        spans:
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
            endTimeUnixNano: "1772460140001000000"
            events:
              - attributes:
                  - key: logtopics.summary
                    value:
                      stringValue: 'payment: redis refused'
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
                name: logtopics.topic
                timeUnixNano: "1772460140000000000"
            kind: 1
            links:
              - attributes:
                  - key: logtopics.id
                    value:
                      stringValue: 00000000000000a1
                traceId: "01020000000000000000000000000000"
            name: topic opened
            spanId: 00000000000000a1
            startTimeUnixNano: "1772460140000000000"
            status:
              code: 2
              message: 'payment: redis refused'
            traceId: 00000000000000a100000000000000a1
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
            endTimeUnixNano: "1772460190001000000"
            events:
              - attributes:
                  - key: logtopics.summary
                    value:
                      stringValue: 'payment: redis refused'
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
                name: logtopics.topic
                timeUnixNano: "1772460190000000000"
            kind: 1
            name: topic merged
            parentSpanId: 00000000000000a2
            spanId: 1aa9aef284d266ab
            startTimeUnixNano: "1772460190000000000"
            status: {}
            traceId: 00000000000000a200000000000000a2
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
            endTimeUnixNano: "1772460430001000000"
            events:
              - attributes:
                  - key: logtopics.summary
                    value:
                      stringValue: 'payment: redis refused'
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
                name: logtopics.topic
                timeUnixNano: "1772460430000000000"
            kind: 1
            name: topic resolved
            parentSpanId: 00000000000000a1
            spanId: f6538dc991ea57fe
            startTimeUnixNano: "1772460430000000000"
            status: {}
            traceId: 00000000000000a100000000000000a1
