{{ config(post_hook="{{ seqab.log_problems() }}") }}

{% set checks = {
    'error': ['config_errors', 'data_errors'] + (['hand_off_errors'] if seqab.infers_in_sql() else []),
    'warning': [
        'dropped_row_warnings', 'event_warnings', 'config_warnings', 'traffic_warnings', 'metric_warnings',
        'planning_warnings',
    ] + (['state_warnings'] if seqab.keeps_state() else []),
} %}

with problems as (
    {% for severity, names in checks.items() %}
        {% for name in names %}
            select '{{ severity }}' as severity, code, experiment_id, metric_id, affected_rows, message
            from {{ ref('seqab_int_' ~ name) }}
            {{ 'union all' if not loop.last }}
        {% endfor %}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select * from problems
