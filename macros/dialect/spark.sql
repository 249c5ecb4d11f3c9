{% macro spark__as_double(value) -%}
    cast({{ value }} as double)
{%- endmacro %}


{# Spark also substitutes ${name} anywhere in a statement. #}
{% macro spark__literal(text) -%}
    '{{ text | replace('\\', '\\\\') | replace("'", "\\'") | replace('$', '\\u0024') }}'
{%- endmacro %}


{% macro spark__quote_name(name) -%}
    `{{ name | replace('`', '``') }}`
{%- endmacro %}


{# Spark's plain TIMESTAMP is an instant. #}
{% macro spark__type_kind(name) %}
    {{ return('instant' if name == 'timestamp' else seqab.default__type_kind(name)) }}
{% endmacro %}


{% macro spark__epoch_us(time, kind) -%}
    {%- if kind == 'instant' -%}
        unix_micros({{ time }})
    {%- elif kind == 'date' -%}
        (unix_date({{ time }}) * {{ seqab.day_us() }})
    {%- else -%}
        (({{ time }} - timestamp_ntz '1970-01-01 00:00:00') div interval '0.000001' second)
    {%- endif -%}
{%- endmacro %}


{% macro spark__to_timestamp(time_us) -%}
    (timestamp_ntz '1970-01-01 00:00:00' + cast({{ time_us }} as bigint) * interval '0.000001' second)
{%- endmacro %}


{% macro spark__parse_time_us(text) -%}
    unix_micros(try_cast({{ text }} as timestamp_ltz))
{%- endmacro %}


{% macro spark__midnight_literal(date, kind) -%}
    {{ {'date': "date '%s'", 'timestamp': "timestamp_ntz '%s'", 'instant': "timestamp_ltz '%s 00:00:00Z'"}[kind] % date }}
{%- endmacro %}


{% macro spark__int_divide(a, b) -%}
    ({{ a }} div {{ b }})
{%- endmacro %}


{% macro spark__matches(text, pattern) -%}
    ({{ text }} rlike '^({{ pattern }})$')
{%- endmacro %}


{% macro spark__replace_matches(text, pattern, replacement) -%}
    regexp_replace({{ text }}, '{{ pattern }}', '{{ replacement }}')
{%- endmacro %}


{% macro spark__earliest(value, time, only) -%}
    (min(named_struct('t', {{ time }}, 'v', {{ value }})){{ only }}).v
{%- endmacro %}


{% macro spark__join_texts(text, separator) -%}
    array_join(array_sort(collect_list({{ text }})), '{{ separator }}')
{%- endmacro %}


{% macro spark__integers(low, high) -%}
    explode(sequence({{ low }}, {{ high }}))
{%- endmacro %}


{# Plain Spark tables cannot delete rows, so a batch is a partition, dropped once all of it may go. #}
{% macro spark__create_state_table(table, rows) -%}
    create table {{ table }} {{ file_format_clause() }} partitioned by (batch_id) as {{ rows }}
{%- endmacro %}


{% macro spark__forget(table, condition) %}
    {% for row in run_query('select batch_id from ' ~ table ~ ' group by batch_id having bool_and(' ~ condition ~ ')') %}
        {% call statement('forget') %}alter table {{ table }} drop partition (batch_id = {{ row[0] }}){% endcall %}
    {% endfor %}
{% endmacro %}
