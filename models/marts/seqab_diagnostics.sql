{{ config(post_hook="{{ seqab.log_problems() }}") }}

{% set features = seqab.features(ref('seqab_int_features')) %}
{% set experiments = seqab.config_input('experiments') %}
{% set problems = {
    'error': [
        ref('seqab_int_config_errors'),
        ref('seqab_int_data_errors'),
        ref('seqab_int_hand_off_errors') if seqab.infers_in_sql(),
    ],
    'warning': [
        ref('seqab_int_dropped_row_warnings'),
        ref('seqab_int_event_warnings'),
        ref('seqab_int_gap_warnings'),
        ref('seqab_int_config_warnings'),
        ref('seqab_int_traffic_warnings'),
        ref('seqab_int_metric_warnings'),
        ref('seqab_int_late_start_warnings') if seqab.has_row(ref('seqab_stg_experiments'), 'started_us is not null'),
        ref('seqab_int_summary_warnings') if seqab.has_summaries(),
        ref('seqab_int_filter_warnings') if features.picks_rows,
        ref('seqab_int_activation_warnings') if seqab.may_set(experiments, 'activation_metric'),
        ref('seqab_int_link_warnings') if seqab.has_input('identities'),
        ref('seqab_int_attribute_warnings') if seqab.has_input('attributes'),
        ref('seqab_int_exclusion_warnings') if seqab.has_input('exclusions'),
        ref('seqab_int_plan_warnings') if features.has_plans,
        ref('seqab_int_bandit_warnings') if features.has_bandits,
        ref('seqab_int_state_warnings') if seqab.keeps_state(),
        ref('seqab_int_forgotten_starts') if seqab.keeps_state(),
    ],
} %}
{% set own = seqab.input('warnings', ['code', 'message']) %}

with problems as (
    {% for severity, relations in problems.items() %}
        {% for relation in relations if relation %}
            select '{{ severity }}' as severity, code, experiment_id, metric_id, affected_rows, message
            from {{ relation }}
            {{ 'union all' if not loop.last }}
        {% endfor %}
        {{ 'union all' if not loop.last }}
    {% endfor %}
    {% if own.columns %}
        union all
        select
            'warning' as severity,
            {% for name in ['code', 'experiment_id', 'metric_id'] %}
                {{ seqab.read_name(own.columns[name]) }} as {{ name }},
            {% endfor %}
            cast({{ seqab.read_number(own.columns.affected_rows) }} as bigint) as affected_rows,
            coalesce({{ seqab.read_name(own.columns.message) }}, '') as message
        from {{ own.relation }} as own_warnings
    {% endif %}
)

select * from problems
