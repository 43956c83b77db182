# Synthetic series, on a clock that starts in 1970.
rule_files: [alerts.yml]
evaluation_interval: 1h
tests:
  - interval: 1h
    input_series:
      - { series: 'burstline_order_by_timestamp_seconds{link="soon",direction="in"}', values: 1728000x100 }
      - { series: 'burstline_order_by_timestamp_seconds{link="soon",direction="out"}', values: 864000x100 }
      - { series: 'burstline_order_by_timestamp_seconds{link="late",direction="in"}', values: 8640000x100 }
      - { series: 'burstline_runs_out_timestamp_seconds{link="soon",direction="out",bound="likely"}', values: 7200x100 }
      - { series: 'burstline_runs_out_timestamp_seconds{link="late",direction="in",bound="earliest"}', values: 0x100 }
      - { series: 'burstline_forecast_success{link="late"}', values: 1x100 }
      - { series: 'burstline_data_end_timestamp_seconds{link="late"}', values: 0x100 }
    alert_rule_test:
      - eval_time: 1h
        alertname: OrderUpgrade
        exp_alerts:
          - exp_labels: { link: soon, severity: warning }
            exp_annotations: { summary: "Order an upgrade for soon by 1970-01-11 00:00:00 +0000 UTC" }
      - { eval_time: 1h, alertname: LinkFull, exp_alerts: [] }
      - eval_time: 3h
        alertname: LinkFull
        exp_alerts:
          - exp_labels: { link: soon, severity: critical }
            exp_annotations: { summary: soon has likely run out }
      - { eval_time: 2d, alertname: NoFreshForecast, exp_alerts: [] }
      - eval_time: 4d
        alertname: NoFreshForecast
        exp_alerts:
          - exp_labels: { link: late, severity: warning }
            exp_annotations: { summary: "late has no forecast from the last three days' polls" }
      - { eval_time: 4d, alertname: NoForecasts, exp_alerts: [] }
