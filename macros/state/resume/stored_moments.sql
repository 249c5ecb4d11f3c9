{# This run's moves, in whole periods again, and the stored ones. `is_settling` marks those to be stored now. #}
{% macro with_stored_moves(moves, parts, extras, group_metrics, builds) -%}
    {%- if not builds %}{{ return(moves) }}{% endif -%}
    {%- set stored = seqab.stored_rows('moves', seqab.batch(), seqab.segment_columns()) -%}
    {%- set columns = seqab.group_columns() ~ ', metric_id, size_class, units, ' ~ seqab.part_moment_columns(parts) | join(', ') -%}
    (
        select
            {{ columns }},
            {%- for column in extras %}
            {{ column }},
            {%- endfor %}
            cast({{ seqab.int_divide('period', 2) }} as integer) as period,
            {{ seqab.is_settled('period') }}
            {%- if extras %}
            and metric_id not in (select metrics.metric_id from {{ group_metrics }} as metrics where {{ seqab.is_restated('metrics') }})
            {%- endif %} as is_settling
        from {{ moves }}
        {#- A stored total was taken on in an earlier run. #}
        where period >= 0
        {%- if stored %}
        union all
        select {{ columns }}, {{ 'null, ' * extras | length }}period, false as is_settling
        from {{ stored }} as stored
        where build_id in (select streams.build_id from {{ seqab.stream_builds(group_metrics, builds) }} as streams)
        {%- endif %}
    ) as all_moves
{%- endmacro %}


{# The archived moments of the `frozen` experiments that are still configured. #}
{% macro stored_moments(columns, frozen) -%}
    {%- set archive = seqab.state_table('archive') if frozen and seqab.batch().id > 1 else none -%}
    {%- if archive -%}
        union all
        select 'archive' as route, look_us > {{ seqab.as_of_us() }} as is_partial, {{ columns }} from {{ archive }}
        where build_id in (
            select frozen.build_id from {{ frozen }} as frozen
            where frozen.wanted_fingerprint is not null
        )
    {%- endif -%}
{%- endmacro %}
