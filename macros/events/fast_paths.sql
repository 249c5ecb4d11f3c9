{# Short cuts in the pass over the events. None of them changes a result. docs/benchmarks.md says what each one buys. #}

{# Whether an active unit has four or more events in a period, going by the last day. They are then added up before they are sorted. #}
{% macro come_in_bursts(events, row_counts, analyses) %}
    {% set latest_us = seqab.value_of(row_counts, "max(case when input = 'events' and status in %s then latest_us end)" % seqab.timed_statuses()) %}
    {% set period_us = seqab.value_of(analyses, 'min(period_us)') %}
    {% if latest_us is none or period_us is none %}{{ return(false) }}{% endif %}
    {% set from_us = latest_us | int - seqab.day_us() %}
    {% set query %}
        select avg(events) from (
            select count(*) as events
            from {{ events }}
            where
                {{ seqab.from_day_of(from_us, events) }} and event_us between {{ from_us }} and {{ latest_us }}
                and counted_as is not null and unit_id is not null
            group by unit_id, {{ seqab.period_of('event_us', period_us) }}
        ) as periods
    {% endset %}
    {{ return((seqab.query(events, query)[0][0] or 0) >= 4) }}
{% endmacro %}


{# The materialization of a step of the pass. DuckDB runs a CTE once for all its readers, and a view's join to the links for each. #}
{% macro view_or_shared_cte() %}
    {{ return('ephemeral' if seqab.has_fast_paths() and seqab.has_input('identities') else seqab.internal('view')) }}
{% endmacro %}


{# Whether units go by their row numbers, which are far narrower to sort than text ids. #}
{% macro numbers_units(units) %}{{ return(seqab.has_fast_paths() and seqab.kind_of(units, 'unit_id') == 'text') }}{% endmacro %}

{# The `unit_key` that the steps have for a row of `units`. #}
{% macro unit_key(units) %}{{ return('units.rowid' if seqab.numbers_units(units) else 'units.unit_id') }}{% endmacro %}


{# The join drops other event names anyway. Spelt out, they let a warehouse skip files. DuckDB's join does that itself. #}
{% macro has_a_name_of(windows) %}
    {% if seqab.has_fast_paths() %}{{ return('true') }}{% endif %}
    {% set names = seqab.query(windows, 'select distinct event_name from ' ~ windows ~ ' order by 1') | map('first') | list %}
    {{ return('event_name in ' ~ seqab.text_list(names) if names else 'false') }}
{% endmacro %}


{# The SQL for each of these columns of `windows`. One that is the same in every row is a constant, so an unused feature costs nothing. #}
{% macro window_columns(windows, names) %}
    {% set query %}
        select {% for name in names %}case when min({{ name }}) = max({{ name }}) then min({{ name }}) end as {{ name }}{{ ', ' if not loop.last }}{% endfor %}
        from {{ windows }}
    {% endset %}
    {% set rows, columns = seqab.query(windows, query), {} %}
    {% for name, value in zip(names, rows[0] if rows else [none] * names | length) %}
        {% do columns.update({name: name if value is none else value | int}) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{% macro has_row_per_event(streams) %}{{ return(seqab.has_fast_paths() and seqab.has_row(streams, 'has_row_per_event')) }}{% endmacro %}


{# The window function for the running count of the part `{}`. Where each row is one event, counting or ranking rows is quickest. #}
{% macro running_count(streams, parts, has_distinct=false) %}
    {# A ratio with a distinct side has its other side added up. #}
    {% if not seqab.has_row_per_event(streams) or (has_distinct and 'denominator' in parts) %}{{ return('sum(%s)' % seqab.as_double('{}_count')) }}{% endif %}
    {{ return('row_number()' if parts | length == 1 else 'count({}_count)') }}
{% endmacro %}
