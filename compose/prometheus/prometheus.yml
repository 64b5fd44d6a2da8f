global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: lookaside
    metrics_path: /actuator/prometheus
    file_sd_configs:
      - files: [regions/*.yml]
