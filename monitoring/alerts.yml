# Alert rules for the file that `burstline forecast --metrics` writes.
# Add this file to `rule_files`. `promtool test rules alerts.test.yml` tries the rules.
groups:
  - name: burstline
    rules:
      - alert: OrderUpgrade
        # Each direction has its own date, and a link gets one alert.
        expr: min without (direction) (burstline_order_by_timestamp_seconds) < time() + 30 * 86400
        labels:
          severity: warning
        annotations:
          summary: "Order an upgrade for {{ $labels.link }} by {{ $value | humanizeTimestamp }}"
      - alert: LinkFull
        expr: min without (direction, bound) (burstline_runs_out_timestamp_seconds{bound="likely"}) <= time()
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.link }} has likely run out"
      - alert: NoFreshForecast
        expr: burstline_forecast_success == 0 or time() - burstline_data_end_timestamp_seconds > 3 * 86400
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.link }} has no forecast from the last three days' polls"
      - alert: NoForecasts
        expr: absent(burstline_forecast_success)
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: "No forecast is being collected; check the nightly job and the text-file collector"
