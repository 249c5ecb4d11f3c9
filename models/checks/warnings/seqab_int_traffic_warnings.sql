{{ config(materialized=seqab.cte_or_table()) }}

-- Traffic that is missing, or not split as planned.
{% set arms = ref('seqab_int_arms') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set moments = ref('seqab_moments') %}
{% set has_strata = seqab.features(ref('seqab_int_features')).has_strata %}
{% set phase_arms = ref('seqab_int_phase_arms') if has_strata %}
{% set stratum_units = ref('seqab_stratum_units') if has_strata %}
{% set broken_splits = ref('seqab_int_broken_splits') %}
{% set health = ref('seqab_health') %}

{% set missing_values = [
    'na', 'n/a', '#n/a', '<na>', 'nan', 'null', '(null)', '\\n', 'none', '(none)', 'nil', 'undefined', 'unknown',
    '(not set)', '-',
] %}

with experiments as (
    select experiment_id, min(control_arm) as control_arm, count(case when has_strata then 1 end) > 0 as has_strata
    from {{ analyses }}
    group by experiment_id
),

arms as (
    select arms.*, experiments.has_strata
    from {{ arms }} as arms
    inner join experiments on arms.experiment_id = experiments.experiment_id
),

splits as (
    select
        experiment_id,
        count(case when has_weights then 1 end) > 0 as has_weights,
        count(*) as arms,
        count(case when is_seen then 1 end) as arms_seen,
        max(units) > 2 * min(nullif(units, 0)) as is_uneven,
        {{ seqab.join_texts("arm || ' ' || " ~ seqab.as_text('units'), ', ') }} as counts
    from arms
    group by experiment_id
),

silences as (
    select
        experiment_id,
        min(first_exposed_us) as first_us,
        lead(min(first_exposed_us)) over (partition by experiment_id order by look_number) - max(last_exposed_us)
            as silence_us,
        sum(sum(all_units)) over (partition by experiment_id order by look_number) as units_so_far
    from {{ enrollment }}
    where all_units > 0 and experiment_id in (select experiments.experiment_id from experiments)
    group by experiment_id, look_number
)

