# Reads the collector of ../alerts.yaml.
global:
  scrape_interval: 10s
  evaluation_interval: 10s

rule_files: [rules.yml]

scrape_configs:
  - job_name: logtopics
    static_configs:
      - targets: [localhost:8889]
