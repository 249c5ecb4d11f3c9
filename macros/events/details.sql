{#
  CTEs for the events that must be compared with the unit's others before they can be added up. They end in:

  counted_details  The events that count, in the columns of `matched`.
  event_buckets    For quantiles over events, each unit's number of events in each bucket.
#}
{% macro detail_ctes(matches, features, group_metrics, builds) %}
    details as (
        {{ matches }}
    ),

    {{ seqab.funnel_ctes('details', features.funnel_depth, group_metrics, builds) }},

    new_details as (
        select * from {{ seqab.without_stored_matches(
            'in_funnel', group_metrics, builds, ['is_distinct', 'is_per_event', 'is_open', 'value_key', 'counts_from_us']
        ) }}
    ),

    {%- if features.has_distinct %}

    first_values as (
        select unit_key, stream_key, part, value_key, is_open, min(period) as period, min(counts_from_us) as first_us
        from new_details
        where value_key is not null
        group by unit_key, stream_key, part, value_key, is_open
    ),

    new_values as (
        select * from {{ seqab.without_stored_values('first_values', group_metrics, builds) }}
    ),
    {%- endif %}

    {%- if features.has_per_event %}

    event_buckets as (
        select unit_key, stream_key, period, bucket, count(*) as events
        from (
            select *, {{ seqab.bucket_of('event_value') }} as bucket from new_details
            where is_per_event and {{ seqab.is_finite('event_value') }}
        ) as bucketed
        group by unit_key, stream_key, period, bucket
    ),
    {%- endif %}

    counted_details as (
        select unit_key, stream_key, part, period, event_value from new_details
        where {{ 'not is_distinct and not is_per_event' if features.funnel_depth else 'false' }}
        {%- if features.has_distinct %}
        union all
        select unit_key, stream_key, part, period, {{ seqab.as_double('null') }} as event_value from new_values
        {%- endif %}
    )
{%- endmacro %}


{# A step's columns, for a row that holds only the `given` ones. #}
{% macro step_columns(parts, totals, extras, given) -%}
    {%- set types = {} -%}
    {%- for name, type in extras.items() -%}
        {{ seqab.as_type(given.get(name, 'null'), type) }} as {{ name }},
    {% endfor -%}
    unit_key, stream_key
    {%- for part in parts %}{% do types.update({part ~ '_count': 'bigint'}) %}{% endfor -%}
    {%- for total in totals %}{% do types.update({total.column: 'double'}) %}{% endfor -%}
    {%- do types.update(from_period='integer', until_period='integer') -%}
    {%- for name, type in types.items() -%}
        , {{ seqab.as_type(given.get(name, 'null'), type) }} as {{ name }}
    {%- endfor -%}
{%- endmacro %}


{# The columns that only some rows of seqab_int_steps use, with their types. #}
{% macro extra_step_columns(features) %}
    {{ return(dict(
        {'bucket': 'integer'} if features.has_per_event else {},
        **(seqab.first_columns() if seqab.stores_firsts(features) else {})
    )) }}
{% endmacro %}
