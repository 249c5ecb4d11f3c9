{# Conditions on a row of seqab_stg_summaries. #}

{% macro is_usable_summary() -%}
    (
        experiment_id is not null and metric_id is not null and arm is not null
        and look_us is not null and units is not null and unreadable_cell is null
    )
{%- endmacro %}


{# NULL for an empty cell. #}
{% macro is_readable_moment(name, number) -%}
    (abs({{ number }}) < {{ {'units': '1e18', 'mean': '1e100', 'variance': '1e200'}[name] }})
{%- endmacro %}


{# The variance is a 0/1 value's, with either divisor, as far as a rounded export can show. See binary.py. #}
{% macro looks_binary() -%}
    {%- set bernoulli = 'mean * (1 - mean)' -%}
    case
        when mean not between 0 and 1 then false
        when units > 1 and variance <> 0 and variance not between {{ bernoulli }} / 2 and 2 * {{ bernoulli }} then false
        when units > 1 then
            abs(variance - {{ bernoulli }}) <= 1e-4 + 0.005 * {{ bernoulli }}
            or abs(variance - {{ bernoulli }} * units / (units - 1)) <= 1e-4 + 0.005 * {{ bernoulli }}
    end
{%- endmacro %}
