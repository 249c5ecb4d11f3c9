{# Every look of each experiment that is analysed, as a subquery. #}
{% macro looks(timelines, analyses) -%}
    (
        with periods as (
            select experiment_id, period_us, as_of_us, {{ seqab.integers('first_period', 'last_period') }} as period
            from {{ timelines }}
            where experiment_id in (select analyses.experiment_id from {{ analyses }} as analyses)
        )

        select
            experiment_id,
            period,
            {{ seqab.period_end_us('period', 'period_us') }} as look_us,
            {{ seqab.period_end_us('period', 'period_us') }} > as_of_us as is_partial
        from periods
    )
{%- endmacro %}
