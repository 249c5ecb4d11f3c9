{#
  The default method and the corrections, a second time, for engines that run no
  Python. seqab_udfs is the reference, and tests/pipeline/test_sql_inference.py holds this folder to it.
#}

{# sequence.boundary #}
{% macro boundary(information, alpha) -%}
    sqrt((1 + 1 / ({{ information }})) * (ln(1 + {{ information }}) - 2 * ln({{ alpha }})))
{%- endmacro %}


{# One bound of an arm's own sequence. #}
{% macro mean_bound(side, units, mean, variance, alpha, rho_squared) -%}
    {%- if seqab.infers_in_sql() -%}
        case when {{ units }} > 1 and {{ variance }} > 0 then {{ mean }} {{ '-' if side == 'lower' else '+' }}
            {{ seqab.boundary(units ~ ' * ' ~ rho_squared, alpha) }} * sqrt({{ variance }} / {{ units }})
        end
    {%- else -%}
        (seqab_mean_sequence({{ units }}, {{ mean }}, {{ variance }}, {{ alpha }}, {{ rho_squared }})).{{ side }}
    {%- endif -%}
{%- endmacro %}


{# sequence.rho_squared: the tuning under which the interval is narrowest at `units`, or the default for NULL. #}
{% macro tuned_rho_squared(units, alpha) -%}
    coalesce((-2 * ln({{ alpha }}) + ln(1 - 2 * ln({{ alpha }}))) / {{ units }}, {{ seqab.as_double("'" ~ 10 ** -2.8 ~ "'") }})
{%- endmacro %}
