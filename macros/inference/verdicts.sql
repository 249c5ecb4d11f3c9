{# Both read a row of `comparisons` and its row of `inference`. The first match wins. #}

{% macro verdict(features) -%}
    {%- set good = 'case when comparisons.higher_is_better then 1 else -1 end' -%}
    {%- set worst_lift = 'case when comparisons.higher_is_better then inference.lift_lower else -inference.lift_upper end' -%}
    {%- set is_safe = "comparisons.role = 'guardrail' and " ~ worst_lift ~ ' > -comparisons.margin' -%}
    {%- set is_flat = 'inference.lift_lower > -comparisons.mde and inference.lift_upper < comparisons.mde' -%}
    {%- set keepers = seqab.methods_that_are('keeps_verdict') -%}
    case
        when not comparisons.is_ready then 'too_early'
        when inference.direction = {{ good }} then 'better'
        when {{ is_safe }} then 'safe'
        when inference.direction <> 0 then 'worse'
        {#- Looking back costs a sort, so it is left out unless some analysis needs it. #}
        {%- if features.keeps_verdicts %}
        {%- for verdict, condition in {'safe': is_safe, 'flat': is_flat}.items() %}
        when count(case when comparisons.method in {{ keepers }} and {{ condition }} then 1 end) over (
            partition by {{ seqab.key_columns('comparisons') }} order by comparisons.look_at
        ) > 0 then '{{ verdict }}'
        {%- endfor %}
        {%- endif %}
        when {{ is_flat }} then 'flat'
        else 'inconclusive'
    end
{%- endmacro %}


{% macro reason() -%}
    {%- set statistic = "case when comparisons.quantile is null then 'mean' else 'quantile' end" -%}
    {%- set restarted = seqab.method_words('restarted', 'comparisons.method') -%}
    {%- set no_interval = seqab.method_words('no_interval', 'comparisons.method') -%}
    {%- set is_guarded = 'comparisons.variance_guard and comparisons.method in ' ~ seqab.methods_that_are('guarded') -%}
    case
        when not comparisons.is_ready then comparisons.wait_reason
        when inference.effect_lower is null and {{ restarted }} is not null then {{ restarted }}
        when comparisons.control_mean = 0 then 'The control ' || {{ statistic }} || ' is 0, so the lift is undefined.'
        when comparisons.method in {{ seqab.methods_that_are('no_bounds') }} then 'This method gives no interval.'
        when inference.effect_lower is null and {{ no_interval }} is not null then {{ no_interval }}
        when inference.lift_lower is null and comparisons.mean = 0 and comparisons.variance = 0
            and not (comparisons.is_binary and {{ is_guarded }})
            then case when comparisons.quantile is null then 'Every unit of this arm has the value 0' else 'The quantile of this arm is 0' end
            || ', so the lift cannot be bounded. Read the effect instead.'
        when inference.lift_lower is null then coalesce(
            {{ seqab.method_words('no_lift', 'comparisons.method') }},
            'The control ' || {{ statistic }} || ' is too close to 0 to bound the lift. Read the effect instead.'
        )
    end
{%- endmacro %}
