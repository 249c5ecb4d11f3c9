{#
  The event ranges that are not stored yet. Until its recent events are stored too, a metric that looks back
  must find them in the input.
#}
{% macro without_stored_event_times(ranges, requested, builds) -%}
    {%- if not builds %}{{ return(ranges) }}{% endif -%}
    (
        select
            ranges.experiment_id,
            ranges.metric_id,
            coalesce(
                builds.read_from_us
                - case when coalesce(requested.window_us, requested.cuped_us) is null then 0 else unbuffered.reach_us end,
                ranges.events_from_us
            ) as events_from_us
        from {{ ranges }} as ranges
        inner join {{ requested }} as requested on {{ seqab.same('ranges', 'requested', 'experiment_id, metric_id') }}
        inner join {{ builds }} as builds
            on ranges.experiment_id = builds.experiment_id and ranges.metric_id = builds.name and builds.kind = 'stream'
        cross join (
            select coalesce(max(reach_us), 0) as reach_us from {{ builds }}
            where kind = 'buffer' and read_from_us is null
        ) as unbuffered
    ) as unstored
{%- endmacro %}


{# The input's events from the time at which each name is read, and the stored ones before that. #}
{% macro with_stored_events(events, group_metrics, metrics, builds) -%}
    {%- if not builds %}{{ return(events) }}{% endif -%}
    {%- set batch, unit = seqab.batch(), seqab.state_unit_column() -%}
    {%- set stored = seqab.stored_rows('events', batch, [unit]) -%}
    {%- if not stored %}{{ return(events) }}{% endif -%}
    {%- set starts -%}
        (select name, min(events_from_us) as from_us from {{ seqab.events_read(group_metrics, metrics) }} as named group by name)
    {%- endset -%}
    (
        select events.unit_id, events.event_name, events.event_us, events.is_date, events.event_value, events.value_key
        from {{ events }} as events
        inner join {{ starts }} as starts on events.event_name = starts.name and events.event_us >= starts.from_us
        union all
        select
            stored.{{ unit }} as unit_id,
            stored.event_name,
            stored.event_us,
            {#- Format 1 did not record it. #}
            coalesce(stored.is_date, {{ seqab.is_midnight('stored.event_us') }}) as is_date,
            stored.event_value,
            stored.value_key
        from {{ stored }} as stored
        inner join {{ starts }} as starts on stored.event_name = starts.name and stored.event_us < starts.from_us
        where stored.build_id in (select builds.build_id from {{ builds }} as builds)
    )
{%- endmacro %}


{#
  The matched events that no stored total holds yet. From here to with_stored_moves, each period is cut in two:
  number 2p is the part of period p that is settled, and will be stored, and 2p + 1 is the rest.
#}
{% macro without_stored_matches(matched, group_metrics, builds, more_columns=[]) -%}
    {%- if not builds %}{{ return(matched) }}{% endif -%}
    {%- set batch = seqab.batch() -%}
    (
        select
            unit_key,
            stream_key,
            part,
            2 * period + case when counts_from_us < {{ batch.settled_us }} then 0 else 1 end as period,
            {{ (more_columns + ['event_value']) | join(', ') }}
        from {{ matched }}
        {%- if batch.read_from_us is not none %}
        where counts_from_us >= {{ batch.read_from_us }} or stream_key in (
            select streams.stream_key from {{ seqab.stream_builds(group_metrics, builds) }} as streams
            where streams.read_from_us is null
        )
        {%- endif %}
    ) as unstored
{%- endmacro %}


{% macro is_settled(period) -%}
    {{ period }} % 2 = 0
{%- endmacro %}


{# The last number that a step from `period` can have. #}
{% macro last_step_period(period) %}{{ return('2 * ' ~ period ~ ' + 1' if seqab.keeps_state() else period) }}{% endmacro %}
