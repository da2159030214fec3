scrape_configs:
  - job_name: fleettwin
    scrape_interval: 15s
    authorization:
      credentials_file: /etc/prometheus/fleettwin.key
    static_configs:
      - targets: ["silo1:8080", "silo2:8080", "silo3:8080", "gateway:8080"]
