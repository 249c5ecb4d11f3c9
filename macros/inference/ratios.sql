{# A ratio's variance comes only from the units that have a denominator, and with fewer than this it is far too small. #}
{% macro needed_denominator_units() %}{{ return(10) }}{% endmacro %}


{#
  Those units in a row of seqab_moments, or NULL for a metric that is no ratio. It also reads the row of `analyses`.
  Moments from an older release lack the count. The numerator's stands in where both sides read the same events, and
  otherwise the number of events, which is at least as large.
#}
{% macro denominator_units(moments, analyses) -%}
    coalesce({{ moments }}.denominator_units, case
        when {{ analyses }}.event_name = {{ analyses }}.denominator_event_name then {{ moments }}.nonzero_units
        when not {{ seqab.reads_values(analyses ~ '.denominator_aggregation') }}
            then cast(round({{ moments }}.units * {{ moments }}.denominator_mean) as bigint)
    end)
{%- endmacro %}


{% macro is_thin_ratio(moments, analyses) -%}
    coalesce({{ seqab.denominator_units(moments, analyses) }} < {{ seqab.needed_denominator_units() }}, false)
{%- endmacro %}
