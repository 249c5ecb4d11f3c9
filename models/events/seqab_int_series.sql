-- A row for each cell and metric. Its small integer keys stand in for text in the pass over events.
{% set cell = seqab.cell_columns('cells') %}

with cells as (
    select distinct {{ seqab.cell_columns() }} from {{ ref('seqab_int_enrollment') }}
)

select
    {{ cell }},
    analyses.metric_id,
    cast(dense_rank() over (order by {{ cell }}) as integer) as cell_key,
    cast(dense_rank() over (order by {{ cell }}, analyses.stream_number) as integer) as stream_key,
    cast(dense_rank() over (order by {{ cell }}, analyses.metric_id) as integer) as series_key,
    analyses.event_name,
    analyses.aggregation,
    analyses.denominator_event_name,
    analyses.denominator_aggregation,
    analyses.applied_cap,
    analyses.applied_floor,
    analyses.shrinks_denominator,
    analyses.skips_bad_values,
    analyses.event_precision,
    analyses.day_guess,
    analyses.delay_us,
    analyses.window_us,
    analyses.cuped_us,
    analyses.wait_us,
    {{ seqab.sorts_raw_events() }} and analyses.only_counts as is_tally,
    ranges.build_id,
    ranges.read_from_us,
    {% if seqab.keeps_state() %}
        -- Until its events are in the state, a metric that looks back must find them in the input.
        least(ranges.events_from_us, case
            when coalesce(analyses.window_us, analyses.cuped_us) is not null
                then ranges.read_from_us - unbuffered.reach_us
        end) as events_from_us,
    {% else %}
        ranges.events_from_us,
    {% endif %}
    experiments.period_us,
    -- A window may run past the experiment's end; an open metric stops there.
    least(experiments.as_of_us, case when analyses.window_us is null then experiments.ended_us end) as stop_us
from cells
inner join {{ ref('seqab_int_analyses') }} as analyses on cells.experiment_id = analyses.experiment_id
inner join {{ ref('seqab_stg_experiments') }} as experiments on cells.experiment_id = experiments.experiment_id
inner join {{ ref('seqab_int_event_ranges') }} as ranges
    on {{ seqab.same('analyses', 'ranges', 'experiment_id, metric_id') }}
{% if seqab.keeps_state() %}
    cross join (
        select max(reaches.reach_us) as reach_us
        from {{ ref('seqab_int_reaches') }} as reaches
        inner join {{ ref('seqab_int_builds') }} as builds on reaches.event_name = builds.name
        where builds.kind = 'buffer' and builds.read_from_us is null
    ) as unbuffered
{% endif %}
