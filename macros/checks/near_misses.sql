{#
  For users' own models: rows for seqab_warnings about ids and names that almost match. It reads every row of both
  tables, which is why the package does not do it for all projects.
#}
{% macro near_misses(exposures, events=none) -%}
    {%- set names = [(exposures, 'experiment_id', 'exposures'), (exposures, 'arm', 'exposures')] -%}
    {%- do names.extend([(events, 'event_name', 'events')] if events else []) -%}
    select code, affected_rows, message
    from (
        {%- for relation, column, rows in names %}
        select
            'names_differ_in_case' as code,
            sum(row_count) - max(row_count) as affected_rows,
            {{ seqab.sentence(
                'The ' ~ column ~ ' is "{min(case when by_use = 1 then name end)}" in {max(row_count)} ' ~ rows ~ ', but
                {sum(row_count) - max(row_count)} more have it in another letter case, as in
                "{min(case when by_use > 1 then name end)}". Those count as another name. If they are the same, spell them alike.'
            ) }} as message
        from (
            select name, count(*) as row_count, row_number() over (partition by lower(name) order by count(*) desc, name) as by_use
            from (select {{ seqab.as_text(column) }} as name from {{ relation }}) as names
            group by name
        ) as spellings
        group by lower(name)
        having count(*) > 1
        {{ 'union all' if not loop.last }}
        {%- endfor %}

        {%- if events %}
        {%- set loosely = 'lower(%s)' % seqab.without_zeros('unit_id') %}
        union all
        select
            'ids_almost_match' as code,
            count(*) as affected_rows,
            {{ seqab.sentence(
                '{count(*)} events are left out, because their unit_id matches an exposed one only without its leading zeros
                or its letter case, as does "{min(unit_id)}". If they are the same units, write the ids alike in both files.'
            ) }} as message
        from ({{ seqab.id_texts(events) }}) as events
        where
            not exists (select 1 from ({{ seqab.id_texts(exposures) }}) as exposed where exposed.unit_id = events.unit_id)
            and {{ loosely }} in (select {{ loosely }} from ({{ seqab.id_texts(exposures) }}) as exposed)
        having count(*) > 0
        {%- endif %}
    ) as warnings
{%- endmacro %}


{% macro id_texts(relation) %}select {{ seqab.as_text('unit_id') }} as unit_id from {{ relation }}{% endmacro %}
