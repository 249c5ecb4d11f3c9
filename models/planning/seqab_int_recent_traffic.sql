{{ config(enabled=seqab.has_input('experiment_metrics') and not seqab.infers_in_sql(), materialized='ephemeral') }}

-- How fast units arrived over the last seven days of complete looks.
{% set analyses = ref('seqab_int_analyses') %}
{% set moments = ref('seqab_moments') %}
{% set health = ref('seqab_health') %}

with planned as (
    select * from {{ analyses }}
    where mde is not null
),

-- Exposures show units whose windows are still open. Other routes have only the units that count.
totals as (
    select
        planned.experiment_id,
        planned.metric_id,
        health.look_at,
        coalesce(health.activated_units, health.units) as units
    from planned
    inner join {{ health }} as health on planned.experiment_id = health.experiment_id
    where planned.route = 'events'

    union all

    select planned.experiment_id, planned.metric_id, moments.look_at, sum(moments.units) as units
    from planned
    inner join {{ moments }} as moments
        on {{ seqab.same('planned', 'moments', 'experiment_id, metric_id') }}
    where planned.route <> 'events' and moments.segment = 'all' and moments.segment_value = 'all'
    group by planned.experiment_id, planned.metric_id, moments.look_at
),

looks as (
    select
        *,
        {{ seqab.epoch_us('look_at', 'timestamp') }} as look_us,
        max(units) over (partition by experiment_id, metric_id) as entered_units
    from totals
),

gaps as (
    select
        *,
        units - lag(units) over (partition by experiment_id, metric_id order by look_us) as new_units,
        look_us - lag(look_us) over (partition by experiment_id, metric_id order by look_us) as gap_us,
        max(look_us) over (partition by experiment_id, metric_id) - look_us as age_us
    from looks
    where look_us <= {{ seqab.as_of_us() }}
)

{% set gained = seqab.greatest(seqab.as_double('sum(new_units)'), 0) %}

-- The first look has no gap, which leaves out a first period that began part way through.
select
    experiment_id,
    metric_id,
    max(entered_units) as entered_units,
    {{ gained }} / count(*) as units_per_look,
    {{ gained }} / sum(gap_us) * {{ seqab.day_us() }} as units_per_day
from gaps
where gap_us > 0 and age_us < 7 * {{ seqab.as_double(seqab.day_us()) }}
group by experiment_id, metric_id
