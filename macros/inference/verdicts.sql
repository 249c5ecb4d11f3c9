{# Both read a row of `comparisons` and its row of `inference`. The first match wins. #}

{% macro verdict() -%}
    {%- set good = 'case when comparisons.higher_is_better then 1 else -1 end' -%}
    {%- set worst_lift = 'case when comparisons.higher_is_better then inference.lift_lower else -inference.lift_upper end' -%}
    {%- set is_safe = "comparisons.role = 'guardrail' and " ~ worst_lift ~ ' > -comparisons.margin' -%}
    {%- set is_flat = 'inference.lift_lower > -comparisons.mde and inference.lift_upper < comparisons.mde' -%}
    case
        when not comparisons.is_ready then 'too_early'
        when inference.direction = {{ good }} then 'better'
        when {{ is_safe }} then 'safe'
        when inference.direction <> 0 then 'worse'
        {%- if seqab.uses_method('group_sequential') %}
        {#- A stopping rule's verdict stays, and this is the one rule whose interval can still move. #}
        {%- for verdict, condition in {'safe': is_safe, 'flat': is_flat}.items() %}
        when bool_or(comparisons.method = 'group_sequential' and {{ condition }}) over (
            partition by {{ seqab.key_columns('comparisons') }} order by comparisons.look_at
        ) then '{{ verdict }}'
        {%- endfor %}
        {%- endif %}
        when {{ is_flat }} then 'flat'
        else 'inconclusive'
    end
{%- endmacro %}


{% macro reason() -%}
    case
        when not comparisons.is_ready then comparisons.wait_reason
        when comparisons.method = 'msprt' and inference.effect_lower is null
            then 'The estimate left the interval of earlier looks, so the test starts afresh.'
        when comparisons.control_mean = 0 then 'The control mean is 0, so the lift is undefined.'
        when comparisons.method in {{ seqab.methods_that_are('no_bounds') }} then 'This method gives no interval.'
        when comparisons.method = 'fixed_horizon' and inference.effect_lower is null
            then 'This method is read once: at planned_units, or when the experiment ends.'
        when comparisons.method = 'group_sequential' and inference.effect_lower is null
            then 'This method has not had a complete look at which it could spend any alpha.'
        when inference.lift_lower is null and comparisons.mean = 0 and comparisons.variance = 0
            and not (comparisons.is_binary and comparisons.variance_guard and comparisons.method = 'asympcs')
            then 'Every unit of this arm has the value 0, so the lift cannot be bounded. Read the effect instead.'
        when inference.lift_lower is null and comparisons.method = 'asympcs_ipw'
            then 'This method bounds the lift only once both means are known to be above 0.'
        when inference.lift_lower is null
            then 'The control mean is too close to 0 to bound the lift. Read the effect instead.'
    end
{%- endmacro %}


{% macro uses_method(name) %}
    {% set analyses = ref('seqab_int_analyses') %}
    {{ return(seqab.query(analyses, 'select 1 from ' ~ analyses ~ " where method = '" ~ name ~ "' limit 1") | length > 0) }}
{% endmacro %}
