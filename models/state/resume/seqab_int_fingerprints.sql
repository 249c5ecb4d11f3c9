{{ config(enabled=seqab.keeps_state()) }}

-- Each piece of state that the configuration calls for, with a hash of all that it depends on.
-- Settings of the inference are not in it: they apply to the stored moments at no cost.
{% set unit_ids = [seqab.literal(seqab.state_unit_column())] %}
{% set events = unit_ids + [seqab.input_identity('events'), seqab.time_kind('events') == 'date'] %}
{% set segment_names = seqab.literal(seqab.segments() | map(attribute='name') | list | tojson) %}
{% set cohort = unit_ids + [seqab.input_identity('exposures'), segment_names, 'started_us', 'ended_us'] %}
{% set metric = [
    'period_us', 'metric_id', 'event_name', 'aggregation', 'denominator_event_name', 'denominator_aggregation',
    'cap', 'floor', 'delay_us', 'window_us', 'cuped_us'
] %}
{% set blank = seqab.as_text("''") %}

with definitions as (
    select assignments.*, experiments.started_us, experiments.ended_us, experiments.period_us
    from {{ ref('seqab_int_assignments') }} as assignments
    inner join {{ ref('seqab_stg_experiments') }} as experiments
        on assignments.experiment_id = experiments.experiment_id
    where assignments.route = 'events'
),

streams as (
    select
        experiment_id,
        metric_id,
        {{ seqab.fingerprint(cohort) }} as cohort_fingerprint,
        {{ seqab.fingerprint(cohort + events + metric, if_set=['event_precision']) }} as fingerprint
    from definitions
)

select distinct 'cohort' as kind, experiment_id, {{ blank }} as name, cohort_fingerprint as fingerprint from streams
union all
select 'stream' as kind, experiment_id, metric_id as name, fingerprint from streams
union all
select
    'archive' as kind,
    experiment_id,
    {{ blank }} as name,
    md5({{ seqab.join_texts('fingerprint', '') }}) as fingerprint
from streams
group by experiment_id
union all
select
    'buffer' as kind,
    {{ blank }} as experiment_id,
    event_name as name,
    {{ seqab.fingerprint(events + ['reach_us']) }} as fingerprint
from {{ ref('seqab_int_reaches') }}
union all
select
    'row_counts' as kind,
    {{ blank }} as experiment_id,
    {{ blank }} as name,
    {{ seqab.fingerprint([seqab.input_identity('exposures'), seqab.input_identity('events')]) }} as fingerprint
union all
-- These two kinds hold plain text: how the inputs are spelt, and whose state this is.
{% for name in ['exposures', 'events'] %}
    select
        'input' as kind,
        {{ blank }} as experiment_id,
        '{{ name }}' as name,
        {{ seqab.input_identity(name) }} as fingerprint
    union all
{% endfor %}
select
    'owner' as kind,
    {{ blank }} as experiment_id,
    {{ seqab.literal((seqab.own_model('seqab_state_ledger') or {}).schema) }} as name,
    {{ seqab.literal(target.schema) }} as fingerprint
