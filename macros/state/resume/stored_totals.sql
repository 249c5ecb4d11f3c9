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
        where stored.first_us is null
        group by active.unit_key, active.stream_key
    {%- endif -%}
{%- endmacro %}


{#
  Whether a metric's moves are made afresh from its stored steps in every run, and so are not stored themselves. A cap
  that moves changes all of them, and those of events' buckets cannot be undone for one unit.
#}
{% macro is_restated(metric) -%}
    ({{ metric }}.cap_percentile is not null or {{ seqab.is_per_event(metric ~ '.aggregation') }})
{%- endmacro %}


{#
  The stored steps that this run needs. A restated metric needs those of all its units. Any other needs only those of
  units that have now turned up in a second arm, with their two periods swapped, so that each undoes its moves.
#}
{% macro stored_steps(parts, totals, features, units, group_metrics, builds) -%}
    {%- if not builds %}{{ return('') }}{% endif -%}
    {%- set batch, unit = seqab.batch(), seqab.state_unit_column() -%}
    {%- set stored = seqab.stored_rows('steps', batch, [unit]) -%}
    {%- set next_slot = 'lead(slot) over (partition by stream_key, unit_key order by ' ~ seqab.events_so_far('steps') ~ ')' -%}
    {%- set uses = [] -%}
    {%- if stored and seqab.query(units, 'select 1 from ' ~ units ~ ' where is_retraction limit 1') -%}
        {%- do uses.append((units, 'units.is_retraction and not', next_slot, 'slot')) -%}
    {%- endif -%}
    {%- if stored and (features.has_percentile_caps or features.has_per_event) -%}
        {%- do uses.append((seqab.with_stored_units(units, builds), 'not units.is_multi_arm and', 'slot', next_slot)) -%}
    {%- endif -%}

    {%- for relation, condition, from_period, until_period in uses %}
        {%- set columns = {'bucket': 'bucket', 'from_period': from_period, 'until_period': until_period} -%}
        {%- for part in parts %}{% do columns.update({part ~ '_count': part ~ '_count'}) %}{% endfor -%}
        {%- for total in totals %}{% do columns.update({total.column: total.part ~ '_total'}) %}{% endfor %}
        union all
        select {{ seqab.step_columns(parts, totals, seqab.extra_step_columns(features), columns) }}
        from (
            select stored.*, units.unit_id as unit_key, streams.stream_key
            from {{ stored }} as stored
            inner join {{ relation }} as units on stored.{{ unit }} = units.unit_id
            inner join {{ seqab.stream_builds(group_metrics, builds) }} as streams
                on stored.build_id = streams.build_id and {{ seqab.same('units', 'streams', seqab.group_columns()) }}
            where stored.first_us is null and {{ condition }} {{ seqab.is_restated('streams') }}
        ) as steps
    {%- endfor -%}
{%- endmacro %}


{# Orders a unit's stored steps: it grows with every event. #}
{% macro events_so_far(table) -%}
    ({% for part in seqab.all_parts() %}{{ table }}.{{ part }}_count{{ ' + ' if not loop.last }}{% endfor %})
{%- endmacro %}
