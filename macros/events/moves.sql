{# Steps as moves: for each series and slot, the moments of the values taken on, and of those given up. #}
{% macro moves_of(steps, parts, undo=false) %}
    select
        series_key,
        size_class,
        {%- for part in parts %}
        {{ seqab.mean_of('unit_' ~ part) }} as mean_{{ part }},
        {%- endfor %}
        {%- for a, b in seqab.part_pairs(parts) %}
        {{ seqab.covariance_of('unit_' ~ a, 'unit_' ~ b) }} as cov_{{ a }}__{{ b }},
        {%- endfor %}
        coalesce(from_slot, until_slot) as slot,
        case when from_slot is {{ 'not' if undo }} null then -count(*) else count(*) end as units
    from (
        select *, {{ seqab.size_class(parts) }} as size_class
        from (
            select
                series.series_key,
                {%- for part in parts %}
                {{ seqab.part_value(part, 'steps.{}_count', 'steps.{}_total', 'series') }}
                    as unit_{{ part }},
                {%- endfor %}
                steps.from_slot,
                steps.until_slot
            from {{ steps }} as steps
            inner join {{ ref('seqab_int_series') }} as series on steps.stream_key = series.stream_key
        ) as unit_values
    ) as sized
    group by grouping sets ((series_key, size_class, from_slot), (series_key, size_class, until_slot))
{% endmacro %}
