{# The words of seqab_decisions. #}

{# A row of seqab_results as a clause: revenue is up 4.2% (95% interval +1.1% to +7.3%). #}
{% macro finding() -%}
    {%- set level = seqab.replace_matches(seqab.as_text('cast(100 - 100 * alpha as decimal(9, 6))'), '[.]?0*$', '') -%}
    {%- set caveat = 'coalesce(' ~ seqab.method_words('caveat', 'method') ~ ", 'no interval')" -%}
    metric_id || case
        when verdict = 'too_early' and reason like 'Each arm needs%' then ' has too little data so far'
        when verdict = 'too_early'
            then ' cannot be tested (' || lower(substr(reason, 1, 1)) || substr(reason, 2, length(reason) - 2) || ')'
        else case when effect < 0 then ' is down ' else ' is up ' end || case
            when lift_lower is not null then {{ seqab.sentence(
                '{' ~ seqab.rounded('100 * abs(lift)') ~ '}% ({' ~ level ~ '}% interval
                {' ~ seqab.signed('100 * lift_lower') ~ '}% to {' ~ seqab.signed('100 * lift_upper') ~ '}%)') }}
            when effect_lower is not null then {{ seqab.sentence(
                'by {' ~ seqab.rounded('abs(effect)') ~ '} ({' ~ level ~ '}% interval
                {' ~ seqab.signed('effect_lower') ~ '} to {' ~ seqab.signed('effect_upper') ~ '})') }}
            when lift is not null then {{ seqab.sentence('{' ~ seqab.rounded('100 * abs(lift)') ~ '}% ({' ~ caveat ~ '})') }}
            else {{ seqab.sentence('by {' ~ seqab.rounded('abs(effect)') ~ '} ({' ~ caveat ~ '})') }}
        end
    end
{%- endmacro %}


{% macro summary() -%}
    {%- set why_undecided -%}
        case
            when better_finding is not null and missing_guardrail is not null
                then {{ seqab.sentence('{better_finding}, but the guardrail {missing_guardrail} has no result') }}
            when better_finding is not null
                then {{ seqab.sentence('{better_finding}, but a guardrail is not yet proven safe, as {unproven_finding}') }}
            when open_finding is not null then open_finding
            when missing_primary is not null then {{ seqab.sentence('{missing_primary} has no result') }}
            else 'no primary metric is configured'
        end
    {%- endset -%}
    case decision
        when 'invalid' then 'Do not trust the results for ' || arm || ': ' || coalesce(
            split_finding,
            'traffic is not split as planned (sample ratio p under 0.001), so fix assignment and start again.'
        )
        when 'roll_back' then {{ seqab.sentence(
            "Roll back {arm}: against {control_arm}, {coalesce('the guardrail ' || harm_finding, worse_finding)}.") }}
        when 'review' then {{ seqab.sentence(
            'Review {arm}: against {control_arm}, {better_finding}, but {worse_finding}.') }}
        when 'ship' then {{ seqab.sentence('Ship {arm}: against {control_arm}, {better_finding}.') }}
        when 'stop_flat' then {{ seqab.sentence(
            'Stop testing {arm}: against {control_arm}, {primary_finding}, and no primary metric moves enough
            to matter.') }}
        else
            case when decision = 'continue' then 'Keep testing ' || arm else 'The test of ' || arm || ' ended undecided' end
            || ': against ' || control_arm || ', ' || {{ why_undecided }} || '.'
    end
{%- endmacro %}


{# At least two significant digits, for any size that a reader will meet, and the same on every engine. #}
{% macro rounded(number) -%}
    case
        when {{ number }} = 0 then '0'
        when abs({{ number }}) >= 1e20 then case when {{ number }} < 0 then '-' else '' end || 'over 1e20'
        when abs({{ number }}) < 1e-5 then case when {{ number }} < 0 then '-' else '' end || '0.00000'
        {%- for least, decimals in [(100, 0), (1, 1), (0.1, 2), (0.01, 3), (0.001, 4), (0, 6)] %}
        when abs({{ number }}) >= {{ least }} then {{ seqab.as_text('cast(%s as decimal(30, %d))' % (number, decimals)) }}
        {%- endfor %}
    end
{%- endmacro %}


{% macro signed(number) -%}
    case when {{ number }} > 0 then '+' else '' end || {{ seqab.rounded(number) }}
{%- endmacro %}
