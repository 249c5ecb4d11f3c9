{#
  The numbers that a unit carries for a metric: its value, a ratio's denominator, and the same
  two before exposure for CUPED. Only those that some metric needs are computed.
#}
{% macro parts() %}
    {% set metrics = ref('seqab_stg_metrics') %}
    {% set rows = seqab.query(metrics, 'select count(denominator_event_name), count(cuped_us),'
        ~ ' count(case when cuped_us is not null then denominator_event_name end) from ' ~ metrics) %}
    {% set ratios, cuped, cuped_ratios = rows[0] if rows else [0, 0, 0] %}
    {{ return(
        ['value'] + (['denominator'] if ratios else [])
        + (['pre_value'] if cuped else []) + (['pre_denominator'] if cuped_ratios else [])
    ) }}
{% endmacro %}


{% macro all_parts() %}
    {{ return(['value', 'denominator', 'pre_value', 'pre_denominator']) }}
{% endmacro %}


{# Each unordered pair of parts, a part with itself included. #}
{% macro part_pairs(parts) %}
    {% set pairs = [] %}
    {% for a in parts %}
        {% for b in parts[loop.index0:] %}{% do pairs.append((a, b)) %}{% endfor %}
    {% endfor %}
    {{ return(pairs) }}
{% endmacro %}
