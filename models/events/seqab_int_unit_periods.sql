{{ config(materialized=seqab.view_or_shared_cte() if seqab.has_fast_paths() else seqab.internal('table')) }}

-- What each period adds to a unit's counts and totals. A period may have several rows, which then add up.
-- A count to which it adds nothing may be NULL.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set streams = ref('seqab_int_streams') %}
{% set matched = ref('seqab_int_matched') %}
{% set funnels = ref('seqab_int_funnels') if features.funnel_depth %}

{% set keys = 'unit_key, stream_key, only_counts, has_distinct, is_per_event' %}
{% set columns = 'group_key, part, last_part, event_value, is_distinct, value_key, first_period' %}
{% set has_row_per_event = seqab.has_row_per_event(streams) %}

with events as {{ seqab.read_in_place() if has_row_per_event }} (
    select {{ keys }}, {{ columns }}, period from {{ matched }}
    where not in_funnel {{ 'and not only_counts' if seqab.counts_in_maps() }}
    {% if funnels %}
        union all
        select
            {{ keys | replace('only_counts', 'false') }},
            {{ columns }},
            {{ seqab.period_of('completed_us', 'period_us') }} as period
        from {{ funnels }}
        where funnel_level = 0
    {% endif %}
),

-- Whether each event is in each count, and what it adds to each total.
amounts as {{ seqab.read_in_place() if has_row_per_event }} (
    select
        {{ keys }},
        {% if features.has_per_event %}
            case when is_per_event then {{ seqab.bucket_of('event_value') }} end as bucket,
        {% endif %}
        {% for part in features.parts %}
            case when {{ seqab.part_number(part) }} in (part, last_part) then 1 end as {{ part }}_count,
        {% endfor %}
        {% for total in features.totals %}
            case
                when {{ seqab.part_number(total.part) }} in (part, last_part) and {{ seqab.is_finite('event_value') }}
                    then event_value
                else {{ total.no_value.sql }}
            end as {{ total.column }},
        {% endfor %}
        case when is_distinct then part end as distinct_part,
        value_key,
        group_key,
        period,
        first_period
    from events
    where
        {% if features.has_distinct %}
            case when is_distinct then value_key is not null else period >= first_period end
        {% else %}
            period >= first_period
        {% endif %}
        {{ 'and (%s or not is_per_event)' % seqab.is_finite('event_value') if features.has_per_event }}
)

{% set step_keys = seqab.step_keys(features) %}

{% if has_row_per_event %}
    -- The fast path. Where units have few events in a period, sorting them all is quicker than adding them up first.
    select {{ step_keys }}, {{ seqab.amount_columns(features) }}, group_key, period, distinct_part, value_key
    from amounts
    where not has_distinct
    {{ 'union all' if features.has_distinct }}
{% endif %}

{% if features.has_distinct %}
    -- A distinct value counts once, in the first period that has it.
    select
        {{ step_keys }},
        {% for part in features.parts %}
            cast(case when value_key is null then sum({{ part }}_count) else max({{ part }}_count) end as integer)
                as {{ part }}_count,
        {% endfor %}
        {% for total in features.totals %}
            {{ total.combine }}({{ total.column }}) as {{ total.column }},
        {% endfor %}
        max(group_key) as group_key,
        min(period) as period,
        distinct_part,
        value_key
    from amounts
    {{ 'where has_distinct' if has_row_per_event }}
    group by {{ step_keys }}, distinct_part, value_key, case when value_key is null then amounts.period end
    having min(amounts.period) >= max(first_period)
{% elif not has_row_per_event %}
    select
        {{ step_keys }},
        {% for part in features.parts %}
            cast(count({{ part }}_count) as integer) as {{ part }}_count,
        {% endfor %}
        {% for total in features.totals %}
            {{ total.combine }}({{ total.column }}) as {{ total.column }},
        {% endfor %}
        group_key,
        period
    from amounts
    group by {{ step_keys }}, group_key, period
{% endif %}
