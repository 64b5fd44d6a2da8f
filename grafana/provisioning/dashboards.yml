apiVersion: 1
providers:
  - name: Lookaside
    folder: Lookaside
    type: file
    options: { path: /etc/grafana/dashboards }
