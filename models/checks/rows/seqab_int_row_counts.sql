-- One scan of the exposures and of the events that metrics read, to count each day's rows by what is wrong with them.
{% set exposures = ref('seqab_stg_exposures') %}
{% set events = ref('seqab_stg_events') %}
{% set sides = ref('seqab_stg_sides') %}
{% set ranges = ref('seqab_int_ranges') %}
{% set event_ranges = ref('seqab_int_event_ranges') %}
{% set stored = ref('seqab_int_stored_row_counts') if seqab.keeps_state() %}

{% set exposures_from_us, events_from_us = seqab.counted_from(ranges, event_ranges)
    if stored else (none, seqab.value_of(event_ranges, 'min(events_from_us)')) %}
{# Spelt out, the names are tested as the table is read. #}
{% set names = seqab.read_names(sides) %}
{% set status = seqab.row_statuses() %}
{% set earliest_us, latest_us = seqab.plausible_range_us() %}
{% set traits = {
    'midnight_rows': (8, seqab.is_midnight('time_us')),
    'dated_rows': (16, 'is_date'),
    'zero_rows': (32, 'event_value = 0 or lower(value_text) in ' ~ seqab.text_list(seqab.false_words())),
} %}

with raw_rows as (
    select
        false as is_event,
        experiment_id as name,
        unit_id is not null and arm is not null as has_ids,
        exposed_us as time_us,
        time_text,
        false as is_date,
        {{ seqab.as_double(1) }} as event_value,
        {{ seqab.as_text('null') }} as value_text,
        {{ [seqab.midnight(exposures_from_us or 0, 'text') | int, earliest_us] | max }} as from_us
    from {{ exposures }}
    where {{ seqab.from_day_of_or_stray(exposures_from_us, exposures) }}
    union all
    select
        true as is_event,
        event_name as name,
        unit_id is not null as has_ids,
        event_us as time_us,
        time_text,
        is_date,
        event_value,
        value_text,
        {{ [seqab.midnight(events_from_us or 0, 'text') | int, earliest_us] | max }} as from_us
    from {{ events }}
    where
        {{ seqab.from_day_of_or_stray(events_from_us, events) }}
        and (event_name is null {{ 'or event_name in ' ~ seqab.text_list(names) if names }})
),

{% set value_status = 'case when event_value is null then %d when %s then %d else %d end'
    % (status.null_value, seqab.is_finite('event_value'), status.usable, status.non_finite) %}

-- A row's kind is its status, with a higher bit for each trait. Most rows have nothing odd, and take the first branch.
classified as (
    select
        *,
        case
            when
                time_us >= from_us and time_us < {{ latest_us }} and has_ids and name is not null
                and not {{ seqab.is_midnight('time_us') }} and not is_date and value_text is null
                and (event_value is null or event_value <> 0)
                then {{ value_status }}
            else
                case
                    when time_us is null and time_text is not null then {{ status.unreadable }}
                    when time_us < from_us and not {{ seqab.is_stray('time_us') }} then {{ status.earlier }}
                    when name is null or time_us is null or not has_ids then {{ status.unusable }}
                    when {{ seqab.is_stray('time_us') }} then {{ status.stray }}
                    else {{ value_status }}
                end
                {% for bit, trait in traits.values() %}
                    + case when {{ trait }} then {{ bit }} else 0 end
                {% endfor %}
        end as kind,
        case when time_us >= from_us and time_us < {{ latest_us }} then {{ seqab.day_of('time_us') }} end as day
    from raw_rows
    -- Rows from seqab_as_of on are for a later run, unless no run would ever reach their time.
    where coalesce(time_us < {{ seqab.as_of_us() }} or {{ seqab.is_stray('time_us') }}, true)
),

kinds as (
    select
        case when is_event then 'events' else 'exposures' end as input,
        name,
        day,
        kind,
        case mod(kind, 8)
            {% for word, number in status.items() %}
                when {{ number }} then '{{ word }}'
            {% endfor %}
        end as status,
        count(*) as row_count,
        max(time_us) as latest_us,
        min(case mod(kind, 8)
            when {{ status.unreadable }} then {{ seqab.sortable('time_text') }}
            when {{ status.non_finite }}
                then coalesce({{ seqab.sortable('value_text') }}, {{ seqab.as_text('event_value') }})
        end) as example
    from classified
    group by is_event, name, day, kind
),

counts as (
    select
        input,
        name,
        day,
        status,
        cast(sum(row_count) as bigint) as row_count,
        {% for column, (bit, _) in traits.items() %}
            cast(sum(case when mod(kind, {{ 2 * bit }}) >= {{ bit }} then row_count else 0 end) as bigint)
                as {{ column }},
        {% endfor %}
        max(latest_us) as latest_us,
        substr(min(example), 1, 60) as example,
        true as is_scanned
    from kinds
    group by input, name, day, status
    {% if stored %}
        union all
        select
            input, name, day, status, row_count, {{ traits | join(', ') }}, latest_us, example, false as is_scanned
        from {{ stored }}
        where is_kept or day < case input
            when 'exposures' then {{ seqab.day_number(exposures_from_us) if exposures_from_us is not none else 0 }}
            else {{ seqab.day_number(events_from_us) if events_from_us is not none else 0 }}
        end
    {% endif %}
),

-- A day that has lost rows keeps its earlier counts.
compared as (
    select *, count(case when not is_scanned then 1 end) over (partition by input, name, day) = 0 as is_counted_anew
    from counts
),

-- The words for each event name in a message.
names as (
    select
        name,
        min({{ seqab.sortable('label') }}) as label,
        min(case when source is null then 'seqab_events' else 'the source' end) as input_name,
        min({{ seqab.sortable('value_column') }}) as value_column,
        max(is_unfiltered) = 1 as is_unfiltered
    from (
        select event_name as name, label, source, value_column, 0 as is_unfiltered from {{ sides }}
        union all
        select unfiltered_name as name, unfiltered_label as label, source, null as value_column, 1 as is_unfiltered
        from {{ sides }}
        {% for name in ['misfit_name', 'overlap_name'] %}
            union all
            select {{ name }} as name, null as label, source, null as value_column, 0 as is_unfiltered from {{ sides }}
        {% endfor %}
    ) as all_names
    group by name
)

select
    compared.*,
    case
        when compared.input = 'exposures' then 'exposures of experiment "' || coalesce(compared.name, '') || '"'
        else coalesce(names.label, 'events named ""')
    end as label,
    coalesce(names.input_name, 'seqab_' || compared.input) as input_name,
    coalesce(names.value_column, 'event_value') as value_column,
    coalesce(names.is_unfiltered, true) as is_unfiltered
from compared
left join names on compared.name = names.name and compared.input = 'events'
where
    compared.is_scanned = compared.is_counted_anew
    and (compared.input = 'exposures' or compared.name is null or names.name is not null)
