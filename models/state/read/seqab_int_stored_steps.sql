{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The stored steps that must be turned into moves again. A restated analysis needs those of all its units, as does one
-- whose moves are of an older format. Any other needs only those of units that are newly left out, or that count again.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set builds = ref('seqab_int_builds') %}
{% set units = ref('seqab_int_units') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set streams = ref('seqab_int_streams') %}

{% set unit, group = seqab.state_unit_column(units), seqab.group_columns() %}
{% set has_changed = 'was_counted <> case when left_out is null then 1 else 0 end' %}
{# A stream that was parked has not followed what became of its units since. #}
{% set parked_after = seqab.value_of(builds, "min(case when kind = 'stream' then last_batch_id end)") %}
{% set was_parked = parked_after is not none and parked_after < seqab.batch().batch_id - 1 %}
{% if was_parked %}
    {% set has_changed = has_changed | replace('was_counted', 'was_counted - coalesce(missed.change, 0)') %}
{% endif %}
{% set older = seqab.builds_with_older_moves(builds) %}
{% set is_restated = seqab.is_restated('streams')
    ~ (' or streams.build_id in (%s)' % older | join(', ') if older else '') %}
{% set restates = features.has_percentile_caps or features.has_per_event or older %}

with
{% if was_parked %}
    missed as (
        select
            streams.build_id,
            stored.{{ unit }} as unit_id,
            sum(case when stored.is_counted then 1 when stored.is_retraction then -1 else 0 end) as change
        from {{ seqab.stored_rows('units', unit ~ ', is_counted, is_retraction, build_id, batch_id') }} as stored
        inner join {{ builds }} as cohorts on stored.build_id = cohorts.build_id
        inner join {{ builds }} as streams on cohorts.experiment_id = streams.experiment_id and streams.kind = 'stream'
        where stored.batch_id > streams.last_batch_id
        group by streams.build_id, stored.{{ unit }}
    ),
{% endif %}

wanted as (
    select
        units.unit_id as unit_key,
        unit_groups.group_key,
        units.left_out,
        streams.build_id,
        streams.stream_key,
        streams.only_counts,
        streams.is_per_event,
        streams.periods_per_look
    from {{ units }} as units
    inner join (select distinct {{ group }}, group_key from {{ enrollment }}) as unit_groups
        on {{ seqab.same('units', 'unit_groups', group) }}
    inner join {{ seqab.stream_builds(streams, builds) }} as streams on units.experiment_id = streams.experiment_id
    {% if was_parked %}
        left join missed on streams.build_id = missed.build_id and units.unit_id = missed.unit_id
    {% endif %}
    where
        {% if restates %}
            case when {{ is_restated }} then units.left_out is null else {{ has_changed }} end
        {% else %}
            {{ has_changed if was_parked or seqab.has_row(units, has_changed) else 'false' }}
        {% endif %}
),

steps as (
    select
        wanted.*,
        stored.bucket,
        {% for part in features.parts %}
            stored.{{ part }}_count,
            stored.{{ part }}_total,
        {% endfor %}
        stored.look_number * wanted.periods_per_look as taken_on,
        lead(stored.look_number * wanted.periods_per_look) over (
            partition by wanted.stream_key, wanted.unit_key, stored.bucket order by stored.events_so_far
        ) as given_up
    from {{ seqab.stored_steps(unit, features.parts) }} as stored
    inner join wanted on stored.build_id = wanted.build_id and stored.{{ unit }} = wanted.unit_key
)

-- With its two periods swapped, a step undoes its moves.
select
    {{ seqab.step_keys(features) }},
    group_key,
    {% for part in features.parts %}
        {{ part }}_count,
    {% endfor %}
    {% for total in features.totals %}
        {{ total.part }}_total as {{ total.column }},
    {% endfor %}
    case when left_out is null then taken_on else given_up end as from_period,
    case when left_out is null then given_up else taken_on end as until_period
from steps
