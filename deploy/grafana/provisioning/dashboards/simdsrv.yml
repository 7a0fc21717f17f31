apiVersion: 1
providers:
  - name: simdsrv
    type: file
    options:
      path: /etc/grafana/dashboards
