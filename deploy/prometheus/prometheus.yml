global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # The alerts and the dashboard know the servers by this job name.
  - job_name: simdsrv
    static_configs:
      - targets: ["simdsrv:9433"]
