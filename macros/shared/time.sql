{#
  Inside the package a time is a count of microseconds since 1970 UTC, in a column named *_us.
  Integers mean the same in every engine and time zone, and are the cheapest type to compare.
#}

{% macro hour_us() %}{{ return(3600 * 1000000) }}{% endmacro %}
{% macro day_us() %}{{ return(24 * seqab.hour_us()) }}{% endmacro %}

{# Stands in for an open end, and leaves room for arithmetic in a bigint. #}
{% macro forever_us() %}{{ return(10 ** 18) }}{% endmacro %}


{# Periods and looks count from 0001-01-01, a Monday, so weeks end on Mondays and no index is negative. #}
{% macro period_origin_us() %}{{ return(719162 * seqab.day_us()) }}{% endmacro %}

{% macro period_of(time_us, period_us) -%}
    cast({{ seqab.int_divide('(' ~ time_us ~ ' + ' ~ seqab.period_origin_us() ~ ')', period_us) }} as integer)
{%- endmacro %}

{% macro period_end_us(period, period_us) -%}
    ((cast({{ period }} as bigint) + 1) * {{ period_us }} - {{ seqab.period_origin_us() }})
{%- endmacro %}

{% macro day_of(time_us) -%}
    {{ seqab.period_of(time_us, seqab.day_us()) }}
{%- endmacro %}

{# `day_of`, for a time that Jinja knows. #}
{% macro day_number(time_us) %}{{ return((time_us | int + seqab.period_origin_us()) // seqab.day_us()) }}{% endmacro %}

{# When a day starts, by its number. #}
{% macro day_from_us(day) %}{{ seqab.period_end_us(day ~ ' - 1', seqab.day_us()) }}{% endmacro %}

{% macro is_midnight(time_us) -%}
    (mod({{ time_us }}, {{ seqab.day_us() }}) = 0)
{%- endmacro %}

{% macro day_start_us(time_us) -%}
    {{ seqab.day_from_us(seqab.day_of(time_us)) }}
{%- endmacro %}


{% macro zone_pattern() %}{{ return('(Z|UTC|[-+](0[0-9]|1[0-5])(:?[0-5][0-9])?)') }}{% endmacro %}

{% macro iso_time_pattern() %}
    {{ return(
        '[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])'
        ~ '([ T]([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]([.][0-9]+)?)?'
        ~ ' ?' ~ seqab.zone_pattern() ~ '?)?'
    ) }}
{% endmacro %}


{% macro to_us(moment) %}
    {% set datetime = modules.datetime %}
    {% set moment = moment if moment.tzinfo else moment.replace(tzinfo=modules.pytz.utc) %}
    {% set since_epoch = moment - datetime.datetime(1970, 1, 1, tzinfo=modules.pytz.utc) %}
    {{ return((since_epoch.days * 86400 + since_epoch.seconds) * 1000000 + since_epoch.microseconds) }}
{% endmacro %}
