{% macro as_of_us() %}
    {% set text = seqab.setting('as_of') | string | trim %}
    {% if not modules.re.fullmatch(seqab.iso_time_pattern(), text) %}
        {% do seqab.refuse_setting('as_of', text, 'a time such as 2026-03-31 00:00:00') %}
        {{ return(0) }}
    {% endif %}
    {% set text = modules.re.sub(' (?=[-+Z])', '', text | replace('UTC', 'Z')) %}
    {{ return(seqab.to_us(modules.datetime.datetime.fromisoformat(text))) }}
{% endmacro %}


{# Times outside this range come from a broken clock or a default value, not from a late run. #}
{% macro plausible_range_us() %}
    {% set now_us = [seqab.as_of_us(), seqab.to_us(run_started_at)] | max %}
    {{ return([seqab.to_us(modules.datetime.datetime(1990, 1, 1)), now_us + seqab.day_us()]) }}
{% endmacro %}

{% macro is_stray(time_us) -%}
    {%- set earliest, latest = seqab.plausible_range_us() -%}
    ({{ time_us }} < {{ earliest }} or {{ time_us }} >= {{ latest }})
{%- endmacro %}
