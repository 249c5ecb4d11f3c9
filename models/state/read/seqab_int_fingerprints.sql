{{ config(enabled=seqab.keeps_state()) }}

-- Each piece of state that the configuration calls for, with a hash of all that it depends on.
-- Settings of the inference are not in it: they apply to the stored moments at no cost. An experiment's times are only
-- in `timed_fingerprint`, which is the one that archives have, and all that formats 1 to 3 stored.
-- depends_on: {{ ref('seqab_int_batch') }}
{% set exposures_name, events_name = seqab.input_identity('exposures'), seqab.input_identity('events') %}
{% set events = ref('seqab_stg_events') %}
{% set experiments = ref('seqab_stg_experiments') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set sides = ref('seqab_stg_sides') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set features = seqab.features(ref('seqab_int_features')) %}

{% set unit_ids = seqab.literal(seqab.state_unit_column(events)) %}
{% set segment_names = seqab.literal(seqab.segments() | map(attribute='name') | list | tojson) %}
{% set of_units = [unit_ids, exposures_name, segment_names] %}
{% set timed_units = of_units + ['started_us', 'ended_us'] %}
{# The name of a source's selection is already a hash of the source. #}
{% set of_events = [unit_ids] %}
{% for value in [events_name, seqab.time_kind(events) == 'date'] %}
    {% do of_events.append('case when reads_events then ' ~ value ~ ' end') %}
{% endfor %}
{% set of_metric = [
    'metric_id', 'event_name', 'aggregation', 'denominator_event_name', 'denominator_aggregation',
    'cap', 'floor', 'delay_us', 'window_us', 'cuped_us'
] %}
{% set newer_settings = ['event_precision', 'at_least', 'cap_percentile', 'nullif(quantile is not null, false)'] %}
{% set of_levels = ["''"] %}
{% for level in range(1, features.funnel_depth + 1) %}
    {% for name in ['event_name', 'delay_us', 'window_us', 'event_precision'] %}
        {% set value = 'max(case when funnel_level = %d then %s end)' % (level, name) %}
        {% do of_levels.append(seqab.if_set("'step_%d_%s'" % (level, name), value)) %}
    {% endfor %}
{% endfor %}
{% set blank = seqab.as_text("''") %}

with readings as (
    select
        metric_id,
        unit_type,
        count(source) < count(*) as reads_events,
        {{ of_levels | join(' || ') }} as earlier_levels
    from {{ sides }}
    group by metric_id, unit_type
),

definitions as (
    select
        requested.*,
        experiments.started_us,
        experiments.ended_us,
        experiments.look_every_us,
        readings.reads_events,
        readings.earlier_levels
    from {{ requested }} as requested
    inner join {{ experiments }} as experiments on requested.experiment_id = experiments.experiment_id
    inner join readings on {{ seqab.same('requested', 'readings', 'metric_id, unit_type') }}
    where requested.route = 'events'
),

streams as (
    select
        experiment_id,
        metric_id,
        {{ seqab.fingerprint(of_units) }} as cohort_fingerprint,
        {{ seqab.fingerprint(timed_units) }} as timed_cohort_fingerprint,
        {{ seqab.fingerprint(of_units + of_events + of_metric, newer_settings, 'earlier_levels') }} as fingerprint,
        {{ seqab.fingerprint(
            timed_units + of_events + ['look_every_us'] + of_metric, newer_settings, 'earlier_levels'
        ) }} as timed_fingerprint,
        -- A stream can give any quantile, and take a unit back, but an archive holds only the results.
        coalesce({{ dbt.hash('quantile') }}, '') || coalesce(nullif(multi_arm, 'drop'), '') as of_results
    from definitions
),

-- How long before a unit starts to count an event can still matter to it. Windows and CUPED look back, and one more
-- day allows for events that carry only a day.
buffers as (
    select
        sides.event_name as name,
        max(coalesce(metrics.delay_us + metrics.window_us, 0) + coalesce(metrics.cuped_us, 0)) + {{ seqab.day_us() }}
            as keep_us,
        count(sides.source) < count(*) as reads_events
    from {{ metrics }} as metrics
    inner join {{ sides }} as sides on {{ seqab.same('metrics', 'sides', 'metric_id, unit_type') }}
    where
        coalesce(metrics.delay_us + metrics.window_us, metrics.cuped_us) is not null
        and (sides.funnel_level = 0 or metrics.pair_error is null)
    group by sides.event_name
),

others as (
    select
        'archive' as kind,
        experiment_id,
        {{ blank }} as name,
        {{ dbt.hash(seqab.join_texts('timed_fingerprint || of_results', '')) }} as fingerprint,
        cast(null as bigint) as keep_us
    from streams
    group by experiment_id
    union all
    select
        'buffer' as kind,
        {{ blank }} as experiment_id,
        name,
        {{ seqab.fingerprint(of_events + ['keep_us']) }} as fingerprint,
        keep_us
    from buffers
    -- These hold plain text: how the inputs are spelt, when they were last audited, and whose state this is.
    {% for kind, name, text in [
        ('input', 'exposures', exposures_name),
        ('input', 'events', events_name),
        ('audit', '', seqab.literal(seqab.batch().audited_us)),
        ('owner', (seqab.own_model('seqab_state_ledger') or {}).schema, seqab.literal(target.schema)),
    ] %}
        union all
        select
            '{{ kind }}' as kind,
            {{ blank }} as experiment_id,
            {{ seqab.literal(name) }} as name,
            {{ text }} as fingerprint,
            null as keep_us
    {% endfor %}
)

select *, fingerprint as timed_fingerprint from others
union all
select distinct
    'cohort' as kind,
    experiment_id,
    {{ blank }} as name,
    cohort_fingerprint as fingerprint,
    cast(null as bigint) as keep_us,
    timed_cohort_fingerprint as timed_fingerprint
from streams
union all
select 'stream' as kind, experiment_id, metric_id as name, fingerprint, null as keep_us, timed_fingerprint from streams
