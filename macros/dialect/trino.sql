{# dbt-trino splits statements with sqlparse, which takes a backslash before a quote for an escape. #}
{% macro trino__literal(text) -%}
    {{ 'U&' if '\\' in text }}{{ seqab.default__literal(text | replace('\\', '\\005C')) }}
{%- endmacro %}


{# dbt-trino drops "with time zone" from a type's name, so the server is asked. #}
{% macro trino__describe_columns(query) %}
    {% set names, types, columns = seqab.column_names(query), [], [] %}
    {% for name in names %}{% do types.append('typeof(query.%s) as type_%d' % (seqab.quote_name(name), loop.index)) %}{% endfor %}
    {% set answers = run_query('select %s from (values 1) left join (%s) as query on true' % (types | join(', '), query))[0] %}
    {% for name, type in zip(names, answers) %}
        {% do columns.append({'name': name, 'type': modules.re.sub('[(][0-9]+[)]', '', type), 'is_single': type == 'real'}) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{% macro trino__int_divide(a, b) %}(cast({{ a }} as bigint) / {{ b }}){% endmacro %}

{# A cast would give 5.0E-1 for a half. #}
{% macro trino__fraction_text(number) %}format('%s', {{ number }}){% endmacro %}


{% macro trino__nan_last(column) %}
    {{ return('if(is_nan({0}), infinity(), {0})'.format(column.sql) if column.type in ['real', 'double'] else column.sql) }}
{% endmacro %}


{# An interval stops at milliseconds, and a double holds microseconds exactly only near 1970. #}
{% macro trino__epoch_us(time, kind) -%}
    {%- if kind == 'date' -%}
        (date_diff('day', date '1970-01-01', {{ time }}) * 86400000000)
    {%- else -%}
        {%- set since = "((%s) - timestamp '1970-01-01 00:00:00%s')" % (time, ' UTC' if kind == 'instant' else '') -%}
        {%- set rest = '(%s) - %s' % (time, since) -%}
        (to_milliseconds({{ since }}) * 1000 + cast(round(to_unixtime({{ rest if kind == 'instant' else "with_timezone(%s, 'UTC')" % rest }}) * 1000000) as bigint))
    {%- endif -%}
{%- endmacro %}


{% macro trino__to_timestamp(time_us) -%}
    cast(at_timezone(from_unixtime_nanos(cast({{ time_us }} as decimal(20, 0)) * 1000), 'UTC') as timestamp(6))
{%- endmacro %}


{# The lambda names the time once. Its long text, written three times, would make a query too large to compile. #}
{% macro trino__parse_time_us(text) -%}
    {%- set to_microseconds = "regexp_replace(replace(%s, 'T', ' '), '([.][0-9]{6})[0-9]+', '$1')" % text -%}
    transform(array[try_cast({{ to_microseconds }} as timestamp(6) with time zone)], parsed -> {{ seqab.trino__epoch_us('parsed', 'instant') }})[1]
{%- endmacro %}


{% macro trino__midnight_literal(date, kind) -%}
    {{ "timestamp '%s 00:00:00 UTC'" % date if kind == 'instant' else seqab.default__midnight_literal(date, kind) }}
{%- endmacro %}


{% macro trino__matches(text, pattern) %}regexp_like({{ text }}, '\A(?:{{ pattern }})\z'){% endmacro %}
{% macro trino__capture(text, pattern) %}coalesce(regexp_extract({{ text }}, '{{ pattern }}', 1), ''){% endmacro %}


{# Rows cannot be compared if a field is NULL. #}
{% macro trino__earliest(value, time, where) -%}
    min_by({{ value }}, row({{ time }}, coalesce(cast({{ value }} as varchar), ''))) {{ 'filter (where %s)' % where if where }}
{%- endmacro %}


{% macro trino__join_texts(text, separator) %}array_join(array_sort(array_agg({{ text }})), '{{ separator }}'){% endmacro %}

{% macro trino__hash_of(values) -%}
    from_big_endian_32(substr(xxhash64(to_utf8(json_format(cast(row({{ values }}) as json)))), 1, 4))
{%- endmacro %}


{# One sequence holds at most 10,000 numbers, and would count down if its start were above its end. #}
{% macro trino__integer_array(low, high) -%}
    if({{ low }} <= {{ high }}, flatten(transform(
        sequence({{ low }}, {{ high }}, 10000), first_number -> sequence(first_number, least(first_number + 9999, {{ high }}))
    )))
{%- endmacro %}


{# A map has one entry for each period, however many events a bot makes. #}
{% macro trino__counts_by_period(events) -%}
    select
        stream_key,
        group_key,
        period,
        gained,
        reduce(slice(periods, 1, place), bigint '0', (total, entry) -> total + entry[2], total -> total) as reached
    from (
        select stream_key, group_key, array_sort(map_entries(histogram(period))) as periods
        from {{ events }} as events
        group by unit_key, stream_key, group_key
    ) as units
    cross join unnest(periods) with ordinality as entries (period, gained, place)
{%- endmacro %}
