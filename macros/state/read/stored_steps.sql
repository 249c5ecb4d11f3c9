{# The stored steps, without the firsts that share their table. `events_so_far` orders a unit's: it grows with every event. #}
{% macro stored_steps(unit, parts) -%}
    {%- set counts = parts | join('_count, ') ~ '_count' -%}
    (
        select *, {{ counts | replace(',', ' +') }} as events_so_far
        from {{ seqab.stored_rows('steps', 'build_id, %s, %s, %s, bucket, look_number, first_us' % (unit, counts, counts | replace('_count', '_total'))) }} as stored
        where first_us is null
    )
{%- endmacro %}
