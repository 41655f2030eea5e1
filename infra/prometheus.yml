global:
  scrape_interval: 15s
scrape_configs:
  - job_name: halocline
    static_configs:
      - targets:
          - control-1:9464
          - control-2:9464
          - gateway-1:9464
          - gateway-2:9464
          - model-1:9464
          - model-2:9464
          - planner-1:9464
          - planner-2:9464
