{# The moments of all the rows of `relation` that share a `key`: scatter within them plus scatter between them (Chan, Golub and LeVeque). #}
{% macro pooled(relation, key, parts) -%}
    select
        {{ key }},
        {%- for part in parts %}
        min(overall_{{ part }}) as mean_{{ part }},
        {%- endfor %}
        {%- for a, b in seqab.part_pairs(parts) %}
        sum(scatter_{{ a }}__{{ b }} + units * (mean_{{ a }} - overall_{{ a }}) * (mean_{{ b }} - overall_{{ b }})) as scatter_{{ a }}__{{ b }},
        {%- endfor %}
        {%- for count in ['nonzero_units'] + seqab.part_unit_columns(parts) %}
        sum({{ count }}) as {{ count }},
        {%- endfor %}
        sum(units) as units
    from (
        select
            {%- for part in parts %}
            sum(units * mean_{{ part }}) over (partition by {{ key }}) / sum(units) over (partition by {{ key }}) as overall_{{ part }},
            {%- endfor %}
            *
        from {{ relation }}
    ) as pieces
    group by {{ key }}
{%- endmacro %}
