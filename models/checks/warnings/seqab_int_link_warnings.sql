{{ config(enabled=seqab.has_input('identities'), materialized=seqab.cte_or_table()) }}

-- Events that find no unit through seqab_identities, and links that lead to none.
{% set identities = ref('seqab_stg_identities') %}
{% set links = ref('seqab_stg_links') %}
{% set sides = ref('seqab_stg_sides') %}
{% set activation_steps = ref('seqab_int_activation_steps') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set analyses = ref('seqab_int_analyses') %}

with counts as (
    select
        name,
        cast(sum(row_count) as bigint) as row_count,
        cast(sum(case when status = 'unusable' then row_count else 0 end) as bigint) as unlinked_rows
    from {{ row_counts }}
    where input = 'events' and day is not null
    group by name
),

routes as (
    select route, table_name, from_type, to_type, count(*) - count(linked_us) as untimed_rows
    from {{ identities }}
    where from_id is not null and to_id is not null
    group by route, table_name, from_type, to_type
)

select distinct {{ seqab.problem('unlinked_events',
    'Metric "{reader_id}" reads {row_count} {label}, and {unlinked_rows} of them find no unit through seqab_identities,
    so they count for nobody. Check that its tables hold every link, and write their ids as the source does.',
    metric_id='reader_id', rows='unlinked_rows') }}
from {{ seqab.needed_sides(analyses, sides, activation_steps) }} as sides
inner join counts on sides.event_name = counts.name
where sides.is_linked and 10 * counts.unlinked_rows > counts.row_count

union all

select {{ seqab.problem('ambiguous_links',
    '{ids} ids of the type "{from_type}" are linked to more than one "{to_type}" in seqab_identities, so their events
    count for nobody. Give the table a linked_at, or keep one row for each.', rows='ids') }}
from (
    select route, count(*) as ids from {{ links }}
    where to_id is null
    group by route
) as ambiguous
inner join (select distinct route, from_type, to_type from routes) as types on ambiguous.route = types.route

union all

select {{ seqab.problem('unusable_links',
    '{max(untimed_rows)} rows of the table "{table_name}" in seqab_identities are left out: their linked_at is empty or
    cannot be read. ' ~ seqab.time_hint(), rows='max(untimed_rows)') }}
from routes
where untimed_rows > 0
group by table_name