select {{ seqab.problem('no_units',
    'Experiment "{experiments.experiment_id}" has no units yet, and so no results. If it has started, check its
    id, started_at and ended_at against the data.', 'experiments.experiment_id', rows='0') }}
from experiments
left join splits on experiments.experiment_id = splits.experiment_id
where coalesce(splits.arms_seen, 0) = 0

union all

select {{ seqab.problem('no_treatment',
    'Experiment "{experiment_id}" has seen only its control arm, so there is nothing to compare. Check that the
    other arms log their exposures.', 'experiment_id', rows='0') }}
from splits
where arms = 1 and arms_seen = 1

union all

{% if seqab.has_input('arms') %}
    select {{ seqab.problem('undeclared_arm',
        'Experiment "{experiment_id}" has {units} units in arm "{arm}", which seqab_arms does not declare. It is
        analysed, but outside the sample ratio test. Declare it, or filter it out.', 'experiment_id', rows='units') }}
    from arms
    where has_weights and not is_declared and not has_strata

    union all
{% endif %}

select {{ seqab.problem('placeholder_arm',
    'Experiment "{experiment_id}" has {units} units in an arm named "{arm}", which looks like a missing value. It is
    analysed as a treatment. If those units had no arm, filter them out; otherwise declare it in seqab_arms.',
    'experiment_id', rows='units') }}
from arms
where
    not is_declared
    and lower(arm) in {{ seqab.text_list(missing_values) }}
    and not exists (
        select 1 from experiments
        where experiments.experiment_id = arms.experiment_id and experiments.control_arm = arms.arm
    )

union all

{% if seqab.has_input('arms') %}
    select {{ seqab.problem('paused_arm',
        'Experiment "{experiment_id}" has {units} units in arm "{arm}", whose weight is 0. It is analysed, but outside
        the sample ratio test. If it is not paused, give it its weight in seqab_arms.', 'experiment_id', rows='units') }}
    from arms
    where is_paused and units > 0 and not has_strata

    union all
{% endif %}

{% if phase_arms %}
    select {{ seqab.problem(none,
        'Experiment "{experiment_id}" has {units} units in arm "{arm}" from when it had no weight, first in phase
        {phase}. They are outside {outside}. If the arm had traffic then, give it a row of that phase in seqab_arms, or
        correct the starts_at.', 'experiment_id', rows='units') }}
    from (
        select
            counts.experiment_id,
            counts.arm,
            min(counts.phase) as phase,
            cast(sum(counts.exposed_units) as bigint) as units,
            case when arms.is_declared then 'paused_arm' else 'undeclared_arm' end as error_code,
            case when phase_arms.is_compared then 'the sample ratio test' else 'its comparisons' end as outside
        from (
            select *, look_at = max(look_at) over (partition by experiment_id) as is_latest from {{ stratum_units }}
            where segment = 'all'
        ) as counts
        inner join {{ phase_arms }} as phase_arms
            on {{ seqab.same('counts', 'phase_arms', 'experiment_id, phase, arm') }}
        inner join arms on {{ seqab.same('counts', 'arms', 'experiment_id, arm') }}
        where
            counts.is_latest and counts.exposed_units > 0
            and arms.has_weights and phase_arms.is_declared and phase_arms.planned_share is null
        group by counts.experiment_id, counts.arm, arms.is_declared, phase_arms.is_compared
    ) as unplanned

    union all
{% endif %}

select {{ seqab.problem('earlier_units',
    '{earlier_units} of the {units} units of experiment "{experiment_id}" were also exposed before its started_at, so
    the first attempt may still affect them. Set earlier_units to drop, or assign the units afresh under a new
    experiment_id.', 'experiment_id', rows='earlier_units') }}
from (
    select experiment_id, cast(sum(earlier_units) as bigint) as earlier_units, cast(sum(units) as bigint) as units
    from (
        select experiment_id, max(earlier_units) as earlier_units, max(exposed_units) as units
        from {{ moments }}
        group by experiment_id, arm
    ) as of_arms
    group by experiment_id
) as restarts
where 10 * earlier_units > units

union all

select {{ seqab.problem('empty_arm',
    'Experiment "{experiment_id}" has no units in the declared arm "{arm}". Check its spelling in seqab_arms, and
    that it gets traffic.', 'experiment_id', rows='0') }}
from arms
where
    units = 0 and not is_paused
    and experiment_id in (
        select splits.experiment_id from splits
        where splits.arms_seen > 0
    )

union all

select {{ seqab.problem('sample_ratio_mismatch',
    'The split of experiment "{splits.experiment_id}" ({substr(splits.counts, 1, 300)}) {case when splits.has_weights
    then ' ~ seqab.literal('does not fit its weights, so its decisions are invalid. Look for units lost from one arm.')
    ~ ' else ' ~ seqab.literal('is not even. If that is planned, give its weights in seqab_arms; if not, look for'
    ~ ' units lost from one arm.') ~ ' end}',
    'splits.experiment_id', rows='mismatches.units') }}
from splits
inner join (
    select experiment_id, max(units) as units from {{ health }}
    where has_srm
    group by experiment_id
) as mismatches on splits.experiment_id = mismatches.experiment_id

union all

select {{ seqab.problem(none,
    'In experiment "{experiment_id}", arm "{arm}" may show an effect that it does not have: {words}{excuse}',
    'experiment_id', rows='units') }}
from (
    select
        *,
        case
            when split_check in ('crossover', 'exclusion') then 'lopsided_' || split_check
            when split_check = 'activation' then 'activation_differs'
            when split_check = 'links' then 'links_differ'
            else split_check || '_ratio_mismatch'
        end as error_code,
        case
            when split_check = 'segment' and invalidates
                then ' If the treatment itself changes that segment, set split_checks to warn.'
        end as excuse
    from {{ broken_splits }}
    where split_check not in ('weights', 'evenness')
) as failures

union all

select {{ seqab.problem('unguarded_uneven_split',
    'Experiment "{analyses.experiment_id}" has very uneven arms, and metric "{analyses.metric_id}" is tested by
    {analyses.method} with no variance guard. On rare or skewed metrics that gives far too many false positives.
    Use asympcs with variance_guard true.', 'analyses.experiment_id', 'analyses.metric_id') }}
from {{ analyses }} as analyses
inner join splits on analyses.experiment_id = splits.experiment_id
where
    splits.is_uneven
    and analyses.method not in {{ seqab.methods_that_are('binary') }}
    and analyses.quantile is null
    and (analyses.method not in {{ seqab.methods_that_are('guarded') }} or not analyses.variance_guard)

union all

select {{ seqab.problem('long_silence',
    'Experiment "{experiment_id}" has {cast(max(units_so_far) as bigint)} units, around
    {' ~ seqab.time_text('max(first_us)') ~ '} or earlier, that came over 180 days before any other. If their time
    is a mistake, set started_at.', 'experiment_id', rows='max(units_so_far)') }}
from silences
where silence_us > {{ 180 * seqab.day_us() }}
group by experiment_id
