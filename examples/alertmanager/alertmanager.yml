# Takes the alerts of ../alertmanager.yaml.
route:
  receiver: on-call
  group_by: ["..."] # by all labels: one notification for each trouble of each tenant
  group_wait: 0s # a topic opens only after its burst has been tested against the baseline
  group_interval: 1m

receivers:
  - name: on-call
    webhook_configs:
      - url: http://localhost:5001/
