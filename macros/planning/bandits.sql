{# Each adaptive experiment with the metric that steers it: its first primary one by name. #}
{% macro bandits(analyses) -%}
    (
        with primaries as (
            select
                *,
                row_number() over (partition by experiment_id order by {{ seqab.sortable('metric_id') }}) as name_rank,
                count(*) over (partition by experiment_id) as primary_count
            from {{ analyses }}
            where allocation = 'adaptive' and role = 'primary'
        )

        select * from primaries
        where name_rank = 1
    )
{%- endmacro %}
