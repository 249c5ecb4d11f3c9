{{ config(enabled=seqab.keeps_state()) }}

-- Each piece of state that the configuration calls for, with a hash of all that it depends on.
-- Settings of the inference are not in it: they apply to the stored moments at no cost.
-- depends_on: {{ ref('seqab_int_batch') }}
{% set exposures_name, events_name = seqab.input_identity('exposures'), seqab.input_identity('events') %}
{% set events = ref('seqab_stg_events') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set sides = ref('seqab_stg_sides') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set features = seqab.features(ref('seqab_int_features')) %}

{% set unit_ids = seqab.literal(seqab.state_unit_column(events)) %}
{% set segment_names = seqab.literal(seqab.segments() | map(attribute='name') | list | tojson) %}
{% set of_units = [unit_ids, exposures_name, segment_names, 'started_us', 'ended_us'] %}
{# The name of a source's selection is already a hash of the source. #}
{% set of_events = [unit_ids] %}
{% for value in [events_name, seqab.time_kind(events) == 'date'] %}
    {% do of_events.append('case when reads_events then ' ~ value ~ ' end') %}
{% endfor %}
{% set of_metric = [
    'look_every_us', 'metric_id', 'event_name', 'aggregation', 'denominator_event_name', 'denominator_aggregation',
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
    select requested.*, readings.reads_events, readings.earlier_levels
    from {{ requested }} as requested
    inner join readings on {{ seqab.same('requested', 'readings', 'metric_id, unit_type') }}
    where requested.route = 'events'
),

streams as (
    select
        experiment_id,
        metric_id,
        {{ seqab.fingerprint(of_units) }} as cohort_fingerprint,
        {{ seqab.fingerprint(of_units + of_events + of_metric, newer_settings, 'earlier_levels') }} as fingerprint,
        -- Any quantile can be read from a stream's buckets, but an archive holds only one.
        coalesce({{ dbt.hash('quantile') }}, '') as quantile_hash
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

pieces as (
    select distinct 'cohort' as kind, experiment_id, {{ blank }} as name, cohort_fingerprint as fingerprint from streams
    union all
    select 'stream' as kind, experiment_id, metric_id as name, fingerprint from streams
    union all
    select
        'archive' as kind,
        experiment_id,
        {{ blank }} as name,
        {{ dbt.hash(seqab.join_texts('fingerprint || quantile_hash', '')) }} as fingerprint
    from streams
    group by experiment_id
    union all
    select
        'buffer' as kind,
        {{ blank }} as experiment_id,
        name,
        {{ seqab.fingerprint(of_events + ['keep_us']) }} as fingerprint
    from buffers
    union all
    select
        'row_counts' as kind,
        {{ blank }} as experiment_id,
        {{ blank }} as name,
        {{ seqab.fingerprint([exposures_name, events_name]) }} as fingerprint
    union all
    -- These two kinds hold plain text: how the inputs are spelt, and whose state this is.
    {% for name, spelling in {'exposures': exposures_name, 'events': events_name}.items() %}
        select 'input' as kind, {{ blank }} as experiment_id, '{{ name }}' as name, {{ spelling }} as fingerprint
        union all
    {% endfor %}
    select
        'owner' as kind,
        {{ blank }} as experiment_id,
        {{ seqab.literal((seqab.own_model('seqab_state_ledger') or {}).schema) }} as name,
        {{ seqab.literal(target.schema) }} as fingerprint
)

select pieces.*, buffers.keep_us
from pieces
left join buffers on pieces.kind = 'buffer' and pieces.name = buffers.name
