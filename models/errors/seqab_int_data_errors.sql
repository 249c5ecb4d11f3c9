-- Configuration that is well formed, but does not fit the data.
{% set events = seqab.input('events') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set experiments = ref('seqab_stg_experiments') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set summaries = ref('seqab_int_summaries') %}
{% set arms = ref('seqab_int_arms') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set limit_errors = ref('seqab_int_limit_errors') %}
{% set method_errors = ref('seqab_int_method_errors') %}
{% set unreadable_errors = ref('seqab_int_unreadable_errors') %}

with requested as (
    select * from {{ requested }}
),

summaries as (
    select * from {{ summaries }} as candidates
    where exists (
        select 1 from requested
        where {{ seqab.same('requested', 'candidates', 'experiment_id, metric_id') }}
    )
),

controls as (
    select
        arms.experiment_id,
        experiments.control_arm,
        {{ seqab.join_texts('arms.arm', '", "') }} as arms_seen,
        bool_or(arms.arm = experiments.control_arm) as is_seen,
        bool_or({{ seqab.without_zeros('experiments.control_arm') }} = {{ seqab.without_zeros('arms.arm') }})
            as lost_zeros
    from {{ arms }} as arms
    inner join {{ experiments }} as experiments on arms.experiment_id = experiments.experiment_id
    where arms.is_seen and arms.arm_count <= {{ seqab.setting('max_arms') }}
    group by arms.experiment_id, experiments.control_arm
),

routes as (
    select distinct experiment_id, 'seqab_' || route as input from summaries
    union all
    select distinct name as experiment_id, 'seqab_exposures' as input
    from {{ row_counts }}
    where input = 'exposures' and status = 'usable'
),

repeated_looks as (
    select experiment_id, metric_id, arm, look_us, count(*) as copies
    from summaries
    group by {{ seqab.key_columns() }}, look_us, route
    having count(*) > 1
)

select * from {{ limit_errors }}

union all

select * from {{ method_errors }}

union all

select * from {{ unreadable_errors }}

union all

select {{ seqab.problem('unknown_control_arm',
    'seqab_experiments row "{experiment_id}": control_arm "{control_arm}" is not among the arms seen.
    Use one of: "{substr(arms_seen, 1, 300)}".{case when lost_zeros then ' ~ seqab.lost_zeros_hint() ~ ' end}',
    'experiment_id', scope='experiment') }}
from controls
where not is_seen

union all

select {{ seqab.problem(none, 'Experiment "{experiment_id}" cannot measure "{metric_id}": {pair_error}',
    'experiment_id', 'metric_id', scope='analysis') }}
from (select *, pair_error_code as error_code from requested) as pairs
where route = 'events' and pair_error is not null

union all

select {{ seqab.problem('two_routes',
    'Experiment "{experiment_id}" has rows in both {min(input)} and {max(input)}. Keep it in one of them.',
    'experiment_id', scope='experiment') }}
from routes
group by experiment_id
having count(*) > 1

union all

select {{ seqab.problem('repeated_summary',
    'The summaries of experiment "{experiment_id}", metric "{metric_id}" have more than one row for an arm and
    look, first for "{' ~ seqab.earliest('arm', 'look_us') ~ '}" at {' ~ seqab.time_text('min(look_us)') ~ '}.
    Keep one row for each.',
    'experiment_id', 'metric_id', rows='sum(copies)', scope='analysis') }}
from repeated_looks
group by experiment_id, metric_id

{% for column, is_wrong, allowed in [
    ('variance', 'variance < 0', '0 or more, or NULL'),
    ('units', 'units < 0 or units <> floor(units)', 'a whole number, 0 or more'),
] %}
    union all

    select {{ seqab.problem('invalid_summary',
        'The summaries of experiment "{experiment_id}", metric "{metric_id}" have ' ~ column ~ '
        {' ~ seqab.earliest("(" ~ seqab.number_text(column) ~ ") || ' for arm ' || arm", 'look_us') ~ '}
        at {' ~ seqab.time_text('min(look_us)') ~ '}. Use ' ~ allowed ~ '.',
        'experiment_id', 'metric_id', rows='count(*)', scope='analysis') }}
    from summaries
    where {{ is_wrong }}
    group by experiment_id, metric_id
{% endfor %}

{% if events.columns and 'event_value' not in events.columns %}
    union all

    select {{ seqab.problem('no_event_value',
        'seqab_metrics row "{metric_id}" has aggregation {min(aggregated_by)}, but seqab_events has no column event_value.
        Add the column, or use count or conversion.',
        'experiment_id', 'metric_id', scope='analysis') }}
    from {{ seqab.events_read('requested', metrics) }} as named
    where route = 'events' and reads_values and name = origin_name and source_name is null
    group by experiment_id, metric_id
{% endif %}
