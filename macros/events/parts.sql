{#
  The parts of a metric are the numbers that a unit carries for it: its value, a ratio's denominator, and
  the same two before exposure for CUPED.
#}
{% macro all_parts() %}
    {{ return(['value', 'denominator', 'pre_value', 'pre_denominator']) }}
{% endmacro %}


{% macro part_number(part) %}{{ return(seqab.all_parts().index(part)) }}{% endmacro %}


{# Whether a matched event counts for the part. Only a denominator can be a `last_part` without being the `part`. #}
{% macro adds_to(part) -%}
    {{ 'last_part' if seqab.part_side(part) else 'part' }} = {{ seqab.part_number(part) }}
{%- endmacro %}


{% macro part_side(part) %}{{ return('denominator_' if part.endswith('denominator') else '') }}{% endmacro %}


{# A metric's setting for one part: `event_name` or `aggregation`, or the denominator's. #}
{% macro part_setting(part, setting) %}{{ return(seqab.part_side(part) ~ setting) }}{% endmacro %}


{# The condition on a metric under which it has the part. #}
{% macro has_part(part) -%}
    {{ seqab.part_setting(part, 'event_name') }} is not null {{ 'and cuped_us is not null' if part.startswith('pre_') }}
{%- endmacro %}


{# The rows of (part, aggregation) that any metric needs. Nothing else is computed. #}
{% macro needed_aggregations(metrics) %}
    {% set query %}
        {% for part in seqab.all_parts() %}
            select '{{ part }}' as part, {{ seqab.part_setting(part, 'aggregation') }} as aggregation
            from {{ metrics }} where metric_id is not null and {{ seqab.has_part(part) }}
            {{ 'union' if not loop.last else 'order by 1, 2' }}
        {% endfor %}
    {% endset %}
    {{ return(seqab.query(metrics, query)) }}
{% endmacro %}


{% macro parts(metrics) %}
    {% set needed = ['value'] + seqab.needed_aggregations(metrics) | map('first') | list %}
    {{ return(seqab.all_parts() | select('in', needed) | list) }}
{% endmacro %}


{# The totals of events' values that a unit keeps, beside a count for each part. One is `value_sum`. #}
{% macro totals(metrics) %}
    {% set aggregations, totals = seqab.aggregations(), [] %}
    {% for part, name in seqab.needed_aggregations(metrics) if name and aggregations[name].combine %}
        {% do totals.append(dict(aggregations[name], part=part, aggregation=name, column=part ~ '_' ~ name)) %}
    {% endfor %}
    {{ return(totals) }}
{% endmacro %}


{# Each unordered pair of parts, a part with itself included. #}
{% macro part_pairs(parts) %}
    {% set pairs = [] %}
    {% for a in parts %}
        {% for b in parts[loop.index0:] %}{% do pairs.append((a, b)) %}{% endfor %}
    {% endfor %}
    {{ return(pairs) }}
{% endmacro %}


{# The columns that hold the parts' means and covariances. #}
{% macro part_moment_columns(parts) %}
    {% set columns = [] %}
    {% for part in parts %}{% do columns.append('mean_' ~ part) %}{% endfor %}
    {% for a, b in seqab.part_pairs(parts) %}{% do columns.append('cov_' ~ a ~ '__' ~ b) %}{% endfor %}
    {{ return(columns) }}
{% endmacro %}
