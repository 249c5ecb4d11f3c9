{# The aggregate p-value of one look's arms: their `units`, `planned_share`, and `planned_total` of units. #}
{% macro srm_p_value() -%}
    {%- if seqab.infers_in_sql() -%}
        {{ seqab.p_value_from('(' ~ seqab.srm_log_evidence() ~ ')') }}
    {%- else -%}
        {%- set is_planned = 'array_agg(planned_share is not null)' -%}
        seqab_srm_p_value(list_where(array_agg(coalesce(units, 0)), {{ is_planned }}), list_where(array_agg(planned_share), {{ is_planned }}))
    {%- endif -%}
{%- endmacro %}


{# The UDF's twin, for engines that run no Python. The log-gammas are expanded by Stirling's formula, so that their huge leading terms cancel on paper. #}
{% macro srm_log_evidence() -%}
    {%- set prior, total = '(100 * planned_share)', '(100 + planned_total)' -%}
    {%- set posterior = '(100 * planned_share + units)' -%}
    {%- set excess = '((units - planned_total * planned_share) / (' ~ total ~ ' * planned_share))' -%}
    sum(
        {{ total }} * planned_share * {{ seqab.deviance(excess) }}
        - ln({{ posterior }} / {{ prior }}) / 2
        + {{ seqab.stirling_error(posterior) }} - {{ seqab.stirling_error(prior) }}
    )
    + max(ln({{ total }} / 100) / 2 - {{ seqab.stirling_series(total) }})
    + {{ seqab.stirling_series(seqab.as_double(100)) }}
{%- endmacro %}


{# (1 + r) ln(1 + r) - r #}
{% macro deviance(r) -%}
    case
        when abs({{ r }}) < 0.01
            then 0 {%- for n in range(2, 8) %} + power(-{{ r }}, {{ n }}) / {{ n * (n - 1) }}{% endfor %}
        else (1 + {{ r }}) * ln(1 + {{ r }}) - {{ r }}
    end
{%- endmacro %}


{# ln gamma(x) less Stirling's formula. A small x is first moved up by gamma(x + 1) = x gamma(x). #}
{% macro stirling_error(x) -%}
    case
        when {{ x }} >= 8 then {{ seqab.stirling_series(x) }}
        else {{ seqab.stirling_series('(' ~ x ~ ' + 8)') }} + ({{ x }} + 7.5) * ln({{ x }} + 8) - ({{ x }} - 0.5) * ln({{ x }}) - 8
            - ln(1 {%- for step in range(8) %} * ({{ x }} + {{ step }}){% endfor %})
    end
{%- endmacro %}


{% macro stirling_series(x) -%}
    (0 {%- for divisor in [12, -360, 1260, -1680, 1188] %} + power({{ x }}, {{ -1 - 2 * loop.index0 }}) / ({{ divisor }}){% endfor %})
{%- endmacro %}
