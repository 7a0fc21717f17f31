# promtool test rules alerts_test.yml
# Each alert must fire for the instance "bad" and stay quiet for "good".
rule_files: [alerts.yml]

tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="simdsrv", instance="bad"}', values: 1 0x30}
      - {series: 'up{job="simdsrv", instance="good"}', values: 1x17 0 1x10}
    alert_rule_test:
      - alertname: SimdsrvDown
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: simdsrv, instance: bad, severity: critical}
            exp_annotations:
              summary: bad does not answer.
              description: Read its log. If the kernel killed it, lower --memory-limit.

  - interval: 1m
    input_series:
      - {series: 'simdsrv_ready{job="simdsrv", instance="bad"}', values: 0x30}
      - {series: 'simdsrv_ready{job="simdsrv", instance="good"}', values: 0x10 1x20}
    alert_rule_test:
      - alertname: SimdsrvNotReady
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: simdsrv, instance: bad, severity: critical}
            exp_annotations:
              summary: bad runs but takes no queries.
              description: It is still recovering, initializing or shutting down.

  - interval: 1m
    input_series:
      - {series: 'process_start_time_seconds{job="simdsrv", instance="bad"}', values: 0+300x30}
      - {series: 'process_start_time_seconds{job="simdsrv", instance="good"}', values: 0x10 600x20}
    alert_rule_test:
      - alertname: SimdsrvRestarting
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: simdsrv, instance: bad, severity: warning}
            exp_annotations:
              summary: bad keeps restarting.
              description: Read the end of its previous log.

  - interval: 1m
    input_series:
      - {series: 'simdsrv_storage_failures_total{job="simdsrv", instance="bad"}', values: 0x15 1x15}
      - {series: 'simdsrv_storage_failures_total{job="simdsrv", instance="good"}', values: 0 1x30}
    alert_rule_test:
      - alertname: SimdsrvStorageFailure
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: simdsrv, instance: bad, severity: critical}
            exp_annotations:
              summary: bad failed to write to its data directory.
              description: Check the disk's free space and health.

  - interval: 1m
    input_series:
      - {series: 'simdsrv_log_sync_duration_seconds_bucket{job="simdsrv", instance="bad", le="0.4096"}', values: 0x30}
      - {series: 'simdsrv_log_sync_duration_seconds_bucket{job="simdsrv", instance="good", le="0.4096"}', values: 0+60x30}
      - {series: 'simdsrv_log_sync_duration_seconds_bucket{job="simdsrv", instance="bad", le="1.6384"}', values: 0+60x30}
      - {series: 'simdsrv_log_sync_duration_seconds_bucket{job="simdsrv", instance="good", le="1.6384"}', values: 0+60x30}
      - {series: 'simdsrv_log_sync_duration_seconds_bucket{job="simdsrv", instance="bad", le="+Inf"}', values: 0+60x30}
      - {series: 'simdsrv_log_sync_duration_seconds_bucket{job="simdsrv", instance="good", le="+Inf"}', values: 0+60x30}
    alert_rule_test:
      - alertname: SimdsrvSlowDisk
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: simdsrv, instance: bad, severity: warning}
            exp_annotations:
              summary: Commits on bad wait long for the disk.
              description: Give the data directory a faster or a less busy disk.

  - interval: 1m
    input_series:
      - {series: 'simdsrv_table_bytes{job="simdsrv", instance="bad"}', values: 90x30}
      - {series: 'simdsrv_table_bytes{job="simdsrv", instance="good"}', values: 50x30}
      - {series: 'simdsrv_memory_limit_bytes{job="simdsrv", instance="bad"}', values: 100x30}
      - {series: 'simdsrv_memory_limit_bytes{job="simdsrv", instance="good"}', values: 100x30}
    alert_rule_test:
      - alertname: SimdsrvTablesFillMemory
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: simdsrv, instance: bad, severity: warning}
            exp_annotations:
              summary: Tables on bad leave little memory for queries.
              description: See simdsrv_columns. Drop data, raise --memory-limit, or shard.

  - interval: 1m
    input_series:
      - {series: 'simdsrv_errors_total{job="simdsrv", instance="bad", class="53"}', values: 0x15 1x15}
      - {series: 'simdsrv_errors_total{job="simdsrv", instance="good", class="53"}', values: 0x30}
    alert_rule_test:
      - alertname: SimdsrvOutOfResources
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: simdsrv, instance: bad, severity: warning, class: "53"}
            exp_annotations:
              summary: bad refuses work for lack of memory, disk or connections.
              description: The clients' errors name the limit.

  - interval: 1m
    input_series:
      - {series: 'simdsrv_errors_total{job="simdsrv", instance="bad", class="XX"}', values: 0x15 1x15}
      - {series: 'simdsrv_errors_total{job="simdsrv", instance="good", class="XX"}', values: 0x30}
    alert_rule_test:
      - alertname: SimdsrvInternalError
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: simdsrv, instance: bad, severity: warning, class: XX}
            exp_annotations:
              summary: A statement on bad met a bug.
              description: Report the stack trace in its log.

  - interval: 1m
    input_series:
      - {series: 'simdsrv_errors_total{job="simdsrv", instance="bad", class="42"}', values: 0+20x30}
      - {series: 'simdsrv_errors_total{job="simdsrv", instance="good", class="42"}', values: 0+1x30}
      - {series: 'simdsrv_queries_total{job="simdsrv", instance="bad", command="SELECT"}', values: 0+100x30}
      - {series: 'simdsrv_queries_total{job="simdsrv", instance="good", command="SELECT"}', values: 0+100x30}
    alert_rule_test:
      - alertname: SimdsrvManyErrors
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: simdsrv, instance: bad, severity: warning}
            exp_annotations:
              summary: More than a tenth of the statements on bad fail.
              description: The dashboard shows the errors by SQLSTATE class.

  - interval: 1m
    input_series:
      - {series: 'simdsrv_query_duration_seconds_bucket{job="simdsrv", instance="bad", le="6.5536"}', values: 0x30}
      - {series: 'simdsrv_query_duration_seconds_bucket{job="simdsrv", instance="good", le="6.5536"}', values: 0+60x30}
      - {series: 'simdsrv_query_duration_seconds_bucket{job="simdsrv", instance="bad", le="26.2144"}', values: 0+60x30}
      - {series: 'simdsrv_query_duration_seconds_bucket{job="simdsrv", instance="good", le="26.2144"}', values: 0+60x30}
      - {series: 'simdsrv_query_duration_seconds_bucket{job="simdsrv", instance="bad", le="+Inf"}', values: 0+60x30}
      - {series: 'simdsrv_query_duration_seconds_bucket{job="simdsrv", instance="good", le="+Inf"}', values: 0+60x30}
    alert_rule_test:
      - alertname: SimdsrvSlowQueries
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: simdsrv, instance: bad, severity: warning}
            exp_annotations:
              summary: One statement in twenty on bad takes over 10 s.
              description: See pg_stat_statements.
