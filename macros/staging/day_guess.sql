{# From row counts of events: the names whose times are all on midnight UTC, though not all written as dates. #}
{% macro names_guessed_as_days(counts) -%}
    select name
    from {{ counts }} as counts
    where input = 'events' and name is not null and status in {{ seqab.timed_statuses() }}
    group by name
    having sum(row_count) >= 100 and sum(midnight_rows) = sum(row_count) and sum(dated_rows) < sum(row_count)
{%- endmacro %}
