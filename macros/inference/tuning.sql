{# sequence.rho_squared: the tuning under which the interval is narrowest at `units`, or the default for NULL. #}
{% macro tuned_rho_squared(units, alpha) -%}
    coalesce((-2 * ln({{ alpha }}) + ln(1 - 2 * ln({{ alpha }}))) / {{ units }}, {{ seqab.as_double("'" ~ 10 ** -2.8 ~ "'") }})
{%- endmacro %}
