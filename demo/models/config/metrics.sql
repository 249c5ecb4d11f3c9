-- To add a metric, add a row. A column that a metric does not list is left empty.
{% set paid = {'source': 'orders', 'filter': "status = 'paid'"} %}
{% set revenue = dict(paid, aggregation='sum', value_column='amount') %}

{{ rows([
    dict(paid, metric_id='conversion'),
    dict(revenue, metric_id='revenue', cap_percentile=0.99),
    dict(revenue, metric_id='revenue_per_order', event_cap=500, denominator_source='orders', denominator_filter=paid.filter),
    dict(metric_id='used_cart', source='visits', filter='used_cart'),
    dict(paid, metric_id='paid_after_cart', after_metric='used_cart'),
    dict(metric_id='day_7_retention', source='visits', delay_hours=168, window_hours=24),
    dict(metric_id='visits', source='visits', aggregation='count', cuped_days=7),
    dict(
        metric_id='load_time', source='visits', aggregation='per_event', value_column='load_ms',
        quantile=0.5, window_hours=72, higher_is_better=false
    ),
]) }}
