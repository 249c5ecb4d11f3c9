{{ config(enabled=seqab.keeps_state()) }}

-- Each piece of state that the configuration calls for, with a hash of all that it depends on.
-- Settings of the inference are not in it: they apply to the stored moments at no cost.
{% set inputs = {'exposures': seqab.input_relation('exposures'), 'events': seqab.input_relation('events')} %}
{% set events = ref('seqab_stg_events') %}
{% set experiments = ref('seqab_stg_experiments') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set requested = ref('seqab_int_requested_analyses') %}

{% set exposures_name = seqab.input_identity('exposures', inputs.exposures) %}
{% set events_name = seqab.input_identity('events', inputs.events) %}
{% set unit_ids = seqab.literal(seqab.state_unit_column()) %}
{% set segment_names = seqab.literal(seqab.segments() | map(attribute='name') | list | tojson) %}
{% set of_units = [unit_ids, exposures_name, segment_names, 'started_us', 'ended_us'] %}
{# The name of a source's selection is already a hash of the source. #}
{% set of_events = [unit_ids] %}
{% for value in [events_name, seqab.time_kind(events) == 'date'] %}
    {% do of_events.append('case when reads_events then ' ~ value ~ ' end') %}
{% endfor %}
{% set newer_settings = ['event_precision', 'at_least', 'cap_percentile', 'nullif(quantile is not null, false)'] %}
{% for step in seqab.steps(metrics) %}
    {% for name in ['event_name', 'delay_us', 'window_us', 'event_precision'] %}{% do newer_settings.append(step ~ name) %}{% endfor %}
{% endfor %}
{% set of_metric = [
    'period_us', 'metric_id', 'event_name', 'aggregation', 'denominator_event_name', 'denominator_aggregation',
    'cap', 'floor', 'delay_us', 'window_us', 'cuped_us'
] %}
{% set blank = seqab.as_text("''") %}

with definitions as (
    select
        requested.*,
        experiments.started_us,
        experiments.ended_us,
        experiments.period_us,
        false
        {% for side in seqab.sides(metrics) %}
            or (requested.{{ side }}event_name is not null and requested.{{ side }}source is null)
        {% endfor %}
            as reads_events
    from {{ requested }} as requested
    inner join {{ experiments }} as experiments on requested.experiment_id = experiments.experiment_id
    where requested.route = 'events'
),

streams as (
    select
        experiment_id,
        metric_id,
        {{ seqab.fingerprint(of_units) }} as cohort_fingerprint,
        {{ seqab.fingerprint(of_units + of_events + of_metric, if_set=newer_settings) }} as fingerprint,
        -- Any quantile can be read from a stream's buckets, but an archive holds only one.
        coalesce(md5({{ seqab.as_text('quantile') }}), '') as quantile_hash
    from definitions
),

-- The events that windows and CUPED look back at, and how far.
reaches as (
    select name, max({{ seqab.reach_us() }}) as reach_us, bool_or(source_name is null) as reads_events
    from {{ seqab.events_read(metrics, metrics) }} as named
    where {{ seqab.reach_us() }} is not null
    group by name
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
        md5({{ seqab.join_texts('fingerprint || quantile_hash', '') }}) as fingerprint
    from streams
    group by experiment_id
    union all
    select
        'buffer' as kind,
        {{ blank }} as experiment_id,
        name,
        {{ seqab.fingerprint(of_events + ['reach_us']) }} as fingerprint
    from reaches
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

select pieces.*, reaches.reach_us
from pieces
left join reaches on pieces.kind = 'buffer' and pieces.name = reaches.name
