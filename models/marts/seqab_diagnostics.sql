{{ config(post_hook="{{ seqab.log_problems() }}") }}

{% set problems = {
    'error': [
        ref('seqab_int_config_errors'),
        ref('seqab_int_data_errors'),
        ref('seqab_int_hand_off_errors') if seqab.infers_in_sql(),
    ],
    'warning': [
        ref('seqab_int_dropped_row_warnings'),
        ref('seqab_int_event_warnings'),
        ref('seqab_int_config_warnings'),
        ref('seqab_int_traffic_warnings'),
        ref('seqab_int_metric_warnings'),
        ref('seqab_int_plan_warnings'),
        ref('seqab_int_bandit_warnings'),
        ref('seqab_int_state_warnings') if seqab.keeps_state(),
    ],
} %}

with problems as (
    {% for severity, relations in problems.items() %}
        {% for relation in relations if relation %}
            select '{{ severity }}' as severity, code, experiment_id, metric_id, affected_rows, message
            from {{ relation }}
            {{ 'union all' if not loop.last }}
        {% endfor %}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select * from problems
