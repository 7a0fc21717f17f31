# POSTGRES_PASSWORD=... GRAFANA_PASSWORD=... docker compose -f deploy/compose.yaml up
services:
  simdsrv:
    build: ..
    image: simdsrv
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the role postgres}
      SIMDSRV_SLOW_QUERY_TIME: 1s
    ports: ["127.0.0.1:5433:5432"]
    volumes: ["data:/var/lib/simdsrv"]
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 2m
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v2.53.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    restart: unless-stopped

  grafana:
    image: grafana/grafana:11.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?choose a password for the Grafana user admin}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/simdsrv.json
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    depends_on: [prometheus]
    restart: unless-stopped

volumes:
  data:
  prometheus:
  grafana:
