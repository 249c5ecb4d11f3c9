{{ config(enabled=seqab.has_summaries(), materialized=seqab.cte_or_table()) }}

-- Summaries that cannot be analysed.
{% set staged_summaries = ref('seqab_stg_summaries') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set summaries = ref('seqab_int_summaries') %}
{% set row_counts = ref('seqab_int_row_counts') %}

{% set max_looks = seqab.setting('max_looks') %}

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

summary_looks as (
    select experiment_id, count(distinct look_us) as looks
    from {{ summaries }}
    where experiment_id in (select requested.experiment_id from requested)
    group by experiment_id
),

unreadable as (
    select
        experiment_id,
        metric_id,
        min({{ seqab.sortable('unreadable_cell') }}) as example,
        count(unreadable_cell) as bad_rows,
        {{ seqab.as_double('count(unreadable_cell)') }} / count(*) as bad_share
    from {{ staged_summaries }}
    where experiment_id in (select requested.experiment_id from requested)
    group by experiment_id, metric_id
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

select {{ seqab.problem('too_many_looks',
    'Experiment "{experiment_id}" has summaries for {looks} looks; the limit is ' ~ max_looks ~ '.
    Keep fewer, or raise the var seqab_max_looks.',
    'experiment_id', rows='looks', scope='experiment') }}
from summary_looks
where looks > {{ max_looks }}

union all

select {{ seqab.problem('unreadable_summaries',
    '{bad_rows} summaries of experiment "{experiment_id}", metric "{metric_id}" have a time or number that cannot be
    read, such as "{substr(example, 1, 60)}". ' ~ seqab.time_hint() ~ ' ' ~ seqab.number_hint(),
    'experiment_id', 'metric_id', rows='bad_rows', scope='analysis') }}
from unreadable
where {{ seqab.is_too_unreadable('bad_rows', 'bad_share') }}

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
