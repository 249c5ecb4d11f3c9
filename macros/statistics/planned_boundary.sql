{# seqab_udfs/planned_boundary.py, on a row with `information` and `plan_share`. NULL stands for no plan. #}

{% macro planned_boundary(alpha) -%}
    {{ seqab.least(
        '(sqrt(0.4356 + 1.72 * (0.865 - ln(%s))) - 0.66) / 0.86 * %s' % (alpha, seqab.line_shape()),
        seqab.boundary('nullif(information, 0)', '%s / %s' % (alpha, seqab.mixture_parts())),
    ) }}
{%- endmacro %}


{% macro planned_p_value(z_score, log_e) -%}
    {%- set height = '(abs(%s) / %s)' % (z_score, seqab.line_shape()) -%}
    {{ seqab.least(
        seqab.p_value_from('(0.66 * %s + 0.43 * power(%s, 2) - 0.865)' % (height, height)),
        seqab.p_value_from('(%s - ln(%s))' % (log_e, seqab.mixture_parts())),
    ) }}
{%- endmacro %}


{# NULL, which seqab.least skips, until a plan has begun. #}
{% macro line_shape() -%}
    case when plan_share > 1 then (1.5 * plan_share - 0.5) / sqrt(plan_share) when plan_share > 0 then 1 / sqrt(plan_share) end
{%- endmacro %}


{% macro mixture_parts() -%}
    {{ seqab.as_double('case when plan_share is null then 1 else 12 end') }}
{%- endmacro %}
