{# Both read a row of `comparisons` and its row of `inference`. The first match wins. #}

{% macro verdict() -%}
    {%- set good = 'case when comparisons.higher_is_better then 1 else -1 end' -%}
    {%- set worst_lift = 'case when comparisons.higher_is_better then inference.lift_lower else -inference.lift_upper end' -%}
    case
        when not comparisons.is_ready then 'too_early'
        when inference.direction = {{ good }} then 'better'
        when comparisons.role = 'guardrail' and {{ worst_lift }} > -comparisons.margin then 'safe'
        when inference.direction <> 0 then 'worse'
        when inference.lift_lower > -comparisons.mde and inference.lift_upper < comparisons.mde then 'flat'
        else 'inconclusive'
    end
{%- endmacro %}


{% macro reason() -%}
    case
        when not comparisons.is_ready then comparisons.wait_reason
        when comparisons.method = 'msprt' and inference.effect_lower is null
            then 'The estimate left the interval of earlier looks, so the test starts afresh.'
        when comparisons.control_mean = 0 then 'The control mean is 0, so the lift is undefined.'
        when inference.lift_lower is null and comparisons.method = 'asympcs_ipw'
            then 'This method bounds the lift only once both means are known to be above 0.'
        when inference.lift_lower is null
            then 'The control mean is too close to 0 to bound the lift. Read the effect instead.'
    end
{%- endmacro %}
