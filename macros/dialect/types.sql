{# Types, conversions and quoting. #}

{# The type is that of dbt.type_string(), whose dispatch is slow for a macro that a run calls 600 times. #}
{% macro as_text(value) -%}
    cast({{ value }} as {{ api.Column.translate_type('string') }})
{%- endmacro %}


{% macro as_double(value) -%}
    cast({{ value }} as {{ seqab.engine().double_type }})
{%- endmacro %}


{# To about seven digits, where the engine has such a type. #}
{% macro as_single(value) %}cast({{ value }} as {{ seqab.engine().single_type or seqab.engine().double_type }}){% endmacro %}


{# A `number` as it was written, to compare with a 32-bit float. As a double, 0.1 would differ from that column's 0.1. #}
{% macro single_literal(number) %}{{ return(adapter.dispatch('single_literal', 'seqab')(number)) }}{% endmacro %}
{% macro default__single_literal(number) %}{{ return(seqab.as_single(seqab.literal(number))) }}{% endmacro %}


{# Rounded to so many decimals. #}
{% macro as_decimal(value, digits, decimals) %}{{ return(adapter.dispatch('as_decimal', 'seqab')(value, digits, decimals)) }}{% endmacro %}
{% macro default__as_decimal(value, digits, decimals) %}cast({{ value }} as decimal({{ digits }}, {{ decimals }})){% endmacro %}


{# The text of that, which shows all of its decimals. #}
{% macro decimal_text(value, digits, decimals) %}{{ return(adapter.dispatch('decimal_text', 'seqab')(value, digits, decimals)) }}{% endmacro %}
{% macro default__decimal_text(value, digits, decimals) %}{{ return(seqab.as_text(seqab.as_decimal(value, digits, decimals))) }}{% endmacro %}


{# A number that is not whole, as people write it. #}
{% macro fraction_text(number) %}{{ return(adapter.dispatch('fraction_text', 'seqab')(number)) }}{% endmacro %}
{% macro default__fraction_text(number) %}{{ return(seqab.as_text(number)) }}{% endmacro %}


{# `type` is text, double, or a name that all engines share. #}
{% macro type_name(type) %}
    {{ return(api.Column.translate_type('string') if type == 'text' else seqab.engine().double_type if type == 'double' else type) }}
{% endmacro %}

{% macro as_type(value, type) %}cast({{ value }} as {{ seqab.type_name(type) }}){% endmacro %}


{# A text that sorts and compares by its characters' code points, whatever the database's language. #}
{% macro sortable(text) %}{{ return(text ~ seqab.engine().get('binary_collation', '')) }}{% endmacro %}


{# A column of numbers, to compare with a finite one. NaN must count as greater than any. #}
{% macro nan_last(column) %}{{ return(adapter.dispatch('nan_last', 'seqab')(column)) }}{% endmacro %}
{% macro default__nan_last(column) %}{{ return(column.sql) }}{% endmacro %}


{# A dispatch is slow, and most texts have nothing that any engine would escape. #}
{% macro literal(text) %}
    {% set is_plain = modules.re.fullmatch('[-\\w ,.:;"()%#]*', text | string) %}
    {{ return("'" ~ text ~ "'" if is_plain else adapter.dispatch('literal', 'seqab')(text | string)) }}
{% endmacro %}

{% macro default__literal(text) -%}
    '{{ text | replace("'", "''") }}'
{%- endmacro %}


{# What follows `like`, for a pattern whose escape character is `!`. #}
{% macro like_pattern(pattern) %}{{ return(adapter.dispatch('like_pattern', 'seqab')(pattern)) }}{% endmacro %}
{% macro default__like_pattern(pattern) %}{{ return(seqab.literal(pattern) ~ " escape '!'") }}{% endmacro %}


{% macro quote_name(name) %}{{ return(adapter.dispatch('quote_name', 'seqab')(name)) }}{% endmacro %}

{% macro default__quote_name(name) -%}
    "{{ name | replace('"', '""') }}"
{%- endmacro %}


{# Sorts an engine's type names into the kinds that staging tells apart. #}
{% macro type_kind(name) %}{{ return(adapter.dispatch('type_kind', 'seqab')(name | lower)) }}{% endmacro %}

{% macro default__type_kind(name) %}
    {% set patterns = {
        'integer': 'u?(tiny|small)?int(eger)?|bigint',
        'number': 'u?hugeint|ubigint|float|real|double[ a-z]*|(decimal|numeric)[(0-9, )]*',
        'boolean': 'boolean',
        'date': 'date',
        'instant': 'timestamptz\\w*|timestamp with time zone|timestamp_ltz',
        'timestamp': 'timestamp[\\w ]*',
    } %}
    {% for kind, pattern in patterns.items() if modules.re.fullmatch(pattern, name) %}
        {{ return(kind) }}
    {% endfor %}
    {{ return('text') }}
{% endmacro %}


{# NULL where the text is no number. #}
{% macro parse_double(text) %}{{ return(adapter.dispatch('parse_double', 'seqab')(text)) }}{% endmacro %}
{% macro default__parse_double(text) %}try_cast({{ text }} as double){% endmacro %}
