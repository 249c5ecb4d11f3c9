{# Stored metrics share no stream, so that an edit to one rebuilds no other. #}
{% macro by_stored_metric() %}{{ return(', metric_id' if seqab.keeps_state() else '') }}{% endmacro %}


{# Sums that format 1 stored for a clipped ratio can only go on by the rule that made them. #}
{% macro unless_stored_unshrunk(analysis, builds) -%}
    {%- if builds -%}
        and not exists (
            select 1 from {{ builds }} as builds
            where
                builds.experiment_id = {{ analysis }}.experiment_id
                and builds.name = {{ analysis }}.metric_id
                and builds.outdated = 'ratio'
        )
    {%- endif -%}
{%- endmacro %}


{# The last stored count and totals of each unit that has new `amounts`, as one more amount in period -1. #}
{% macro stored_totals(amounts, parts, totals, group_metrics, builds) -%}
    {%- if not builds %}{{ return('') }}{% endif -%}
    {%- set batch, unit = seqab.batch(), seqab.state_unit_column() -%}
    {%- set stored = seqab.stored_rows('steps', batch, [unit]) -%}
    {%- if stored -%}
        union all
        select
            active.unit_key,
            active.stream_key,
            {%- for part in parts %}
            max(stored.{{ part }}_count) as {{ part }}_count,
            {%- endfor %}
            {%- for total in totals %}
            {{ seqab.value_at_max('stored.' ~ total.part ~ '_total', seqab.events_so_far('stored')) }} as {{ total.column }},
            {%- endfor %}
            -1 as period
        from {{ stored }} as stored
        inner join (
            select distinct amounts.unit_key, amounts.stream_key, streams.build_id
            from {{ amounts }} as amounts
            inner join {{ seqab.stream_builds(group_metrics, builds) }} as streams on amounts.stream_key = streams.stream_key
            where streams.read_from_us is not null
        ) as active on stored.build_id = active.build_id and stored.{{ unit }} = active.unit_key
        group by active.unit_key, active.stream_key
    {%- endif -%}
{%- endmacro %}


{#
  The stored steps of units that have now turned up in a second arm. Each has its two periods swapped, so it
  undoes the moves that it once made.
#}
{% macro retracted_steps(parts, totals, units, group_metrics, builds) -%}
    {%- if not builds %}{{ return('') }}{% endif -%}
    {%- set batch, unit = seqab.batch(), seqab.state_unit_column() -%}
    {%- set stored = seqab.stored_rows('steps', batch, [unit]) -%}
    {%- if stored and seqab.query(units, 'select 1 from ' ~ units ~ ' where is_retraction limit 1') -%}
        union all
        select
            units.unit_id as unit_key,
            streams.stream_key,
            {%- for part in parts %}
            stored.{{ part }}_count,
            {%- endfor %}
            {%- for total in totals %}
            stored.{{ total.part }}_total as {{ total.column }},
            {%- endfor %}
            lead(stored.slot) over (
                partition by streams.stream_key, units.unit_id order by {{ seqab.events_so_far('stored') }}
            ) as from_period,
            stored.slot as until_period
        from {{ stored }} as stored
        inner join {{ units }} as units on stored.{{ unit }} = units.unit_id and units.is_retraction
        inner join {{ seqab.stream_builds(group_metrics, builds) }} as streams
            on stored.build_id = streams.build_id and {{ seqab.same('units', 'streams', seqab.group_columns()) }}
    {%- endif -%}
{%- endmacro %}


{# Orders a unit's stored steps: it grows with every event. #}
{% macro events_so_far(table) -%}
    ({% for part in seqab.all_parts() %}{{ table }}.{{ part }}_count{{ ' + ' if not loop.last }}{% endfor %})
{%- endmacro %}
