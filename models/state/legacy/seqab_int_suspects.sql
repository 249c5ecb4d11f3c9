{{ config(enabled=seqab.keeps_state()) }}

-- Stored analyses whose sums may rest on another reading of their rows than today's: those that format 1
-- wrote, those that formats 2 and 3 compared or bounded otherwise, and those whose events are now guessed to be days,
-- or no longer.
{% set events = ref('seqab_stg_events') %}
{% set experiments = ref('seqab_stg_experiments') %}
{% set sides = ref('seqab_stg_sides') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set candidates = ref('seqab_int_candidates') %}

{# Archives outlive a full refresh, so it too must examine them. #}
{% set until_us, stored = seqab.batch().stored_until_us, seqab.stored_row_counts(events) %}
{#
  Formats 1 to 3 could give a quantile beside a jump the least error that there is, half of its bucket's width. That
  misleads where two arms have it, on either side of the jump.
#}
{% set tied_quantiles %}
    select 1
    from {{ seqab.stored_rows('archive', 'build_id, metric_id, segment, look_us, units, mean, variance', true) }} as archive
    where
        archive.build_id = previous.build_id and archive.metric_id = requested.metric_id and archive.segment = 'all'
        and archive.units >= 20 and archive.variance <= archive.units * power(0.0026 * archive.mean, 2)
    group by archive.look_us
    having max(archive.mean) - min(archive.mean) > 0.01 * max(abs(archive.mean))
{% endset %}
{# They also let CUPED adjust for the first attempt of an experiment that was started again. #}
{% set earlier_exposures %}
    select 1
    from {{ stored }} as counts
    inner join {{ experiments }} as experiments on counts.name = experiments.experiment_id
    where counts.name = requested.experiment_id and counts.input = 'exposures' and counts.status = 'usable'
    group by counts.name
    having {{ seqab.has_many_earlier('counts.latest_us < experiments.started_us') }}
{% endset %}
{% set stored_analyses %}
    (
        select
            requested.*,
            previous.outdated is null as is_unchecked,
            case when previous.kind = 'stream' or previous.outdated is null then coalesce(previous.day_guess, 0) end
                as stored_guess,
            case
                when previous.is_witnessed then null
                when requested.metric_id in (
                    select sides.metric_id from {{ sides }} as sides
                    where sides.was_compared_otherwise
                ) then 'comparison'
                -- A stream's values are made again from its totals, but an archive has none.
                when previous.kind = 'stream' then null
                when requested.cuped_us is not null and exists ({{ earlier_exposures }}) then 'restart'
                when requested.is_single and requested.at_least is not null then 'comparison'
                when requested.quantile is not null and exists ({{ tied_quantiles }}) then 'tie'
            end as older_rule
        from {{ requested }} as requested
        inner join {{ candidates }} as previous on requested.experiment_id = previous.experiment_id
        where
            {{ until_us is not none }} and requested.route = 'events' and coalesce(previous.outdated, '') = ''
            and (previous.kind = 'archive' or (previous.kind = 'stream' and previous.name = requested.metric_id))
    )
{% endset %}
{% set resumed = '(select * from %s as analyses where stored_guess is not null or older_rule is not null)'
    % stored_analyses %}

{# One stored time of day settles the guess, so most runs need not look at the new events here. #}
{% set undecided_query %}
    select distinct sides.unfiltered_name
    from {{ resumed }} as resumed
    inner join {{ sides }} as sides on {{ seqab.same('resumed', 'sides', 'metric_id, unit_type') }}
    where sides.event_precision is null and sides.time_kind <> 'date' and sides.unfiltered_name not in (
        select name from {{ stored }} as stored
        where input = 'events' and name is not null and status in {{ seqab.timed_statuses() }} and midnight_rows < row_count
    )
{% endset %}
{% set undecided = seqab.query(candidates, undecided_query) | map('first') | list if until_us is not none else [] %}

with counts as (
    select input, name, status, row_count, midnight_rows, dated_rows from {{ stored }} as stored
    {% if undecided %}
        union all
        select
            'events' as input,
            event_name as name,
            'usable' as status,
            count(*) as row_count,
            count(case when {{ seqab.is_midnight('event_us') }} then 1 end) as midnight_rows,
            count(case when is_date then 1 end) as dated_rows
        from {{ events }}
        where
            event_name in {{ seqab.text_list(undecided) }}
            and {{ seqab.from_day_of(until_us, events) }}
            and event_us < {{ seqab.as_of_us() }}
            and unit_id is not null
        group by event_name
    {% endif %}
),

resumed as {{ resumed }}

select resumed.*, guesses.day_guess
from resumed
inner join ({{ seqab.day_guesses('resumed', sides, 'counts') }}) as guesses
    on {{ seqab.same('resumed', 'guesses', 'experiment_id, metric_id') }}
where resumed.is_unchecked or resumed.older_rule is not null or guesses.day_guess <> resumed.stored_guess
