{# A result in words. These read a row of seqab_results, with its comparison's `lacks_units`. #}

{# A clause: revenue is up 4.2% (95% interval +1.1% to +7.3%). #}
{% macro finding() -%}
    {%- set level = seqab.short_text('100 - 100 * alpha') -%}
    {%- set is_unchanged = 'abs(effect) <= 1e-12 * abs(control_mean)' -%}
    {%- set has_winner = "verdict in ('better', 'worse')" -%}
    metric_id || coalesce(' (' || {{ seqab.quantile_words('quantile') }} || ')', '') || case
        when lacks_units then ' has too little data so far'
        when verdict = 'too_early'
            then ' cannot be tested (' || lower(substr(reason, 1, 1)) || substr(reason, 2, length(reason) - 2) || ')'
        else
            case
                when {{ is_unchanged }} then ' is unchanged'
                else case when effect < 0 then ' is down ' else ' is up ' end || case
                    when lift_lower is null and (effect_lower is not null or lift is null)
                        then 'by ' || {{ seqab.rounded('abs(effect)') }}
                    else {{ seqab.rounded('100 * abs(lift)') }} || '%'
                end
            end
            || ' (' || case
                when lift_lower is not null then {{ seqab.sentence(
                    '{' ~ level ~ '}% interval {' ~ seqab.signed('100 * lift_lower') ~ '}% to
                    {' ~ seqab.signed('100 * lift_upper') ~ '}%') }}
                when effect_lower is not null then {{ seqab.sentence(
                    '{' ~ level ~ '}% interval {' ~ seqab.signed('effect_lower') ~ '} to
                    {' ~ seqab.signed('effect_upper') ~ '}') }}
                else coalesce(case when {{ has_winner }} then {{ seqab.method_words('caveat', 'method') }} end, 'no interval')
            end || ')'
            || case when lift_lower is not null then '' else
                ', with ' || case when quantile is null then 'a mean of ' else 'a value of ' end || {{ seqab.rounded('mean', more=1) }} || case
                    when {{ is_unchanged }} then ' in both arms'
                    else ' against ' || {{ seqab.rounded('control_mean', more=1) }}
                end
            end
            || case
                when verdict = 'inconclusive' and p_value <= alpha and q_value > alpha
                    then ', but that is not significant once all the comparisons are allowed for'
                {# A stopping rule's verdict stays, wherever the estimate goes afterwards. -#}
                when
                    {{ has_winner }}
                    and ({{ is_unchanged }} or ((effect > 0) = higher_is_better) <> (verdict = 'better'))
                    then {{ seqab.sentence(
                        ', though the method found it {verdict} on {' ~ seqab.day_text('first_significant_at') ~ '} and
                        never revises a verdict') }}
                else ''
            end
    end
{%- endmacro %}


{# A sentence for a result that could have decided at an earlier look and no longer does, or NULL. #}
{% macro lapse() -%}
    case when (role = 'primary' and lapsed_verdict = 'better') or (role <> 'secondary' and lapsed_verdict = 'worse')
        then {{ seqab.sentence(
            'On {' ~ seqab.day_text('first_significant_at') ~ '} {metric_id} was significantly {lapsed_verdict}, but it
            no longer is.') }}
    end
{%- endmacro %}


{# "median" or "95th percentile", or NULL for a mean. words.statistic in seqab.display is its twin. #}
{% macro quantile_words(quantile) -%}
    {%- set number = seqab.short_text('100 * ' ~ quantile) -%}
    case when {{ quantile }} = 0.5 then 'median' else {{ number }} || case
        when {{ number }} like '%.%' or {{ number }} like '1_' then 'th'
        when {{ number }} like '%1' then 'st'
        when {{ number }} like '%2' then 'nd'
        when {{ number }} like '%3' then 'rd'
        else 'th'
    end || ' percentile' end
{%- endmacro %}
