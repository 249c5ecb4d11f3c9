{# Conversions between an engine's times and microseconds, whatever the connection's time zone. #}

{# `kind` is date, timestamp (no zone, read as UTC) or instant (with a zone). #}
{% macro epoch_us(time, kind) %}{{ return(adapter.dispatch('epoch_us', 'seqab')(time, kind)) }}{% endmacro %}

{% macro default__epoch_us(time, kind) -%}
    epoch_us({{ time }})
{%- endmacro %}


{% macro to_timestamp(time_us) %}{{ return(adapter.dispatch('to_timestamp', 'seqab')(time_us)) }}{% endmacro %}

{% macro default__to_timestamp(time_us) -%}
    make_timestamp(cast({{ time_us }} as bigint))
{%- endmacro %}


{# `text` has ISO 8601 shape, seconds and an offset. NULL for a day that does not exist. #}
{% macro parse_time_us(text) %}{{ return(adapter.dispatch('parse_time_us', 'seqab')(text)) }}{% endmacro %}

{% macro default__parse_time_us(text) -%}
    epoch_us(try_cast({{ text }} as timestamptz))
{%- endmacro %}


{% macro midnight_literal(date, kind) %}
    {{ return(adapter.dispatch('midnight_literal', 'seqab')(date, kind)) }}
{% endmacro %}

{% macro default__midnight_literal(date, kind) -%}
    {{ {'date': "date '%s'", 'timestamp': "timestamp '%s'", 'instant': "timestamptz '%s 00:00:00+00'"}[kind] % date }}
{%- endmacro %}
