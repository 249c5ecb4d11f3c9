{# Conditions on a row of seqab_stg_summaries. #}

{% macro is_usable_summary() -%}
    coalesce(
        experiment_id is not null and metric_id is not null and arm is not null and look_us is not null
        and abs(units) < 1e18
        and {{ seqab.is_finite('coalesce(mean, 0)') }}
        and {{ seqab.is_finite('sqrt(abs(coalesce(variance, 0)))') }},
        false
    )
{%- endmacro %}


{# The variance is a 0/1 value's, with either divisor, as far as a rounded export can show. See binary.py. #}
{% macro looks_binary() -%}
    {%- set bernoulli = 'mean * (1 - mean)' -%}
    case
        when mean not between 0 and 1 then false
        when units > 1 and variance <> 0 and variance not between {{ bernoulli }} / 2 and 2 * {{ bernoulli }} then false
        when units > 1 then
            least(abs(variance - {{ bernoulli }}), abs(variance - {{ bernoulli }} * units / (units - 1)))
            <= 1e-4 + 0.005 * {{ bernoulli }}
    end
{%- endmacro %}
