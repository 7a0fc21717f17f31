groups:
  - name: simdsrv
    rules:
      - alert: SimdsrvDown
        expr: up{job="simdsrv"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."
          description: Read its log. If the kernel killed it, lower --memory-limit.

      - alert: SimdsrvNotReady
        expr: simdsrv_ready == 0
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} runs but takes no queries."
          description: It is still recovering, initializing or shutting down.

      - alert: SimdsrvRestarting
        expr: changes(process_start_time_seconds{job="simdsrv"}[30m]) > 2
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} keeps restarting."
          description: Read the end of its previous log.

      - alert: SimdsrvStorageFailure
        expr: increase(simdsrv_storage_failures_total[10m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} failed to write to its data directory."
          description: Check the disk's free space and health.

      - alert: SimdsrvSlowDisk
        expr: histogram_quantile(0.99, rate(simdsrv_log_sync_duration_seconds_bucket[5m])) > 0.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Commits on {{ $labels.instance }} wait long for the disk."
          description: Give the data directory a faster or a less busy disk.

      - alert: SimdsrvTablesFillMemory
        expr: simdsrv_table_bytes / simdsrv_memory_limit_bytes > 0.8
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Tables on {{ $labels.instance }} leave little memory for queries."
          description: See simdsrv_columns. Drop data, raise --memory-limit, or shard.

      - alert: SimdsrvOutOfResources
        expr: increase(simdsrv_errors_total{class="53"}[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} refuses work for lack of memory, disk or connections."
          description: The clients' errors name the limit.

      - alert: SimdsrvInternalError
        expr: increase(simdsrv_errors_total{class="XX"}[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "A statement on {{ $labels.instance }} met a bug."
          description: Report the stack trace in its log.

      - alert: SimdsrvManyErrors
        expr: sum without (class) (rate(simdsrv_errors_total[5m])) / sum without (command) (rate(simdsrv_queries_total[5m])) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "More than a tenth of the statements on {{ $labels.instance }} fail."
          description: The dashboard shows the errors by SQLSTATE class.

      - alert: SimdsrvSlowQueries
        expr: histogram_quantile(0.95, rate(simdsrv_query_duration_seconds_bucket[5m])) > 10
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "One statement in twenty on {{ $labels.instance }} takes over 10 s."
          description: See pg_stat_statements.
