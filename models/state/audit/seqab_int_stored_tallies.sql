{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The tallies as the last run left them. Formats 1 to 3 have only counts.
-- depends_on: {{ ref('seqab_int_batch') }}
{% set events = ref('seqab_stg_events') %}
{% set tally_names = ref('seqab_int_tally_names') %}

{% set batch = seqab.batch() %}
{% set rest = ['value_sum', 'value_size', 'checksum', 'probe', 'loss', 'is_trimmed', 'late_days'] %}
{% set columns = 'input, name, raw_name, day, row_count, most_rows, ' ~ rest | join(', ') %}

with tallies as (
    {% if batch.has_tallies %}
        select {{ columns }} from {{ seqab.stored_rows('tallies', columns ~ ', batch_id', true) }} as stored
        where batch_id = {{ batch.batch_id - 1 }}
    {% else %}
        select
            counts.input,
            coalesce(names.name, counts.name) as name,
            coalesce(names.raw_name, counts.name) as raw_name,
            {% for column in rest %}
                {{ seqab.as_type('null', seqab.state_type(column)) }} as {{ column }},
            {% endfor %}
            cast(sum(counts.row_count) as bigint) as row_count,
            cast(sum(counts.row_count) as bigint) as most_rows,
            counts.day
        from {{ seqab.stored_row_counts(events) }} as counts
        left join (select distinct event_name, name, raw_name from {{ tally_names }}) as names
            on counts.name = names.event_name and counts.input = 'events'
        where counts.name is not null
        group by counts.input, counts.name, names.name, names.raw_name, counts.day
    {% endif %}
)

-- A run for an earlier time does not count the later days, which is no loss.
select * from tallies
where {{ 'day <= %d' % seqab.day_number(seqab.as_of_us()) if batch.is_earlier else 'true' }}
